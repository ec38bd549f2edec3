package engine

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

func TestANegativePremiumAgreesWithSimulatedPaths(t *testing.T) {
	const paths, target = 20_000, 0.05
	random := rand.New(rand.NewPCG(3, 4))
	for _, m := range []model.Model{
		{Claims: law.Exponential{Mean: 10}, Rate: 20, Premium: -50, Surplus: 300},
		{Claims: law.Lognormal{MeanLog: 1.8, SdLog: 1}, Rate: 2, Premium: -100, Surplus: 60},
		{Claims: law.Exponential{Mean: 1}, Rate: 200, Premium: -1, Surplus: 70},
		{Claims: law.Exponential{Mean: 10}, Rate: 5, Premium: -50, Surplus: -20},
	} {
		solution, err := Solve(m, Request{Target: target})
		require.NoError(t, err)
		ask := func(key string, years float64) float64 {
			return solution.Figure(key, Point{Surplus: m.Surplus, Years: years}).Value
		}
		capital := ask("capital_needed", 1)
		var ruined, below, cost, breached float64
		for range paths {
			level := m.Surplus
			for now := 0.0; now < 1; {
				wait := random.ExpFloat64() / m.Rate
				end := level + m.Premium*min(wait, 1-now)
				from, to := min(level, 0), min(end, 0)
				below, cost = below+(to-from)/m.Premium, cost-(to*to-from*from)/(2*m.Premium)
				if now, level = now+wait, end; now < 1 {
					level -= law.Sample(m.Claims, random)
				}
			}
			if level < 0 {
				ruined++
			}
			if level-m.Surplus+capital < 0 {
				breached++
			}
		}
		assert.InDelta(t, ruined/paths, ask("ruin", 1), 0.01)
		assert.InDelta(t, below/paths, ask("time_below", 1), 0.003)
		assert.InEpsilon(t, cost/paths, ask("recovery_cost", 1), 0.08)
		assert.InDelta(t, target, breached/paths, 0.006)
		assert.Equal(t, []float64{1, math.Inf(1)}, []float64{ask("ruin", Ever), ask("capital_needed", Ever)})
	}
}
