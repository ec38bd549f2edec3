package periods

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func TestDeficitEverOfExponentialTotalsIsExponential(t *testing.T) {
	for _, premium := range []float64{0, 0.7, 0.99, 1, 1.02, 1.2, 2} {
		deficit := solve(t, Model{Claims: law.Exponential{Mean: 1}, Premiums: []float64{premium}, Surplus: 5}, Request{Periods: 1, Deficits: []float64{2}}).DeficitEver
		covers(t, 1, deficit.Mean, 0.02)
		covers(t, math.Exp(-2), deficit.Tail[0], 2e-3)
	}
}

func TestDeficitEverIsThatOfADistantDate(t *testing.T) {
	table := parse(t, "table:values=0/1/4,weights=12/5/3")
	for name, model := range map[string]Model{
		"lattice":       {Claims: table, Premiums: []float64{0, 2}, Surplus: 2.5},
		"ruin at zero":  {Claims: table, Premiums: []float64{2}, Surplus: 2, RuinAtZero: true},
		"summed":        {Claims: law.Gamma{Shape: 2, Scale: 1}, Rate: 3, Premiums: []float64{4, 9}, Surplus: 6},
		"losing":        {Claims: law.Gamma{Shape: 2, Scale: 1}, Rate: 3, Premiums: []float64{4}, Surplus: 6},
		"losing, heavy": {Claims: law.Pareto{Shape: 1.8, Scale: 1}, Premiums: []float64{0.5}, Surplus: 4},
	} {
		t.Run(name, func(t *testing.T) {
			result := solve(t, model, Request{Periods: 120, Deficits: []float64{1.25}})
			dated, ever := result.Deficit, result.DeficitEver
			assert.InDelta(t, dated.Mean.Value, ever.Mean.Value, dated.Mean.Error+ever.Mean.Error+1e-6)
			assert.InDelta(t, dated.Tail[0].Value, ever.Tail[0].Value, dated.Tail[0].Error+ever.Tail[0].Error+1e-6)
			assert.Less(t, ever.Mean.Error/ever.Mean.Value+ever.Tail[0].Error, 0.03)
		})
	}
}

func TestDeficitEverOfAHeavyTailApproachesTheClassicalOne(t *testing.T) {
	claims := law.Pareto{Shape: 2.5, Scale: 3}
	solver, err := classical.NewSolver(claims, 1, 3)
	assert.NoError(t, err)
	want := solver.Deficit(20).Mean().Value
	got := solve(t, Model{Claims: claims, Rate: 0.02, Premiums: []float64{0.06}, Surplus: 20}, Request{Periods: 1}).DeficitEver.Mean
	assert.InEpsilon(t, want, got.Value, 0.01)

	model := Model{Claims: law.Pareto{Shape: 1.5, Scale: 1}, Premiums: []float64{3}, Surplus: 5}
	assert.True(t, math.IsInf(solve(t, model, Request{Periods: 1}).DeficitEver.Mean.Value, 1))
	model.Inflation = 0.1
	assert.Equal(t, deficitInflated, solve(t, model, Request{Periods: 1}).DeficitEver.Mean.Reason)
}

func TestRemoteRuinKeepsItsOrder(t *testing.T) {
	for _, surplus := range []float64{10, 30, 60, 200} {
		result := solve(t, Model{Claims: law.Exponential{Mean: 1}, Rate: 5, Premiums: []float64{10}, Surplus: surplus}, Request{Periods: 60})
		assert.LessOrEqual(t, result.Ever.Value, result.Lundberg.Value)
		for _, date := range result.Dates {
			assert.LessOrEqual(t, date.Ruin.Value, result.Ever.Value)
		}
	}
}
