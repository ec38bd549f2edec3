package classical

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func listOf(o figure.Outlook) figures { return figures{o.Ruin, o.TimeBelow, o.RecoveryCost} }

// simulate follows one path, claim by claim.
func simulate(s *Solver, surplus, years float64, random *rand.Rand) (path [measures]float64) {
	for left := years; left > 0; surplus -= law.Sample(s.claims, random) {
		wait := min(random.ExpFloat64()/s.rate, left)
		if surplus < 0 {
			below := min(wait, -surplus/s.premium)
			path[ruin] = 1
			path[timeBelow] += below
			path[recoveryCost] -= below * (surplus + s.premium*below/2)
		}
		surplus, left = surplus+s.premium*wait, left-wait
	}
	return path
}

func TestAgreesWithSimulatedPaths(t *testing.T) {
	const paths = 20_000
	random := rand.New(rand.NewPCG(2, 2))
	for _, text := range []string{
		"exponential:mean=1", "weibull:shape=0.6,scale=0.7", "weibull:shape=3,scale=1", "lognormal:meanlog=-0.5,sdlog=1",
		"pareto:shape=4,scale=3", "pareto:shape=0.8,scale=0.3", "table:values=0/0.7/1/3.14,weights=1/4/2/1",
	} {
		for _, c := range []struct{ premium, surplus float64 }{{5, 2}, {2, 3}, {0, 5.05}, {6, -2}, {5, 0}} {
			s := solverFor(t, text, 4, c.premium)
			var samples [measures][]float64
			for range paths {
				for m, value := range simulate(s, c.surplus, 1.5, random) {
					samples[m] = append(samples[m], value)
				}
			}
			for m, figure := range listOf(s.Within(c.surplus, 1.5)) {
				if m == recoveryCost && math.IsInf(s.mean, 1) {
					assert.True(t, math.IsInf(figure.Value, 1))
					continue
				}
				mean, sd := stat.MeanStdDev(samples[m], nil)
				assert.InDelta(t, mean, figure.Value, 4*sd/math.Sqrt(paths)+1e-9, "%s %v measure %d", text, c, m)
			}
		}
	}
}

// randomLaw gives a function of the money unit.
func randomLaw(t *testing.T, random *rand.Rand) func(unit float64) law.Law {
	shape := logUniform(random, 0.4, 6)
	values := make([]float64, 300)
	for i := range values {
		values[i] = math.Exp(random.NormFloat64())
	}
	// The text takes the unit, and then these multiples of it.
	spelt := func(text string, multiples ...float64) func(float64) law.Law {
		return func(unit float64) law.Law {
			amounts := []any{unit}
			for _, multiple := range multiples {
				amounts = append(amounts, multiple*unit)
			}
			claims, err := law.Parse(fmt.Sprintf(text, amounts...), nil)
			require.NoError(t, err)
			return claims
		}
	}
	laws := []func(float64) law.Law{
		func(unit float64) law.Law { return law.Gamma{Shape: shape * shape, Scale: unit} },
		func(unit float64) law.Law { return law.Weibull{Shape: shape, Scale: unit} },
		func(unit float64) law.Law { return law.Lognormal{MeanLog: math.Log(unit), SdLog: 1 / shape} },
		func(unit float64) law.Law { return law.Pareto{Shape: 2 * shape, Scale: unit} },
		func(unit float64) law.Law {
			for i := range values {
				values[i] *= unit
			}
			table, _ := law.NewEmpirical(values)
			return table
		},
		spelt("exponential:mean=%v"),
		spelt("halfnormal:scale=%v"),
		spelt("mixexp:weights=0.9/0.1,means=%v/%v", 5*shape),
		spelt(fmt.Sprintf("burr:shape1=%v,shape2=2.5,scale=%%v", shape)),
		spelt(fmt.Sprintf("loggamma:shapelog=2,ratelog=%v,min=%%v", 1+shape)),
		spelt(fmt.Sprintf("benktander1:alpha=%v,beta=0.25,min=%%v", shape)),
		spelt(fmt.Sprintf("benktander2:alpha=%v,beta=0.7,min=%%v", shape)),
		spelt("table:values=%v/%v/%v,weights=6/3/1", 2, 5),
		spelt("pareto:shape=1.2,scale=%v,above=%v,limit=%v", 0.2, 3*shape),
		spelt("spliced:threshold=%v,shape=0.3,scale=%v,tail=0.1,values=%v/%v,weights=2/1", shape, 0.13, 0.71),
	}
	return laws[random.IntN(len(laws))]
}

// Other units change every rounding error, so the two results also test each other's error estimates.
func TestRandomModels(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		inUnit := randomLaw(t, random)
		claims, rate, years := inUnit(1), logUniform(random, 1, 1e6), logUniform(random, 0.05, 10)
		size := min(claims.Moment(1), 20*claims.Quantile(0.5))
		spread := size * math.Sqrt(rate)
		premium := max(rate*size+spread*(8*random.Float64()-3), 0)
		surplus := spread * (6*random.Float64() - 1)
		money, time := logUniform(random, 1e-3, 1e12), logUniform(random, 0.1, 10)
		what := fmt.Sprintf("seed %d: %.50s rate %g premium %g surplus %g years %g", seed, claims, rate, premium, surplus, years)

		s, err := NewSolver(claims, rate, premium)
		require.NoError(t, err)
		scaled, err := NewSolver(inUnit(money), rate/time, premium*money/time)
		require.NoError(t, err)
		promise := smooth
		if s.rough {
			promise = rough
		}
		base, ever := listOf(s.Within(surplus, years)), listOf(s.Ultimate(surplus))
		richer, longer := listOf(s.Within(surplus+spread/3, years)), listOf(s.Within(surplus, 1.5*years))
		other, otherEver := listOf(scaled.Within(surplus*money, years*time)), listOf(scaled.Ultimate(surplus*money))
		for m, unit := range [measures]float64{1, time, time * money} {
			for _, pair := range [][2]figure.Figure{{base[m], other[m]}, {ever[m], otherEver[m]}} {
				a, b := pair[0], pair[1]
				if math.IsInf(a.Value, 1) {
					assert.Equal(t, a, b, what)
					continue
				}
				assert.InDelta(t, a.Value, b.Value/unit, a.Error+b.Error/unit+1e-14*a.Value, "%s measure %d", what, m)
				absolute := promise.absolute * [measures]float64{1, 1, math.Abs(surplus) + s.typical}[m]
				assert.LessOrEqual(t, a.Error, absolute+promise.relative*a.Value, "%s measure %d", what, m)
			}
			for _, pair := range [][2]figure.Figure{{richer[m], base[m]}, {base[m], longer[m]}, {longer[m], ever[m]}} {
				assert.LessOrEqual(t, pair[0].Value-pair[0].Error, pair[1].Value+pair[1].Error, "%s measure %d", what, m)
			}
		}
		if claims.Decay() > 0 && s.drift > 0 {
			assert.LessOrEqual(t, ever[ruin].Value-ever[ruin].Error, s.LundbergBound(surplus).Value, what)
		}
	}
}
