package engine

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// Every engine meets a light tail, a heavy one and a book that makes a loss.
func TestEveryEngineKeepsTheContract(t *testing.T) {
	waits := law.Gamma{Shape: 2, Scale: 0.025}
	kinds := map[string]model.Model{
		"classical": {}, "exponential waits": {Waits: law.Exponential{Mean: 0.05}}, "renewal": {Waits: waits},
		"interest": {Interest: 0.05}, "renewal and interest": {Waits: waits, Interest: 0.05},
	}
	books := map[string]model.Model{
		"light": {Claims: law.Gamma{Shape: 2, Scale: 5}, Premium: 240},
		"heavy": {Claims: law.Lognormal{MeanLog: 1.8, SdLog: 1}, Premium: 250},
		"loss":  {Claims: law.Exponential{Mean: 10}, Premium: 190},
	}
	for kind, m := range kinds {
		for name, book := range books {
			m.Claims, m.Premium, m.Rate, m.Surplus = book.Claims, book.Premium, 20, 120
			t.Run(kind+"/"+name, func(m model.Model) func(*testing.T) {
				return func(t *testing.T) { t.Parallel(); keepsTheContract(t, m) }
			}(m))
		}
	}
}

func keepsTheContract(t *testing.T, m model.Model) {
	const target = 0.02
	request := Request{Horizons: []float64{0.5, 2}, Target: target, Band: &Band{-20, 10}, LongerThan: 0.1, ByClaim: 5, Rough: true}
	solution, err := Solve(m, request)
	require.NoError(t, err)
	ask := func(key string, surplus, years float64) Answer {
		return solution.Figure(key, Point{Surplus: surplus, Years: years})
	}
	// A simulated error is one standard error.
	atMost := func(low, high Answer, what string) {
		t.Helper()
		assert.LessOrEqual(t, low.Value, high.Value+4*(low.Error+high.Error)+1e-12, what)
	}
	for _, entry := range figure.Catalogue {
		for _, years := range []float64{2, Ever} {
			if entry.Scope != figure.Horizons && years != Ever {
				continue
			}
			switch answer := ask(entry.Key, 40, years); {
			case For(m).Lacks(entry.Key, years != Ever) != "":
				assert.True(t, math.IsNaN(answer.Value) && answer.Reason != "", "%s is not declared", entry.Key)
			case figure.IfFinite(answer.Value+answer.Error) == nil:
				assert.NotEmpty(t, answer.Reason, entry.Key)
			case entry.Unit == figure.Chance:
				assert.True(t, answer.Value >= 0 && answer.Value <= 1, "%s is %v", entry.Key, answer.Value)
			}
		}
	}
	horizons := []float64{0.5, 2, Ever}
	for i, years := range horizons {
		for _, surplus := range []float64{40, 120} {
			ruin := ask("ruin", surplus, years)
			require.False(t, math.IsNaN(ruin.Value), ruin.Reason)
			atMost(ruin, ask("ruin", surplus/3, years), "ruin falls with the surplus")
			if i > 0 {
				atMost(ask("ruin", surplus, horizons[i-1]), ruin, "ruin rises with the horizon")
			}
			for _, key := range []string{"lundberg_bound", "refined_bound", "interest.bound1", "interest.bound2"} {
				if bound := ask(key, surplus, Ever); !math.IsNaN(bound.Value) {
					atMost(ruin, bound, key)
				}
			}
		}
		capital := ask("capital_needed", m.Surplus, years)
		if math.IsInf(capital.Value, 1) {
			assert.Equal(t, 1.0, ask("ruin", m.Surplus, years).Value, "only certain ruin needs infinite capital")
			continue
		}
		m.Surplus = capital.Value
		richer, err := Solve(m, request)
		require.NoError(t, err)
		back := richer.Figure("ruin", Point{Surplus: capital.Value, Years: years})
		assert.InDelta(t, target, back.Value, 6*back.Error+1e-3*target, "the capital needed within %v gives the target back", years)
		m.Surplus = 120
	}
}
