package metrics

import (
	"context"
	"encoding/json"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Portfolios collects the portfolios' figures from Postgres at each scrape, so every process
// gives the same. A figure that is infinite is +Inf, and one that cannot be computed is absent.
type Portfolios struct {
	Store *postgres.Store
}

func gauge(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("ruinwatch_"+name, help, append([]string{"portfolio"}, labels...), nil)
}

var (
	databaseUp = prometheus.NewDesc("ruinwatch_database_up", "Whether this scrape could read Postgres.", nil, nil)
	alerts     = gauge("alerts", "Open alerts.", "state")

	ledgerGauges = map[*prometheus.Desc]func(*postgres.Portfolio) float64{
		gauge("surplus", "The surplus at the portfolio's clock."): func(p *postgres.Portfolio) float64 { return event.Float(p.Surplus) },
		gauge("events", "Distinct accepted events."):              func(p *postgres.Portfolio) float64 { return float64(p.Events) },
		gauge("clock_timestamp_seconds", "The latest event time."): func(p *postgres.Portfolio) float64 {
			return float64(p.Clock.Time().Unix())
		},
		gauge("received_timestamp_seconds", "When the last new event came."): func(p *postgres.Portfolio) float64 {
			return float64(p.ReceivedAt.Unix())
		},
		gauge("assessment_lag_seconds", "How long an event has waited to be assessed."): func(p *postgres.Portfolio) float64 {
			return p.Lag.Seconds()
		},
		gauge("observed_lowest_surplus", "The lowest surplus so far."): func(p *postgres.Portfolio) float64 {
			return event.Float(p.Observed.Lowest)
		},
		gauge("observed_spells", "Spells below zero so far."): func(p *postgres.Portfolio) float64 { return float64(p.Observed.Spells) },
		gauge("observed_time_below_seconds", "Time spent below zero so far."): func(p *postgres.Portfolio) float64 {
			return p.Observed.TimeBelow * secondsPerYear
		},
		gauge("observed_recovery_cost", "Recovery cost so far, in money times years."): func(p *postgres.Portfolio) float64 {
			return p.Observed.RecoveryCost
		},
	}

	modelGauges = map[string]*prometheus.Desc{
		"model.rate":             gauge("claim_rate", "Estimated claims a year."),
		"model.claim_mean":       gauge("claim_mean", "The fitted mean claim."),
		"model.premium":          gauge("premium", "Premium a year."),
		"model.loading":          gauge("loading", "Premium over expected claims, less one."),
		"target":                 gauge("target_ruin_probability", "The probability of ruin that the capital needed is for."),
		"adjustment_coefficient": gauge("adjustment_coefficient", "The adjustment coefficient, per unit of money."),
		"lundberg_bound":         gauge("lundberg_bound", "Lundberg's upper bound on ultimate ruin."),
	}

	horizonGauges = []struct {
		key   string
		scale float64
		desc  *prometheus.Desc
	}{
		{"ruin", 1, gauge("ruin_probability", "The probability of ruin within the horizon.", "horizon")},
		{"interval.0", 1, gauge("ruin_probability_low", "The low end of the 90% interval for the probability of ruin.", "horizon")},
		{"interval.1", 1, gauge("ruin_probability_high", "The high end of the 90% interval for the probability of ruin.", "horizon")},
		{"ruin_averaged", 1, gauge("ruin_probability_averaged", "The probability of ruin, averaged over estimation error.", "horizon")},
		{"capital_needed", 1, gauge("capital_needed", "The whole surplus at which the probability of ruin meets the target.", "horizon")},
		{"de_vylder", 1, gauge("de_vylder_probability", "De Vylder's approximation to the probability of ruin.", "horizon")},
		{"time_below", secondsPerYear, gauge("expected_time_below_seconds", "Expected time below zero within the horizon.", "horizon")},
		{"recovery_cost", 1, gauge("expected_recovery_cost", "Expected recovery cost within the horizon, in money times years.", "horizon")},
	}
)

const secondsPerYear = years.Micros / 1e6

// Describe gives nothing, which lets the series come and go with the portfolios.
func (Portfolios) Describe(chan<- *prometheus.Desc) {}

// Collect reads the figures.
func (c Portfolios) Collect(out chan<- prometheus.Metric) {
	set := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	ctx, cancel := context.WithTimeout(context.Background(), scrapeTimeout)
	defer cancel()
	portfolios, err := c.Store.Portfolios(ctx, true)
	if err != nil {
		set(databaseUp, 0)
		return
	}
	set(databaseUp, 1)
	for i := range portfolios {
		p := &portfolios[i]
		for desc, read := range ledgerGauges {
			set(desc, read(p), p.Portfolio)
		}
		set(alerts, float64(p.Firing), p.Portfolio, "firing")
		set(alerts, float64(p.Pending), p.Portfolio, "pending")
		var assessment estimators.Assessment
		if json.Unmarshal(p.Assessment, &assessment) == nil {
			collectAssessment(&assessment, p.Portfolio, set)
		}
	}
}

func collectAssessment(a *estimators.Assessment, portfolio string, set func(*prometheus.Desc, float64, ...string)) {
	for path, desc := range modelGauges {
		if value, ok := a.Measure(path, 0); ok {
			set(desc, value, portfolio)
		}
	}
	horizons := map[string]float64{}
	for i := range a.Horizons {
		horizons[years.Format(a.Horizons[i].Years)] = a.Horizons[i].Years
	}
	for _, g := range horizonGauges {
		if value, ok := a.Measure("ultimate."+g.key, 0); ok {
			set(g.desc, value*g.scale, portfolio, "ultimate")
		}
		for label, horizon := range horizons {
			if value, ok := a.Measure(g.key, horizon); ok {
				set(g.desc, value*g.scale, portfolio, label)
			}
		}
	}
}
