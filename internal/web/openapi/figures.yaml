    # Follows schemas.yaml: assessments, and what is worked out from them.
    Model:
      type: object
      required: [claims, claim_mean, rate, premium, loading, surplus]
      properties:
        claims: {<<: *maybeString, description: "The law of a claim, as `family:name=value,...`. Null in a brief."}
        claim_mean: *figure
        rate: *figure
        premium: *figure
        loading: *figure
        surplus: *figure
        waits: *string
        interest: *number

    Horizon:
      type: object
      required: [years, ruin, de_vylder, time_below, recovery_cost]
      properties:
        <<: &outlook
          ruin: &chance {type: number, nullable: true, minimum: 0, maximum: 1}
          interval: &interval
            {type: array, nullable: true, minItems: 2, maxItems: 2, items: {type: number, minimum: 0, maximum: 1},
             description: A 90% interval for estimation error. It comes a moment after the other figures.}
          ruin_averaged: *chance
          de_vylder: *figure
          de_vylder_gap: *figure
          time_below: *figure
          recovery_cost: *figure
          not_climbed_out: *figure
          capital_needed: {<<: *figure, description: The whole surplus that meets the target.}
          premium_needed: {<<: *figure, description: The whole premium a year that meets the target.}
          band:
            type: object
            properties:
              {low: *number, high: *number, time: *figure, cost: *figure, squared_cost: *figure, crossings_low: *figure, crossings_high: *figure}
        years: *number

    Ultimate:
      type: object
      required: [ruin, de_vylder, time_below, recovery_cost]
      properties:
        <<: *outlook
        deficit_mean: *figure
        deficit_tail: &deficits
          {type: array, nullable: true, items: {type: object, properties: {over: *figure, surplus_before: *number, chance: *figure}}}
        spells: *figure
        first_spell_mean: *figure
        first_spell_variance: *figure
        later_spell_mean: *figure
        later_spell_variance: *figure
        time_below_sd: *figure
        climb_out_mean: *figure
        climb_out_sd: *figure
        longer_than_years: *number
        longer_than: *figure

    Assessment:
      type: object
      required: [model, ultimate, horizons, errors, notes]
      properties: &assessment
        as_of: *time
        events: {<<: *integer, description: The portfolio's count when it was made.}
        model: {$ref: "#/components/schemas/Model"}
        adjustment_coefficient: *figure
        lundberg_bound: *figure
        refined_bound: *figure
        cramer_lundberg: *figure
        cramer_lundberg_gap: *figure
        heavy_tail: *figure
        heavy_tail_gap: *figure
        interest: {type: object, properties: {r1: *figure, r2: *figure, bound1: *figure, bound2: *figure}}
        by_claim_count: *integer
        by_claim: *figure
        target: *number
        ultimate: {$ref: "#/components/schemas/Ultimate"}
        horizons: {type: array, nullable: true, items: {$ref: "#/components/schemas/Horizon"}}
        periods: {$ref: "#/components/schemas/Periods"}
        aggregate: {$ref: "#/components/schemas/Aggregate"}
        fit: {$ref: "#/components/schemas/Fit"}
        warnings: *strings
        errors: &errors {type: object, additionalProperties: *number, description: Estimates of numerical error by path.}
        methods: {type: object, additionalProperties: *string}
        notes: &notes {type: object, additionalProperties: *string, description: Reasons and remarks by path.}

    PastAssessment:
      type: object
      required: [id, made_at, as_of, model, ultimate, horizons, errors, notes]
      properties: {<<: *assessment, id: *integer, made_at: *time}

    Assessments:
      type: object
      required: [assessments, next]
      properties:
        assessments: {type: array, items: {$ref: "#/components/schemas/PastAssessment"}}
        next: *next

    Fit:
      type: object
      required: [claims, capped, set_apart, below_threshold, why]
      properties:
        claims: *integer
        capped: *integer
        set_apart: *integer
        below_threshold: *integer
        observed_mean: *number
        mean_error: *number
        dispersion: *number
        dispersion_years: *number
        chosen: *string
        why: *string
        waits: *string
        tail:
          type: object
          properties: {threshold: *number, claims: *integer, shape: *number, shape_error: *number, scale: *number, index: *number}
        observed_only:
          type: object
          properties:
            caution: *string
            adjustment_coefficient: *figure
            lundberg_bound: *figure
            de_vylder: *figure
            horizons: {type: array, nullable: true, items: {type: object, properties: {years: *number, de_vylder: *figure}}}

    Periods:
      type: object
      description: Ruin at reporting dates.
      properties:
        model:
          type: object
          properties:
            {claims: *string, rate: *number, expected_claims: *figure, premiums: &numbers {type: array, nullable: true, items: *number},
             loading: *number, surplus: *number, ruin_at_zero: *boolean, inflation: *number, inflation_law: *string}
        period_years: *number
        ruin_by_period: &figures {type: array, nullable: true, items: *figure}
        method: *string
        surplus_by_period: {type: array, nullable: true, items: {type: object, properties: {mean: *figure, quantiles: *figures}}}
        surplus_levels: *numbers
        deficit_mean: *figure
        deficit_tail: *deficits
        target: *number
        capital_needed: *figure
        ultimate: {type: object, properties: {ruin: *figure, capital_needed: *figure, method: *string}}
        adjustment_coefficient: *figure
        lundberg_bound: *figure
        errors: *errors
        notes: *notes

    Aggregate:
      type: object
      description: Next year's total claims.
      properties:
        mean: *figure
        variance: *figure
        quantiles: {type: array, items: {type: object, properties: {probability: *number, amount: *figure, tail_mean: *figure}}}
        method: *string
        errors: *errors
        notes: *notes

    Series:
      type: object
      required: [series]
      properties:
        series:
          type: array
          items:
            type: object
            description: The assessment with this id has the reason for each null.
            required: [id, as_of, surplus, rate, premium, loading, ultimate, interval, ruin_averaged, error, horizons]
            properties:
              <<: &doubt {interval: *interval, ruin_averaged: *chance, error: {<<: *figure, description: Numerical error.}}
              id: *integer
              as_of: *time
              surplus: *figure
              rate: *figure
              premium: *figure
              loading: *figure
              ultimate: *chance
              horizons:
                type: array
                items: {type: object, required: [years, ruin, interval, error], properties: {<<: *doubt, years: *number, ruin: *chance}}

    Change:
      type: object
      required: [from, to, ultimate, horizons, notes]
      properties:
        from: &end {type: object, required: [id, as_of], properties: {id: *integer, as_of: *time, model: {$ref: "#/components/schemas/Model"}}}
        to: *end
        ultimate:
          type: object
          required: [before, after, change, parts]
          properties: &split
            before: *chance
            after: *chance
            change: *figure
            error: *number
            parts:
              type: object
              nullable: true
              description: They add up to the change.
              required: [surplus, rate, size, premium]
              properties: {surplus: *number, rate: *number, size: *number, premium: *number}
        horizons:
          {type: array, items: {type: object, required: [years, before, after, change, parts], properties: {<<: *split, years: *number}}}
        notes: *notes

    Curves:
      type: object
      required: [as_of, by_capital, by_horizon, fan, tail, notes]
      properties:
        as_of: *maybeTime
        by_capital:
          type: object
          nullable: true
          properties:
            surplus: *numbers
            ultimate: {type: object, properties: {<<: &curve {ruin: *figures, de_vylder: *figures}, lundberg: *figures}}
            horizons: {type: array, nullable: true, items: {type: object, properties: {<<: *curve, years: *number}}}
        by_horizon: {type: object, nullable: true, properties: {<<: *curve, years: *numbers, lundberg: *figure}}
        fan:
          type: object
          nullable: true
          properties:
            years: *numbers
            quantiles: {type: array, items: {type: object, properties: {probability: *number, surplus: *figures}}}
        tail:
          type: object
          nullable: true
          description: The share of claims above each amount.
          properties:
            observed: &shares {type: object, nullable: true, properties: {amount: *numbers, share: *numbers}}
            fitted: *shares
        notes: *notes

    Scenario:
      type: object
      additionalProperties: false
      properties:
        add_capital: *number
        premium_factor: &factor {type: number, default: 1}
        rate_factor: *factor
        size_factor: *factor
        limit: &limit {type: number, description: The most that the book pays of a claim.}
        share: &share {type: number, description: The share of each claim that the book keeps.}
        reinsurance_price: {type: number, description: An amount a year.}
        reinsurance_loading: {type: number, description: In place of a price; a margin over the expected claims ceded.}
        target: &target {type: number, description: The chance of ruin for the capital and premium needed.}

    Comparison:
      type: object
      required: [before, after, reinsurance]
      properties:
        before: {$ref: "#/components/schemas/Assessment"}
        after: {$ref: "#/components/schemas/Assessment"}
        reinsurance: {type: object, nullable: true, required: [ceded, price], properties: {ceded: *figure, price: *number}}
        notes: *notes

    Calculation:
      type: object
      description: The flags of `monitor calc`. Give `rate` or `waits`, and `premium` or `loading`.
      additionalProperties: false
      required: [claims, surplus]
      properties:
        claims: {type: string, example: "gamma:shape=2,scale=5"}
        rate: *number
        waits: *string
        premium: *number
        loading: *number
        surplus: *number
        interest: *number
        limit: *limit
        share: *share
        horizon: {type: array, maxItems: 12, items: &duration {oneOf: [*number, *string], description: "Years, or with a unit: 90d, 3mo."}}
        target: *target
        by_claim: *integer
        band: {type: string, example: "-50:0"}
        longer_than: *duration
        deficit: {type: array, maxItems: 12, items: *number}
        surplus_before: *number
