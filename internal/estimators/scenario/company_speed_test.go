package scenario_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
)

// BenchmarkCompany times what-ifs with treaties against a forecast, and a group's assessment against its members', each in turns.
// A what-if solves the fitted model too, as an assessment does and a forecast alone does not.
func BenchmarkCompany(b *testing.B) {
	o := estimators.Options{Horizons: engine.DefaultHorizons()}
	live, group := stored(b, estimators.Assess(soundBook(o), o)), groupOf(4, o)
	whatIf := func(s scenario.Scenario) func() {
		return func() { _, err := scenario.WhatIf(live, s); require.NoError(b, err) }
	}
	copied := stored(b, live)
	aForecast := func() { copied.AddForecast(*live.Forecast.Model) }
	e := soundBook(o)
	members := func() {
		for _, m := range group.Members {
			estimators.Assess(m.Experience, o)
		}
	}
	for _, job := range []struct {
		name, unit      string
		most            float64
		work, reference func()
	}{
		{"plain layer", "x-forecast", 2, whatIf(scenario.Scenario{Layers: []string{aLayer}}), aForecast},
		{"plain layer, both models", "x-assessment", 2, whatIf(scenario.Scenario{Layers: []string{aLayer}}), func() { estimators.Assess(e, o) }},
		{"annual terms", "x-forecast", 20, whatIf(scenario.Scenario{Layers: []string{aLayer}, Reinstatements: new(int64(2)), StopLoss: new("100000xs1000000")}), aForecast},
		{"group", "x-members", 3, func() { estimators.AssessGroup(group) }, members},
	} {
		b.Run(job.name, func(b *testing.B) {
			var spent, reference time.Duration
			for b.Loop() {
				start := time.Now()
				job.work()
				middle := time.Now()
				job.reference()
				spent, reference = spent+middle.Sub(start), reference+time.Since(middle)
			}
			b.ReportMetric(float64(spent.Nanoseconds())/float64(b.N), "ns/op")
			b.ReportMetric(float64(spent)/float64(reference), job.unit)
			b.ReportMetric(job.most, "x-allowed")
		})
	}
}
