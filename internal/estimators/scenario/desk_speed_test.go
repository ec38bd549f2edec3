package scenario_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

// BenchmarkDesk times a what-if, a split and the curves, each in turns with one classical assessment of the same claims.
func BenchmarkDesk(b *testing.B) {
	for _, book := range []struct {
		name    string
		claims  law.Law
		options estimators.Options
	}{
		{"lognormal", law.Lognormal{MeanLog: 7, SdLog: 1}, estimators.Options{}},
		{"capped", law.Lognormal{MeanLog: 7, SdLog: 1}, estimators.Options{Limit: 10_000}},
		{"spliced", law.Lognormal{MeanLog: 7, SdLog: 1}, estimators.Options{Law: "spliced"}},
		{"empirical", law.Lognormal{MeanLog: 7, SdLog: 1}, estimators.Options{Law: "empirical"}},
		{"interest", law.Lognormal{MeanLog: 7, SdLog: 1}, estimators.Options{Models: estimators.Models{Interest: 0.03}}},
		{"renewal", law.Lognormal{MeanLog: 7, SdLog: 1}, estimators.Options{Models: estimators.Models{Renewal: true}}},
	} {
		o := book.options
		o.Horizons = engine.DefaultHorizons()
		classical := o
		classical.Models = estimators.Models{}
		experienced := func(count int) experience.Experience {
			e := books.Experience(book.claims, count, o)
			e.Surplus += float64(count)
			for i := range count {
				e.Waits = append(e.Waits, time.Duration(law.Gamma{Shape: 2, Scale: 1e13}.Quantile((float64(i)+0.5)/float64(count))))
			}
			return e
		}
		e := experienced(1000)
		live, earlier := stored(b, estimators.Assess(e, o)), stored(b, estimators.Assess(experienced(900), o))
		changes := scenario.Scenario{
			AddCapital: 1e4, RateFactor: new(1.05), SizeFactor: new(1.05), Retention: estimators.Retention{Limit: new(8000.0), Share: new(0.8)},
		}
		for _, job := range []struct {
			name string
			work func(*testing.B)
		}{
			{"what-if", func(b *testing.B) { _, err := scenario.WhatIf(live, changes); require.NoError(b, err) }},
			{"change", func(b *testing.B) { require.NotNil(b, scenario.Explain(earlier, live).Ultimate.Parts) }},
			{"curves", func(b *testing.B) { require.NotNil(b, scenario.Draw(live, e.Claims).Fan) }},
		} {
			b.Run(job.name+"/"+book.name, func(b *testing.B) {
				var spent, reference time.Duration
				for b.Loop() {
					start := time.Now()
					job.work(b)
					middle := time.Now()
					estimators.Assess(e, classical)
					spent, reference = spent+middle.Sub(start), reference+time.Since(middle)
				}
				b.ReportMetric(float64(spent.Nanoseconds())/float64(b.N), "ns/op")
				b.ReportMetric(float64(spent)/float64(reference), "x-assessment")
			})
		}
	}
}
