package backtest

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func fold(t *testing.T, list []event.Event, rules []alert.Rule) *book.Book {
	t.Helper()
	b, err := book.Open("p", rules, nil)
	require.NoError(t, err)
	for _, step := range surplus.Steps(list) {
		b.Apply(&step)
	}
	return b
}

// cut is the events up to an instant, then a tick there, and all of the voids if asked.
func cut(list []event.Event, at event.Instant, allVoids bool) []event.Event {
	known := slices.DeleteFunc(slices.Clone(list), func(e event.Event) bool { return e.Time > at && (e.Type != event.Void || !allVoids) })
	return append(known, event.Event{Portfolio: "p", ID: "the-tick", Type: event.Tick, Time: at})
}

// fromScratch works out the experience of a log that ends in a tick, with none of the backtest's own code.
func fromScratch(t *testing.T, known []event.Event, setup *Setup) experience.Experience {
	t.Helper()
	ledger := &fold(t, known, nil).Ledger
	log := events.Lookback{List: history.ClaimsIn(known), Ledger: func(at event.Instant) *surplus.Ledger {
		return &fold(t, cut(known, at, true), nil).Ledger
	}}
	tally := experience.NewTally(setup.Options.Above, setup.Options.Limit)
	require.NoError(t, tally.Slide(t.Context(), setup.Windows.Frame(ledger), log))
	e, err := tally.Experience(t.Context(), ledger, int64(len(known)-1), setup.Options.Renewal, log)
	require.NoError(t, err)
	return e
}

func TestEachAssessmentKnowsWhatALogCutThereWouldShow(t *testing.T) {
	t.Parallel()
	setup := Setup{Windows: experience.Windows{Law: 1.5, Rate: 0.7}, Options: estimators.Options{Above: 5, Limit: 100}}
	setup.Options.Renewal = true
	for seed, count := range []int{4000, 3000, 300, 40, 40, 40, 12, 12, 12, 12} {
		list := awkward(uint64(seed), "p", count)
		comparison, given := runUnfitted(t, list, planOf(73/365.25, setup))
		assessments := comparison.Runs[0].Portfolios[0].Assessments
		require.NotEmpty(t, assessments)
		for i, a := range assessments {
			last := i == len(assessments)-1
			want, got := fromScratch(t, cut(list, event.At(*a.AsOf), last), &setup), given[*a.AsOf]
			if last {
				want.Events = int64(count)
			}
			require.Equal(t, want.Claims.Sample(), got.Claims.Sample(), "seed %d at %s", seed, a.AsOf)
			want.Claims, got.Claims = nil, nil
			require.Equal(t, want, got, "seed %d at %s", seed, a.AsOf)
		}
	}
}

func TestTheLedgerItsAlertsAndItsSpellsAreTheBooks(t *testing.T) {
	t.Parallel()
	rules := []alert.Rule{insolvent, {Name: "thin", Condition: alert.Condition{Measure: "surplus", Below: new(100.0), Clear: new(200.0), For: 0.01}}}
	var spellsSeen int
	for seed := range uint64(12) {
		list := awkward(seed, "p", 3000)
		comparison, _ := runUnfitted(t, list, planOf(1, Setup{Rules: rules}))
		b, p := fold(t, list, rules), comparison.Runs[0].Portfolios[0]
		require.Equal(t, asJSON(t, b.Figures(3000)), asJSON(t, p.Figures))

		var want, got []alert.Alert
		for _, change := range alert.Reconcile(rules, nil, b.Alerts(), alert.Now{Clock: p.Clock}) {
			want = append(want, change.Alert)
		}
		for _, a := range comparison.Runs[0].Alerts {
			a.Explanation = nil
			got = append(got, a.Alert)
		}
		require.ElementsMatch(t, want, got)

		require.Len(t, p.Spells, int(p.Observed.Spells))
		timeBelow, lowest := 0.0, 0.0
		for _, spell := range p.Spells {
			if spell.End == 0 {
				spell.End = p.Clock
			}
			timeBelow, lowest = timeBelow+spell.End.YearsSince(spell.Start), min(lowest, spell.Lowest)
		}
		assert.InDelta(t, p.Observed.TimeBelow, timeBelow, 1e-10)
		assert.InDelta(t, min(p.Observed.Lowest.InexactFloat64(), 0), lowest, 1e-8)
		assert.Equal(t, []int{0, len(p.Spells)}, []int{p.Rules[0].SpellsWarned, p.Rules[0].Late}, "being below zero is no warning of it")
		spellsSeen += len(p.Spells)
	}
	assert.Greater(t, spellsSeen, 50)
}

func TestForecastsAreJudgedOnWhatHappenedWithHindsight(t *testing.T) {
	t.Parallel()
	list, setup := awkward(2, "p", 1500), Setup{Options: estimators.Options{Above: 5, Limit: 100}}
	plan, c := planOf(73/365.25, setup), newPool(nil)
	c.estimate = unfitted
	logs, err := new(Comparison).index(t.Context(), pack(list))
	require.NoError(t, err)
	times, err := schedule([]subject{{log: logs[0], settings: plan.Settings}}, &plan)
	require.NoError(t, err)
	r, err := newReplay(t.Context(), logs[0], times[0], nil)
	require.NoError(t, err)
	assessments, err := r.assessAll(t.Context(), &setup, c)
	require.NoError(t, err)
	steps, err := r.honestySteps(t.Context(), &setup.Options, assessments)
	require.NoError(t, err)
	require.Len(t, steps, len(times[0]))

	lowest := math.Inf(1)
	for _, step := range steps {
		known := cut(list, event.At(step.At), true)
		total, count := 0.0, int64(0)
		for _, claim := range history.ClaimsIn(known) {
			if claim.Total >= 5 {
				total, count = total+min(claim.Total, 100), count+1
			}
		}
		seen := fold(t, known, nil).Ledger.Observed()
		lowest = min(lowest, step.Lowest)
		assert.Equal(t, count, step.Count)
		assert.InDeltaSlice(t, []float64{total, seen.TimeBelow, seen.RecoveryCost, seen.Lowest.InexactFloat64()},
			[]float64{step.Claims, step.TimeBelow, step.RecoveryCost, lowest}, 1e-8)
	}
}
