package backtest

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

var insolvent = alert.Rule{Name: "insolvent", Condition: alert.Condition{Measure: "surplus", Below: new(0.0)}}

func pack(list []event.Event) *event.Packed {
	var packed event.Packed
	for i := range list {
		packed.Add(&list[i])
	}
	return &packed
}

func planOf(everyYears float64, setup Setup) Plan {
	return Plan{EveryYears: everyYears, Settings: []Settings{{Name: "test", For: func(string) Setup { return setup }}}}
}

// unfitted stands in for the estimators where a test is about what they are given. It reports the surplus alone.
func unfitted(e experience.Experience, _ estimators.Options) *estimators.Assessment {
	a := estimators.Unassessed(model.Stored{Surplus: &e.Surplus}, engine.Request{}, "not fitted")
	a.AsOf, a.Events = &e.AsOf, e.Events
	return a
}

// runUnfitted also gives what each assessment started from, by its time.
func runUnfitted(t testing.TB, list []event.Event, plan Plan) (*Comparison, map[time.Time]experience.Experience) {
	t.Helper()
	var mutex sync.Mutex
	given, c := map[time.Time]experience.Experience{}, newPool(nil)
	c.estimate = func(e experience.Experience, o estimators.Options) *estimators.Assessment {
		mutex.Lock()
		defer mutex.Unlock()
		given[e.AsOf] = e
		return unfitted(e, o)
	}
	comparison, err := run(t.Context(), pack(list), plan, c)
	require.NoError(t, err)
	return comparison, given
}

// awkward is a random log in which some voids have no time.
func awkward(seed uint64, portfolio string, count int) []event.Event {
	list := events.Random(rand.New(rand.NewPCG(seed, 1)), portfolio, count)
	for i := range list {
		if list[i].Type == event.Void && i%4 == 0 {
			list[i].Time = 0
		}
	}
	return list
}

func day(n int) event.Instant { return events.Start + event.Instant(n)*event.Day }

func on(n int, kind event.Type, amount int64) event.Event {
	id := kind.String() + "-" + strconv.Itoa(n)
	return event.Event{Portfolio: "p", ID: id, Type: kind, Time: day(n), Amount: decimal.New(amount, 0)}
}

func asJSON(t testing.TB, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

var fittedSetup = Setup{
	Windows: experience.Windows{Law: 2, Rate: 1},
	Options: estimators.Options{Law: "gamma", Horizons: []float64{0.25}},
	Rules:   []alert.Rule{insolvent, {Name: "ruin", Condition: alert.Condition{Measure: "ruin", Horizon: 0.25, Above: new(0.2)}}},
}

func TestAppendingLaterEventsChangesNoEarlierAssessment(t *testing.T) {
	t.Parallel()
	whole := awkward(3, "p", 300)
	opening := on(-1, event.Capital, 500)
	whole = append(whole, opening, event.Event{Portfolio: "p", ID: "undo", Type: event.Void, Ref: opening.ID, Time: day(1000)})
	early := slices.DeleteFunc(slices.Clone(whole), func(e event.Event) bool { return e.Time > day(700) })
	var runs [2][]*estimators.Assessment
	for i, list := range [][]event.Event{early, whole} {
		comparison, err := Run(t.Context(), pack(list), planOf(0.5, fittedSetup))
		require.NoError(t, err)
		runs[i] = comparison.Runs[0].Portfolios[0].Assessments
	}
	require.Len(t, runs[0], 4)
	require.NotNil(t, runs[0][2].Horizons[0].Interval)
	assert.Equal(t, asJSON(t, runs[0][:3]), asJSON(t, runs[1][:3]))
}

func TestOrderRepeatsAndCoresChangeNothing(t *testing.T) {
	list := append(awkward(4, "fire", 150), awkward(5, "motor", 150)...)
	output := func(list []event.Event, cores int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		comparison, err := Run(t.Context(), pack(list), planOf(1, fittedSetup))
		require.NoError(t, err)
		require.Len(t, comparison.Runs[0].Portfolios, 2)
		return asJSON(t, comparison)
	}
	assert.Equal(t, output(list, 1), output(events.Scrambled(rand.New(rand.NewPCG(1, 1)), list), 4))
}

func TestTheFirstEventWithAnIDStands(t *testing.T) {
	t.Parallel()
	elsewhere := on(0, event.Capital, 7)
	elsewhere.Portfolio = "q"
	comparison, _ := runUnfitted(t, []event.Event{on(0, event.Capital, 100), on(0, event.Capital, 5), on(0, event.Capital, 100), elsewhere},
		planOf(1, Setup{}))
	p, q := comparison.Runs[0].Portfolios[0], comparison.Runs[0].Portfolios[1]
	assert.Equal(t, []any{"100", int64(1), "7", 1}, []any{p.Surplus.String(), p.Events, q.Surplus.String(), comparison.Rejected})
	assert.Contains(t, string(comparison.Rejects[0].Raw), `"5"`)
}

func TestALogOfVoidsHasNoAssessment(t *testing.T) {
	t.Parallel()
	comparison, _ := runUnfitted(t, []event.Event{on(0, event.Claim, 1), {Portfolio: "p", ID: "v", Type: event.Void, Ref: "claim-0", Time: day(90)}},
		planOf(0.01, Setup{Rules: []alert.Rule{insolvent}}))
	p := comparison.Runs[0].Portfolios[0]
	assert.Equal(t, int64(2), p.Events)
	assert.Empty(t, p.Assessments)
	assert.Nil(t, p.Rules[0].ShareFiring)
	assert.Contains(t, asJSON(t, comparison), `"assessment":null`)
}

func TestAPanicCostsOneAssessment(t *testing.T) {
	t.Parallel()
	c := newPool(nil)
	c.estimate = func(e experience.Experience, o estimators.Options) *estimators.Assessment {
		if event.At(e.AsOf) == day(20) {
			panic("out of range")
		}
		return unfitted(e, o)
	}
	low := alert.Rule{Name: "low", Condition: alert.Condition{Measure: "model.surplus", Below: new(5.0)}}
	comparison, err := run(t.Context(), pack([]event.Event{on(0, event.Capital, 1), on(30, event.Tick, 0)}),
		planOf(10/365.25, Setup{Rules: []alert.Rule{low}}), c)
	require.NoError(t, err)
	p := comparison.Runs[0].Portfolios[0]
	assert.Equal(t, []Failure{{day(20), "internal error: out of range"}}, p.Failures)
	assert.Len(t, p.Assessments, 2)
	assert.Equal(t, []int{1, 1, 1}, []int{p.Rules[0].Blind, p.Rules[0].Alerts, p.Firing}, "not knowing resolves nothing")
}

func TestCancellingStopsARun(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	var made int64
	c := newPool(func(done, _ int64) { made = done; cancel() })
	c.estimate = unfitted
	_, err := run(ctx, pack(awkward(1, "p", 100)), planOf(0.001, Setup{}), c)
	require.ErrorIs(t, err, context.Canceled)
	assert.LessOrEqual(t, made, int64(cap(c.busy)+1))
}

func TestTooManyAssessmentsAreRefused(t *testing.T) {
	t.Parallel()
	_, err := Run(t.Context(), pack([]event.Event{on(0, event.Tick, 0), on(100, event.Tick, 0)}), planOf(1/365.25/24/60, Setup{}))
	assert.ErrorContains(t, err, "give a longer --every")
}
