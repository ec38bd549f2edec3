package periods

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func TestCapitalUnderSteepInflationAgainstSimulation(t *testing.T) {
	const paths, target = 30_000, 0.05
	exponential, steep := law.Exponential{Mean: 1}, law.Beta{Shape1: 10, Shape2: 20, Max: 1}
	for name, c := range map[string]struct {
		Model
		periods int
	}{
		"uncertain rate": {Model{Claims: exponential, Premiums: []float64{1}, InflationLaw: steep}, 22},
		"fixed rate":     {Model{Claims: exponential, Rate: 2, Premiums: []float64{3, 2.2}, Inflation: 1}, 30},
		"heavy tail":     {Model{Claims: law.Pareto{Shape: 1.5, Scale: 1}, Premiums: []float64{2.5}, Inflation: 0.4}, 40},
		"lattice":        {Model{Claims: parse(t, "table:values=0/1/4,weights=12/5/3"), Premiums: []float64{1}, Inflation: 0.3}, 40},
		"two rates":      {Model{Claims: exponential, Premiums: []float64{0.8}, InflationLaw: parse(t, "table:values=0/0.5,weights=9/1")}, 30},
	} {
		t.Run(name, func(t *testing.T) {
			capital := solve(t, c.Model, Request{Periods: c.periods, Target: target}).Capital
			require.Empty(t, capital.Reason)
			assert.Less(t, capital.Error, 0.02*capital.Value)
			c.Surplus = capital.Value
			assert.InDelta(t, target, simulate(c.Model, c.periods, paths), 4*math.Sqrt(target/paths))
		})
	}
}

// The sum of half a million claims is very near the gamma law with its mean and variance.
func TestCapitalOfALargeBookUnderSteepInflation(t *testing.T) {
	request := Request{Periods: 40, Target: 0.005}
	large := solve(t, Model{Claims: law.Exponential{Mean: 1}, Rate: 5e5, Premiums: []float64{5e5}, Inflation: 0.5}, request).Capital
	normal := solve(t, Model{Claims: law.Gamma{Shape: 2.5e5, Scale: 2}, Premiums: []float64{5e5}, Inflation: 0.5}, request).Capital
	assert.InEpsilon(t, normal.Value, large.Value, 3e-3)
}

func TestCapitalOfNarrowTotalsUnderAnUncertainRate(t *testing.T) {
	const periods, paths, target = 22, 200_000, 0.005
	model := Model{Claims: law.Gamma{Shape: 100, Scale: 0.1}, Premiums: []float64{10}, Surplus: 100, InflationLaw: law.Beta{Shape1: 10, Shape2: 20, Max: 1}}
	capital := solve(t, model, Request{Periods: periods, Target: target}).Capital
	random, ruined := rand.NewPCG(4, 5), 0.0
	rate, total := distuv.Beta{Alpha: 10, Beta: 20, Src: random}, distuv.Gamma{Alpha: 100, Beta: 10, Src: random}
	for range paths {
		surplus, growth := capital.Value, 1+rate.Rand()
		for n := 0; n < periods && surplus >= 0; n++ {
			surplus = surplus/growth + 10 - total.Rand()
		}
		if surplus < 0 {
			ruined++
		}
	}
	assert.InDelta(t, target, ruined/paths, 3*math.Sqrt(target/paths))
}

func TestCapitalBeyondAllAmountsSaysSo(t *testing.T) {
	result := solve(t, Model{Claims: law.Exponential{Mean: 1}, Premiums: []float64{1}, Inflation: 9}, Request{Periods: 60, Target: 0.005})
	assert.Contains(t, result.Capital.Reason, "prices rise so far")
}
