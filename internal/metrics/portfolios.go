package metrics

import (
	"context"
	"encoding/json"
	"math"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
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
	clock      = gauge("clock_timestamp_seconds", "The latest event time.")
	failed     = gauge("portfolio_failed", "Whether the ledger cannot be read, or the last assessment failed.")

	ledgerGauges = map[*prometheus.Desc]func(*postgres.Portfolio) float64{
		gauge("events", "Distinct accepted events."): func(p *postgres.Portfolio) float64 { return float64(p.Events) },
		gauge("received_timestamp_seconds", "When the last new event came."): func(p *postgres.Portfolio) float64 {
			return float64(p.ReceivedAt.Unix())
		},
		gauge("assessment_lag_seconds", "How long an event has waited to be assessed."): func(p *postgres.Portfolio) float64 {
			return p.Lag.Seconds()
		},
	}
)

// A figureGauge is the metric of a figure in the catalogue.
type figureGauge struct {
	*figure.Entry
	desc *prometheus.Desc
}

var figureGauges = func() (gauges []figureGauge) {
	for i := range figure.Catalogue {
		entry := &figure.Catalogue[i]
		var labels []string
		if entry.Scope == figure.Horizons {
			labels = []string{"horizon"}
		} else if _, _, ok := figure.CutScenario(entry.Key); ok {
			labels = []string{"scenario"}
		}
		if entry.Metric != "" {
			gauges = append(gauges, figureGauge{entry, gauge(entry.Metric, entry.Label+". "+entry.Meaning, labels...)})
		}
	}
	return gauges
}()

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
		if p.Failure != "" {
			set(failed, 1, p.Portfolio)
		} else {
			set(failed, 0, p.Portfolio)
		}
		if p.Unreadable {
			continue
		}
		set(clock, float64(p.Clock.Time().Unix()), p.Portfolio)
		var assessment *estimators.Assessment
		if json.Unmarshal(p.Assessment, &assessment) != nil {
			assessment = nil
		}
		collectFigures(p, assessment, set)
	}
}

func collectFigures(p *postgres.Portfolio, a *estimators.Assessment, set func(*prometheus.Desc, float64, ...string)) {
	observed := map[string]float64{
		"surplus": event.Float(p.Surplus), "observed.lowest": event.Float(p.Observed.Lowest), "observed.spells": float64(p.Observed.Spells),
		"observed.time_below": p.Observed.TimeBelow, "observed.recovery_cost": p.Observed.RecoveryCost,
	}
	if p.Reinsurance != nil {
		observed[surplus.CoverLeft] = p.Reinsurance.Least
	}
	horizons := map[string]float64{"ultimate": math.Inf(1)}
	var scenarios map[string]*estimators.ScenarioFigures
	if a != nil {
		scenarios = a.Scenarios
		for _, horizon := range a.HorizonYears() {
			horizons[years.Format(horizon)] = horizon
		}
	}
	for _, g := range figureGauges {
		scale := 1.0
		if g.Unit == figure.Years {
			scale = secondsPerYear
		}
		switch _, key, ofScenario := figure.CutScenario(g.Key); {
		case ofScenario:
			for name := range scenarios {
				if value, ok := a.Measure(figure.ScenarioPath(name)+key, 0); ok {
					set(g.desc, value, p.Portfolio, name)
				}
			}
		case g.Scope == figure.Ledger:
			if value, ok := observed[g.Key]; ok {
				set(g.desc, scale*value, p.Portfolio)
			}
		case g.Scope == figure.Horizons:
			for label, horizon := range horizons {
				if value, ok := a.Measure(g.Key, horizon); ok {
					set(g.desc, scale*value, p.Portfolio, label)
				}
			}
		default:
			if value, ok := a.Measure(g.Key, 0); ok {
				set(g.desc, scale*value, p.Portfolio)
			}
		}
	}
}
