package scenario_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

// inputs are the surplus, rate, mean claim and premium of a book with exponential claims.
type inputs [4]float64

func (in inputs) assessed(t *testing.T) *estimators.Assessment {
	return typed(t, fmt.Sprintf(`"surplus": %v, "rate": %v, "claims": "exponential:mean=%v", "premium": %v`, in[0], in[1], in[2], in[3]))
}

func partsOf(t *testing.T, s scenario.Split) []float64 {
	require.NotNil(t, s.Parts)
	assert.InDelta(t, *s.After-*s.Before, s.Parts.Surplus+s.Parts.Rate+s.Parts.Size+s.Parts.Premium, 1e-15, "the parts add up")
	return []float64{s.Parts.Surplus, s.Parts.Rate, s.Parts.Size, s.Parts.Premium}
}

func TestPartsAreTheMeanOverEveryOrder(t *testing.T) {
	from, to := inputs{100, 20, 10, 280}, inputs{70, 22, 9, 260}
	want := make([]float64, 4)
	var follow func(at inputs, order []int, effects inputs)
	follow = func(at inputs, order []int, effects inputs) {
		for i := range at {
			if len(order) == 4 {
				want[i] += effects[i] / 24
			} else if !slices.Contains(order, i) {
				next := at
				next[i] = to[i]
				effects[i] = exponentialRuin(next[0], next[1], next[2], next[3]) - exponentialRuin(at[0], at[1], at[2], at[3])
				follow(next, append(slices.Clone(order), i), effects)
			}
		}
	}
	follow(from, nil, inputs{})

	change, back := scenario.Explain(from.assessed(t), to.assessed(t)), scenario.Explain(to.assessed(t), from.assessed(t))
	assert.InDeltaSlice(t, want, partsOf(t, change.Ultimate), 1e-7)
	undone := partsOf(t, back.Horizons[0].Split)
	for i, part := range partsOf(t, change.Horizons[0].Split) {
		assert.Positive(t, part*want[i])
		assert.InDelta(t, -part, undone[i], 1e-7)
	}
}

func TestWaitsAndInterestLandInANamedPart(t *testing.T) {
	plain := typed(t, exponentialBook)
	change := scenario.Explain(plain, typed(t, `"claims": "exponential:mean=10", "waits": "gamma:shape=2,scale=0.025", "premium": 250, "surplus": 90`))
	parts := partsOf(t, change.Horizons[0].Split)
	assert.Positive(t, parts[0])
	assert.Negative(t, parts[1], "more even waits are safer")
	assert.Equal(t, []float64{0, 0}, parts[2:])
	assert.Contains(t, change.Notes["parts.rate"], "waits")

	earning, err := estimators.Calc(model.Model{Claims: exponentialTen, Rate: 20, Premium: 250, Surplus: 90, Interest: 0.1}, engine.Request{})
	require.NoError(t, err)
	change = scenario.Explain(plain, stored(t, earning))
	parts = partsOf(t, change.Ultimate)
	assert.Positive(t, parts[0])
	assert.Negative(t, parts[3])
	assert.Contains(t, change.Notes["parts.premium"], "interest")
}

func TestASplitWithoutAnEndSaysWhy(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	few, book := stored(t, estimators.Assess(books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1}, 3, o), o)), typed(t, exponentialBook)
	change := scenario.Explain(few, book)
	assert.Nil(t, change.Ultimate.Parts)
	assert.Nil(t, change.Horizons[0].Change)
	assert.Contains(t, change.Notes["horizons.0.parts"], "too few claims")

	change = scenario.Explain(book, typed(t, exponentialBook+`, "horizon": ["90d", "12mo"]`))
	assert.Contains(t, change.Notes["horizons.0.parts"], "horizon")
	assert.Equal(t, make([]float64, 4), partsOf(t, change.Horizons[1].Split))

	_, ok := scenario.MainCause(few, book, "ruin", 1, true)
	assert.False(t, ok)
}

func TestMainCause(t *testing.T) {
	sound, losing := inputs{100, 20, 10, 280}, inputs{100, 20, 10, 150}
	for _, c := range []struct {
		from, to inputs
		measure  string
		horizon  float64
		rising   bool
		want     string
	}{
		{sound, inputs{40, 20.1, 10, 280}, "ruin", 1, true, "surplus"},
		{sound, inputs{99, 25, 10, 280}, "ultimate.interval.1", 0, true, "rate"},
		{sound, inputs{99, 20, 12, 400}, "ruin_averaged", 1, true, "size"},
		{sound, inputs{99, 20, 12, 400}, "ruin", 1, false, "premium"},
		{sound, inputs{10, 20, 10.1, 260}, "model.loading", 0, false, "premium"},
		{sound, inputs{99, 25, 10, 280}, "surplus", 0, false, "surplus"},
		{sound, inputs{99, 25, 10, 280}, "adjustment_coefficient", 0, false, "rate"},
		{sound, inputs{10, 22, 10, 280}, "adjustment_coefficient", 0, false, "rate"},
		{sound, inputs{10, 22, 10, 280}, "capital_needed", 1, true, "rate"},
		{sound, inputs{-5, 21, 10, 280}, "ruin", 1, true, "surplus"},
		{losing, inputs{99, 25, 10, 150}, "ultimate.time_below", 0, true, "rate"},
		{sound, inputs{200, 20, 10, 280}, "ruin", 1, true, ""},
	} {
		part, ok := scenario.MainCause(c.from.assessed(t), c.to.assessed(t), c.measure, c.horizon, c.rising)
		assert.Equal(t, c.want, part, "%+v", c)
		assert.Equal(t, c.want != "", ok, "%+v", c)
	}
}
