    # Follows schemas.yaml: what is worked out from assessments. Their own schemas come from package shape.
    Assessments:
      type: object
      required: [assessments, next]
      properties:
        assessments: {type: array, items: {$ref: "#/components/schemas/PastAssessment"}}
        next: *next

    Series:
      type: object
      required: [series]
      properties:
        series:
          type: array
          items:
            type: object
            description: The assessment with this id has the reason for each null.
            required: [id, as_of, surplus, rate, premium, loading, ultimate, interval, ruin_averaged, error, horizons, forecast]
            properties:
              <<: &doubt {interval: &interval {type: array, nullable: true, minItems: 2, maxItems: 2, items: {type: number, minimum: 0, maximum: 1}}, ruin_averaged: &chance {type: number, nullable: true, minimum: 0, maximum: 1}, error: {<<: *figure, description: Numerical error.}}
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
              forecast:
                type: object
                nullable: true
                description: Null for an assessment that was stored without a forecast.
                required: [solvency_ratio, one_year_capital, horizons]
                properties:
                  solvency_ratio: *figure
                  one_year_capital: *figure
                  horizons:
                    type: array
                    nullable: true
                    items: {type: object, required: [years, ruin, error, capital_needed], properties: {years: *number, ruin: *chance, error: *figure, capital_needed: *figure}}

    Change:
      type: object
      required: [from, to, ultimate, horizons, forecast, notes]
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
        horizons: &splits
          {type: array, items: {type: object, required: [years, before, after, change, parts], properties: {<<: *split, years: *number}}}
        forecast:
          type: object
          nullable: true
          description: The same split of the forecast's ruin. Null unless both ends have a forecast.
          required: [from, to, horizons]
          properties:
            from: &inputs
              type: object
              required: [surplus, rate, claim_mean, premium]
              properties: {surplus: *number, rate: *number, claim_mean: *figure, premium: *number}
            to: *inputs
            horizons: *splits
        notes: &notes {type: object, additionalProperties: *string, description: Reasons and remarks by path.}

    Curves:
      type: object
      required: [as_of, by_capital, by_horizon, forecast, fan, tail, notes]
      properties:
        as_of: *maybeTime
        by_capital:
          type: object
          nullable: true
          properties:
            surplus: &numbers {type: array, nullable: true, items: *number}
            ultimate: {type: object, properties: {<<: &curve {ruin: &figures {type: array, nullable: true, items: *figure}, de_vylder: *figures}, lundberg: *figures}}
            horizons: {type: array, nullable: true, items: {type: object, properties: {<<: *curve, years: *number}}}
        by_horizon: {type: object, nullable: true, properties: {<<: *curve, years: *numbers, lundberg: *figure}}
        forecast:
          type: object
          nullable: true
          description: The forecast's ruin, as by_capital and by_horizon give the fitted model's.
          required: [by_capital, by_horizon]
          properties:
            by_capital:
              type: object
              properties: {surplus: *numbers, horizons: {type: array, items: {type: object, properties: {years: *number, ruin: *figures}}}}
            by_horizon: {type: object, properties: {years: *numbers, ruin: *figures}}
        fan:
          type: object
          description: The forecast's, or the fitted model's for an assessment that was stored without one.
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
        layer: {description: "COVERxsEXCESS, or a list of them.", oneOf: [*string, {type: array, maxItems: 5, items: *string}]}
        reinstatements: {type: integer, minimum: 0, description: Of each layer. By default there is no bound.}
        per: {type: string, enum: [claim, catastrophe], default: claim}
        stop_loss: {type: string, description: "COVERxsEXCESS, of a year's claims from now."}
        loss: {type: number, description: "One claim now, before reinsurance."}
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
        treaties:
          type: array
          description: With a layer or a stop loss, what each treaty adds to those before it in the coming year.
          items:
            type: object
            required: [treaty, expected_recoveries, price, capital_saved, break_even_price]
            properties: {treaty: *string, expected_recoveries: *figure, price: *number, capital_saved: *figure, break_even_price: *figure}
        notes: *notes

    Stress:
      type: object
      required: [loss, rate_factor, size_factor, notes]
      properties: {loss: *figure, rate_factor: *figure, size_factor: *figure, notes: *notes}

    Retention:
      type: object
      required: [cover, points, notes]
      properties:
        cover: *number
        points: {type: array, items: {type: object, required: [retention, capital, price], properties: {retention: *number, capital: *figure, price: *number}}}
        notes: *notes

    Reserves:
      type: object
      required: [as_of, reserve, chain_ladder, triangle, run_off]
      properties:
        as_of: *time
        chain_ladder: {type: object, required: [total, standard_error], properties: {total: *figure, standard_error: *figure}}
        triangle:
          type: object
          nullable: true
          required: [months, origins, rows]
          properties:
            months: {type: integer, description: The length of a period.}
            origins: {type: array, items: &date {type: string, format: date}, description: The first day of each period of loss.}
            rows: {type: array, items: {type: array, items: *number}, description: "For each, what had been incurred by the end of it and of each later one."}
        run_off:
          type: array
          description: Of the last 24 periods that have ended, newest first, those with a reserve assessed in their last 14 days.
          items:
            type: object
            required: [period_end, as_of, held, booked_since]
            properties:
              period_end: *date
              as_of: *time
              held: *number
              booked_since: {type: number, description: Booked after the period for the losses up to its end.}
        notes: *notes
        status: *notes
        errors: {type: object, additionalProperties: *number}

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
        limit: *limit
        share: *share
        layer: {type: array, maxItems: 100, items: {type: string, example: 40000xs10000}}
        reinstatements: *integer
        stop_loss: {type: string, example: 100000xs200000}
        horizon: {type: array, maxItems: 12, items: &duration {oneOf: [*number, *string], description: "Years, or with a unit: 90d, 3mo."}}
        target: *target
        by_claim: *integer
        band: {type: string, example: "-50:0"}
        longer_than: *duration
        deficit: {type: array, maxItems: 12, items: *number}
        surplus_before: *number
