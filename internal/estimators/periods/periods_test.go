package periods

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func parse(t testing.TB, text string) law.Law {
	parsed, err := law.Parse(text, nil)
	require.NoError(t, err)
	return parsed
}

func solve(t testing.TB, model Model, request Request) *Result {
	result, err := Solve(model, request)
	require.NoError(t, err)
	return result
}

// covers requires that a figure's error covers the true one, and is no more than allowed.
func covers(t *testing.T, want float64, got figure.Figure, allowed float64) {
	t.Helper()
	assert.InDelta(t, want, got.Value, got.Error+1e-13)
	assert.LessOrEqual(t, got.Error, allowed)
}

func TestGambler(t *testing.T) {
	model := Model{Claims: parse(t, "table:values=0/0.2,weights=0.6/0.4"), Premiums: []float64{0.1}, Surplus: 0.3, RuinAtZero: true}
	result := solve(t, model, Request{Periods: 3, Target: 0.005})
	covers(t, 0.064, result.Dates[2].Ruin, 1e-9)
	covers(t, 8.0/27, result.Ever, 1e-9)
	covers(t, 10*math.Log(1.5), result.Adjustment, 1e-7)
	covers(t, 1.4, result.CapitalEver, 0)
	covers(t, 0.4, result.Capital, 0)

	model.Surplus = 0 // From zero, ruin is the expected claim over the premium.
	covers(t, 0.8, solve(t, model, Request{Periods: 1}).Ever, 1e-9)
	model.Surplus, model.RuinAtZero = 0.3, false
	covers(t, math.Pow(2.0/3, 4), solve(t, model, Request{Periods: 1}).Ever, 1e-9)
}

// For exponential totals of mean 1, ruin first comes at date n with the chance (u + p)(u + np)ⁿ⁻²·exp(−u − np)/(n − 1)!,
// ruin ever is (1 − R)·exp(−Ru), and the deficit is exponential.
func TestExponentialTotals(t *testing.T) {
	for _, c := range [][2]float64{{1.2, 3}, {1.02, 40}, {4, 0}, {1.5, -1}, {0.7, 6}} {
		premium, surplus := c[0], c[1]
		result := solve(t, Model{Claims: law.Exponential{Mean: 1}, Premiums: []float64{premium}, Surplus: surplus},
			Request{Periods: 40, Target: 0.005, Deficits: []float64{2}})
		ruin := 0.0
		for i, date := range result.Dates {
			n := float64(i + 1)
			ruin += (surplus + premium) * math.Pow(surplus+n*premium, n-2) * math.Exp(-surplus-n*premium) / math.Gamma(n)
			covers(t, ruin, date.Ruin, 1e-5+1e-3*ruin)
		}
		covers(t, 1, result.Deficit.Mean, 0.02)
		covers(t, math.Exp(-2), result.Deficit.Tail[0], 1e-3)
		income := surplus + premium
		covers(t, income+math.Log((1+math.Exp(-income))/2), result.Dates[0].Quantiles[3], 0.1)
		if premium < 1 {
			assert.Equal(t, 1.0, result.Ever.Value)
			continue
		}
		r := result.Adjustment.Value
		assert.InDelta(t, 1-r, math.Exp(-r*premium), 1e-10)
		ever := (1 - r) * math.Exp(-r*surplus)
		covers(t, ever, result.Ever, 1e-5+1e-3*ever)
		capital := math.Log((1-r)/0.005) / r
		covers(t, capital, result.CapitalEver, 1e-3*(capital+1))
	}
}

func TestShorterPeriodsApproachTheClassicalFigure(t *testing.T) {
	for _, claims := range []law.Law{law.Gamma{Shape: 2, Scale: 5}, law.Pareto{Shape: 1.5, Scale: 5}} {
		solver, err := classical.NewSolver(claims, 20, 230)
		require.NoError(t, err)
		year, ever := solver.Within(30, 1).Ruin.Value, solver.Ultimate(30).Ruin.Value
		gap, gapEver := 1.0, 1.0
		for _, periods := range []int{4, 32, 256} {
			n := float64(periods)
			result := solve(t, Model{Claims: claims, Rate: 20 / n, Premiums: []float64{230 / n}, Surplus: 30}, Request{Periods: periods})
			next, nextEver := year-result.Dates[periods-1].Ruin.Value, ever-result.Ever.Value
			assert.True(t, next > 0 && next < gap/3 && nextEver > 0 && nextEver < gapEver/3, "%v, %d periods: %v, %v", claims, periods, next, nextEver)
			gap, gapEver = next, nextEver
		}
		assert.Less(t, max(gap, gapEver), 0.005)
	}
}

func TestLundbergBoundLiesAboveRuin(t *testing.T) {
	for _, text := range []string{"weibull:shape=1.5,scale=1", "table:values=0/1/4,weights=12/5/3", "pareto:shape=2,scale=1,limit=9"} {
		for _, premiums := range [][]float64{{1.25}, {0, 0.5, 3, 1.25}} {
			for _, rate := range []float64{0, 1} {
				result := solve(t, Model{Claims: parse(t, text), Rate: rate, Premiums: premiums, Surplus: 5}, Request{Periods: 8})
				assert.Greater(t, result.Lundberg.Value, result.Ever.Value, text)
				assert.Greater(t, result.Ever.Value, result.Dates[7].Ruin.Value, text)
			}
		}
	}
}

// simulate gives the share of paths ruined within so many periods.
func simulate(model Model, periods, paths int) float64 {
	random, ruined := rand.New(rand.NewPCG(4, 5)), 0
	for range paths {
		surplus, prices, rate := model.Surplus, 1.0, model.Inflation
		if model.InflationLaw != nil {
			rate = law.Sample(model.InflationLaw, random)
		}
		for n := range periods {
			count, result := 1.0, model.Premium(n)
			if model.Rate > 0 {
				count = distuv.Poisson{Lambda: model.Rate, Src: random}.Rand()
			}
			for range int(count) {
				result -= law.Sample(model.Claims, random)
			}
			prices *= 1 + rate
			if surplus += prices * result; surplus < 0 || surplus == 0 && model.RuinAtZero {
				ruined++
				break
			}
		}
	}
	return float64(ruined) / float64(paths)
}

func near(t *testing.T, simulated float64, got figure.Figure, paths int) {
	t.Helper()
	assert.InDelta(t, simulated, got.Value, 4*math.Sqrt(simulated*(1-simulated)/float64(paths)))
	assert.Less(t, got.Error, 1e-3)
}

func TestAgainstSimulation(t *testing.T) {
	const periods, paths = 8, 40_000
	table, smooth := parse(t, "table:values=0/1/4,weights=12/5/3"), law.Exponential{Mean: 1}
	for name, model := range map[string]Model{
		"no mean":          {Claims: law.Pareto{Shape: 0.8, Scale: 1}, Rate: 2, Premiums: []float64{30, 10}, Surplus: 40},
		"below zero":       {Claims: smooth, Rate: 3, Premiums: []float64{9, 2.5}, Surplus: -2},
		"ties at the cap":  {Claims: parse(t, "exponential:mean=3,limit=4"), Premiums: []float64{3}, Surplus: 1},
		"ties ruin":        {Claims: parse(t, "exponential:mean=3,limit=4"), Premiums: []float64{3}, Surplus: 1, RuinAtZero: true},
		"nothing at all":   {Claims: smooth, Rate: 0.1, Premiums: []float64{0}},
		"off the lattice":  {Claims: table, Rate: 2, Premiums: []float64{math.Sqrt(3)}, Surplus: 2.5},
		"inflated lattice": {Claims: table, Premiums: []float64{1}, Inflation: 0.1},
		"falling prices":   {Claims: smooth, Premiums: []float64{0.9}, Surplus: 2, Inflation: -0.2},
		"uncertain rate":   {Claims: smooth, Premiums: []float64{1.1}, Surplus: 4, InflationLaw: law.Beta{Shape1: 0.5, Shape2: 2, Max: 0.8}},
	} {
		t.Run(name, func(t *testing.T) {
			result := solve(t, model, Request{Periods: periods, Target: 0.1})
			near(t, simulate(model, periods, paths), result.Dates[periods-1].Ruin, paths)
			if model.Inflation < 0 {
				near(t, simulate(model, 60, paths), result.Ever, paths)
			}

			// The capital comes from the backward recursion, and the forward one must agree.
			margin := result.Capital.Error + 1e-6
			model.Surplus = result.Capital.Value + margin
			enough := solve(t, model, Request{Periods: periods}).Dates[periods-1].Ruin
			model.Surplus = result.Capital.Value - margin
			short := solve(t, model, Request{Periods: periods}).Dates[periods-1].Ruin
			assert.LessOrEqual(t, enough.Value-enough.Error, 0.1)
			assert.GreaterOrEqual(t, short.Value+short.Error, 0.1)
		})
	}
}

func TestRuinEverUnderInflation(t *testing.T) {
	model, request := Model{Claims: parse(t, "table:values=0/2,weights=3/2"), Premiums: []float64{1}, Surplus: 2}, Request{Periods: 3, Target: 0.005}
	model.Inflation = 0.01
	result := solve(t, model, request)
	assert.Equal(t, figure.Figure{Value: 1, Reason: whyInflated}, result.Ever)
	assert.True(t, math.IsInf(result.CapitalEver.Value, 1))

	model.Premiums = []float64{2} // No period can make a loss.
	assert.InDelta(t, 0, solve(t, model, request).Ever.Value, 1e-12)
	model.Premiums, model.Surplus = []float64{0, 2}, 1
	assert.InDelta(t, 0.4, solve(t, model, request).Ever.Value, 1e-12)

	model = Model{Claims: model.Claims, Premiums: []float64{1}, Surplus: 2, InflationLaw: parse(t, "table:values=0/0.05,weights=3/1")}
	covers(t, 0.25+0.75*8/27, solve(t, model, request).Ever, 1e-9)
}

// A million exponential claims are all but normal, and the first term of Edgeworth's series covers the rest.
func TestAMillionClaims(t *testing.T) {
	const rate, z = 1e6, 2.0
	deviation := math.Sqrt(2 * rate)
	result := solve(t, Model{Claims: law.Exponential{Mean: 1}, Rate: rate, Premiums: []float64{rate + deviation/2}, Surplus: (z - 0.5) * deviation},
		Request{Periods: 20})
	want := distuv.UnitNormal.Survival(z) + distuv.UnitNormal.Prob(z)*(z*z-1)/(2*deviation)
	assert.InDelta(t, want, result.Dates[0].Ruin.Value, 2e-6)
}
