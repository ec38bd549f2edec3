package scenario_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

var exponentialTen = law.Exponential{Mean: 10}

func TestRuinCurvesMeetTheClosedFormAndTheAssessment(t *testing.T) {
	a := typed(t, exponentialBook)
	c := scenario.Draw(a, nil)
	by := c.ByCapital
	for i, surplus := range by.Surplus {
		assert.InEpsilon(t, exponentialRuin(surplus, 20, 10, 250), *by.Ultimate.Ruin[i], 1e-5)
		assert.InEpsilon(t, math.Exp(-0.02*surplus), *by.Ultimate.Lundberg[i], 1e-9)
		assert.InDelta(t, *by.Horizons[0].Ruin[i], *by.Horizons[0].DeVylder[i], 1e-7, "De Vylder is exact for these claims")
	}
	assert.Greater(t, slices.Max(by.Surplus), *a.Ultimate.CapitalNeeded)
	assert.InDelta(t, *a.Horizons[0].Ruin, *by.Horizons[0].Ruin[slices.Index(by.Surplus, 100)], 1e-7)
	assert.InDelta(t, *a.Horizons[0].Ruin, *c.ByHorizon.Ruin[slices.Index(c.ByHorizon.Years, 1)], 1e-7)
	sooner := typed(t, fmt.Sprintf(`%s, "horizon": [%v]`, exponentialBook, c.ByHorizon.Years[5]))
	assert.InDelta(t, *sooner.Horizons[0].Ruin, *c.ByHorizon.Ruin[5], 1e-7)
}

func TestCurvesOfTheOtherModelsAreTheirOwn(t *testing.T) {
	for _, model := range []model.Model{{Rate: 20, Interest: 0.1}, {Waits: law.Gamma{Shape: 2, Scale: 0.025}}} {
		model.Claims, model.Premium, model.Surplus = exponentialTen, 250, 100
		a, err := estimators.Calc(model, engine.Request{})
		require.NoError(t, err)
		c := scenario.Draw(stored(t, a), nil)
		model.Surplus = c.ByCapital.Surplus[2]
		poorer, err := estimators.Calc(model, engine.Request{})
		require.NoError(t, err)
		assert.InEpsilon(t, *poorer.Ultimate.Ruin, *c.ByCapital.Ultimate.Ruin[2], 1e-3)
		assert.Nil(t, c.ByCapital.Ultimate.DeVylder[2])
		assert.NotEmpty(t, c.Notes["by_capital.ultimate.de_vylder"])
		assert.NotEmpty(t, c.Notes["fan"])
	}
}

func TestTheFanHoldsItsShareOfSimulatedPaths(t *testing.T) {
	const paths = 20_000
	for claims, rate := range map[string]float64{"gamma:shape=1,scale=10": 30, "pareto:shape=0.9,scale=1": 20, "pareto:shape=2,scale=10,limit=40": 0.7} {
		sizes, err := law.Parse(claims, nil)
		require.NoError(t, err)
		fan := scenario.Draw(typed(t, fmt.Sprintf(`"claims": %q, "rate": %v, "premium": 400, "surplus": 50`, claims, rate)), nil).Fan
		random := rand.New(rand.NewPCG(5, 6))
		totals := make([]float64, paths)
		for j := 1; j < len(fan.Years); j++ {
			for path := range totals {
				for at := fan.Years[j-1] + random.ExpFloat64()/rate; at < fan.Years[j]; at += random.ExpFloat64() / rate {
					totals[path] += law.Sample(sizes, random)
				}
			}
			sorted := slices.Sorted(slices.Values(totals))
			for _, q := range fan.Quantiles {
				require.NotNil(t, q.Surplus[j], "%s at %v years, %v", claims, fan.Years[j], q.Probability)
				// The quantile lies between the order statistics four standard errors either side, to a chart's 1%.
				rank, spread := paths*(1-q.Probability), 4*math.Sqrt(paths*q.Probability*(1-q.Probability))
				total := 50 + 400*fan.Years[j] - *q.Surplus[j]
				assert.GreaterOrEqual(t, total+1e-9, 0.99*sorted[int(rank-spread)], "%s at %v years, %v", claims, fan.Years[j], q.Probability)
				assert.LessOrEqual(t, total-1e-9, 1.01*sorted[int(rank+spread)], "%s at %v years, %v", claims, fan.Years[j], q.Probability)
			}
		}
	}
}

func TestTheFanOfAHugeBookIsNormal(t *testing.T) {
	fan := scenario.Draw(typed(t, `"claims": "exponential:mean=10", "rate": 1e8, "premium": 1.001e9, "surplus": 0`), nil).Fan
	deviation := math.Sqrt(1e8 * 200)
	for _, q := range fan.Quantiles {
		assert.InDelta(t, 1e6+deviation*math.Sqrt2*math.Erfinv(2*q.Probability-1), *q.Surplus[len(q.Surplus)-1], 0.01*deviation)
	}
}

func TestTheObservedTailCountsTheClaimsExactly(t *testing.T) {
	for _, limit := range []float64{0, 20_000} {
		random, summary := rand.New(rand.NewPCG(7, 8)), fit.NewSummary(0, limit)
		amounts := make([]float64, 20_000)
		for i := range amounts {
			amounts[i] = math.Ceil(law.Sample(law.Lognormal{MeanLog: 7, SdLog: 1}, random))
			summary.Add(amounts[i])
		}
		slices.Sort(amounts)
		a := typed(t, `"claims": "lognormal:meanlog=7,sdlog=1", "rate": 20, "loading": 0.2, "surplus": 1e4`)
		tail := scenario.Draw(a, summary).Tail
		assert.LessOrEqual(t, len(tail.Observed.Amount), 121)
		for i, amount := range tail.Observed.Amount {
			assert.InDelta(t, 1-float64(sort.SearchFloat64s(amounts, amount))/20_000, tail.Observed.Share[i], 1e-12)
		}
		assert.Contains(t, []float64{limit, slices.Max(amounts)}, slices.Max(tail.Observed.Amount))
		require.NotEmpty(t, tail.Fitted.Amount)
		for i, amount := range tail.Fitted.Amount {
			assert.InEpsilon(t, math.Erfc((math.Log(amount)-7)/math.Sqrt2)/2, tail.Fitted.Share[i], 1e-9)
		}
	}
}

func TestCurvesWithoutAModelSayWhy(t *testing.T) {
	e := books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1}, 3, estimators.Options{})
	c := scenario.Draw(stored(t, estimators.Assess(e, estimators.Options{})), e.Claims)
	assert.Nil(t, c.ByCapital)
	assert.Len(t, c.Tail.Observed.Amount, 3)
	for _, path := range []string{"by_capital", "by_horizon", "forecast", "fan", "tail.fitted"} {
		assert.Contains(t, c.Notes[path], "too few claims")
	}
	assert.Len(t, scenario.Draw(nil, nil).Notes, 5)
}

func TestTheFanAllowsForOverdispersion(t *testing.T) {
	const rate, dispersion = 1e6, 9
	a, err := estimators.Calc(model.Model{Claims: law.Exponential{Mean: 1}, Rate: rate, Premium: rate, Surplus: 1e4, Dispersion: dispersion}, engine.Request{})
	require.NoError(t, err)
	fan := scenario.Draw(stored(t, a), nil).Fan
	lowest := fan.Quantiles[0].Surplus
	// Var S = EN·Var X + Var N·μ², and a book this large is normal.
	assert.InEpsilon(t, 2.5758*math.Sqrt(rate*(1+dispersion)), 1e4-*lowest[len(lowest)-1], 0.01)
}
