package compound

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func parse(t *testing.T, text string) law.Law {
	claims, err := law.Parse(text, nil)
	require.NoError(t, err)
	return claims
}

func total(t *testing.T, claims string, expected, dispersion float64) *Total {
	sum, err := New(parse(t, claims), expected, dispersion)
	require.NoError(t, err)
	return sum
}

func logCountMass(n, expected, dispersion float64) float64 {
	if dispersion == 1 {
		return distuv.Poisson{Lambda: expected}.LogProb(n)
	}
	logGamma := func(x float64) float64 { value, _ := math.Lgamma(x); return value }
	size := expected / (dispersion - 1)
	return logGamma(n+size) - logGamma(size) - logGamma(n+1) - size*math.Log(dispersion) + n*math.Log1p(-1/dispersion)
}

// gammaTotal gives P(S > x) and E[S; S > x] for gamma claims of scale 1, whose sums are gamma.
func gammaTotal(x, shape, expected, dispersion float64) (survival, beyond float64) {
	reach := 9*math.Sqrt(expected*dispersion) + 30*dispersion
	for n := max(math.Floor(expected-reach), 1); n < expected+reach; n++ {
		mass := math.Exp(logCountMass(n, expected, dispersion))
		survival += mass * mathext.GammaIncRegComp(n*shape, x)
		beyond += mass * n * shape * mathext.GammaIncRegComp(n*shape+1, x)
	}
	return survival, beyond
}

func TestErrorsCoverTheGammaSeries(t *testing.T) {
	for _, c := range []struct{ shape, expected, dispersion float64 }{
		{1, 0.01, 1}, {0.3, 0.5, 1}, {2, 5, 1}, {2, 30, 1}, {0.1, 100, 1}, {1, 1000, 1}, {1, 1e6, 1},
		{2, 20, 4}, {1, 1000, 20}, {1, 3, 30}, {1e4, 50, 1}, {1e4, 3000, 1},
	} {
		sum := total(t, fmt.Sprintf("gamma:shape=%v,scale=1", c.shape), c.expected, c.dispersion)
		for points, tolerance := range map[int]float64{1 << 10: 5e-3, 1 << 13: 5e-4} {
			for _, p := range []float64{0.5, 0.995, 0.99999} {
				tail := TailAt(sum, p, points)
				if p <= sum.Zero() {
					assert.Zero(t, tail.Amount.Value)
					continue
				}
				amount, slack := tail.Amount.Value, tail.Amount.Error
				over, _ := gammaTotal(amount-slack, c.shape, c.expected, c.dispersion)
				under, _ := gammaTotal(amount+slack, c.shape, c.expected, c.dispersion)
				assert.True(t, under <= 1-p && 1-p <= over, "%v at %v on %d: %v", c, p, points, tail)
				survival, beyond := gammaTotal(amount, c.shape, c.expected, c.dispersion)
				assert.InDelta(t, amount+(beyond-amount*survival)/(1-p), tail.Mean.Value, tail.Mean.Error, "%v at %v on %d", c, p, points)
				assert.Less(t, slack, tolerance*amount, "%v at %v on %d", c, p, points)
			}
		}
	}
}

func TestLatticeClaimsMatchPanjer(t *testing.T) {
	claim := []float64{0.2, 0.4, 0, 0.3, 0, 0, 0, 0.1}
	for _, c := range []struct{ expected, dispersion float64 }{{0.05, 1}, {8, 1}, {8, 3}, {400, 1}} {
		sum := total(t, "table:values=0/0.1/0.3/0.7,weights=2/4/3/1", c.expected, c.dispersion)
		require.InEpsilon(t, 0.1, sum.Span(), 1e-14)
		l, err := sum.Lattice(0.1, sum.Reach(1e-4))
		require.NoError(t, err)
		require.True(t, l.Exact)
		a := 1 - 1/c.dispersion
		b := c.expected/c.dispersion - a
		first := int(math.Round(l.Origin / l.Step))
		masses := []float64{math.Exp(-0.8 * c.expected)}
		if c.dispersion > 1 {
			masses[0] = math.Pow(1+0.8*(c.dispersion-1), -c.expected/(c.dispersion-1))
		}
		for k := 1; k < first+len(l.Masses); k++ {
			mass := 0.0
			for j := 1; j <= min(k, len(claim)-1); j++ {
				mass += (a + b*float64(j)/float64(k)) * claim[j] * masses[k-j]
			}
			masses = append(masses, mass/(1-a*claim[0]))
		}
		assert.InDeltaSlice(t, masses[first:], l.Masses, 1e-11, c)
	}
}

func TestLatticeKeepsTheMoments(t *testing.T) {
	for _, expected := range []float64{0.1, 10, 1000, 1e6} {
		sum := total(t, "lognormal:meanlog=0,sdlog=1,limit=20", expected, 1)
		top := sum.Reach(1e-14)
		l, err := sum.Lattice((top-sum.Floor())/4000, top)
		require.NoError(t, err)
		var mean, variance float64
		for k, mass := range l.Masses {
			gap := l.Origin + float64(k)*l.Step - sum.Mean()
			mean, variance = mean+mass*gap, variance+mass*gap*gap
		}
		assert.InDelta(t, 0, mean, 1e-6*math.Sqrt(variance), expected)
		assert.InEpsilon(t, sum.Variance(), variance, 1e-3, expected)
		assert.GreaterOrEqual(t, l.Masses[0]+1e-12, sum.Zero())
		assert.InDelta(t, 0.01, l.Survival(l.Quantile(0.99)), 1e-8)
	}
}

func TestCumulantOfExponentialClaims(t *testing.T) {
	value, slope := total(t, "weibull:shape=1,scale=2", 10, 1).Cumulant(0.1)
	assert.InEpsilon(t, 10*(1/0.8-1), value, 1e-8)
	assert.InEpsilon(t, 20/0.64, slope, 1e-8)
	value, _ = total(t, "exponential:mean=2", 10, 3).Cumulant(0.1)
	assert.InEpsilon(t, -5*math.Log(0.5), value, 1e-8)
	value, _ = total(t, "exponential:mean=2", 10, 3).Cumulant(0.2)
	assert.True(t, math.IsInf(value, 1))
}

func TestHeavyTailsMatchSimulation(t *testing.T) {
	const years = 20_000
	for _, claims := range []string{
		"pareto:shape=0.6,scale=1", "pareto:shape=1.5,scale=1", "pareto:shape=0.9,scale=1,limit=300",
		"spliced:threshold=5,shape=0.5,scale=3,tail=0.1,values=1/2.5/4.1,weights=3/2/1",
	} {
		random := rand.New(rand.NewPCG(1, 2))
		sum, totals := total(t, claims, 40, 1), make([]float64, years)
		for i := range totals {
			for range int(distuv.Poisson{Lambda: 40, Src: random}.Rand()) {
				totals[i] += law.Sample(sum.claims, random)
			}
		}
		slices.Sort(totals)
		for _, p := range []float64{0.05, 0.5, 0.995} {
			under, _ := slices.BinarySearch(totals, TailAt(sum, p, 1<<10).Amount.Value)
			assert.InDelta(t, p, float64(under)/years, 4*math.Sqrt(p*(1-p)/years), claims)
		}
	}
}

// A million claims with F̄(x) ~ x^−½ sum to Lévy's law, where P(S ≤ x) = erfc(λ√(π/4x)).
func TestNoMeanTendsToTheStableLaw(t *testing.T) {
	for _, p := range []float64{0.1, 0.5, 0.995} {
		tail := TailAt(total(t, "pareto:shape=0.5,scale=1", 1e6, 1), p, 1<<12)
		assert.InEpsilon(t, math.Pi/4*math.Pow(1e6/math.Erfcinv(p), 2), tail.Amount.Value, 1e-4)
		assert.True(t, math.IsInf(tail.Mean.Value, 1))
	}
}

func TestQuickErrorsCoverAFineLattice(t *testing.T) {
	for _, text := range append(law.Examples(), "pareto:shape=1.1,scale=1", "lognormal:meanlog=0,sdlog=3", "exponential:mean=5,limit=1",
		"table:values=1/1.4142135623/100.7,weights=5/5/0.1", "spliced:threshold=5,shape=1.2,scale=3,tail=0.1,values=1/2.5,weights=3/2") {
		claims, err := law.Parse(text, func(string) ([]float64, error) { return nil, errUnresolved })
		if err != nil {
			continue // A law that is read from a file.
		}
		for _, expected := range []float64{0.02, 2, 50, 2000, 1e6} {
			sum, err := New(claims, expected, 1)
			require.NoError(t, err)
			quick, fine := TailAt(sum, 0.995, 1<<10), TailAt(sum, 0.995, 1<<13)
			assert.InDelta(t, fine.Amount.Value, quick.Amount.Value, quick.Amount.Error+1e-12*fine.Amount.Value, "%s at %v", text, expected)
			assert.Less(t, quick.Amount.Error, 0.015*fine.Amount.Value, "%s at %v", text, expected)
			if !math.IsInf(fine.Mean.Value, 1) {
				assert.InDelta(t, fine.Mean.Value, quick.Mean.Value, quick.Mean.Error, "%s at %v", text, expected)
			}
		}
	}
}

func TestPoliciesMatchDirectConvolution(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	table := parse(t, "table:values=1/3,weights=1/1")
	policies, want := []Policy{}, []float64{1}
	for i := range 300 {
		p := Policy{Probability: min(1.1*math.Pow(random.Float64(), 2), 1), Count: float64(1 + i%3), Amount: float64(1 + random.IntN(9))}
		pays := []float64{p.Amount, p.Amount}
		if i%4 == 0 {
			p.Claims, pays = table, []float64{1, 3}
		}
		policies = append(policies, p)
		for range int(p.Count) {
			next := make([]float64, len(want)+9)
			for k, mass := range want {
				next[k] += mass * (1 - p.Probability)
				for _, amount := range pays {
					next[k+int(amount)] += mass * p.Probability / 2
				}
			}
			want = next
		}
		if i == 0 || i == 5 || i == 299 {
			sum, err := NewIndividual(policies)
			require.NoError(t, err)
			l, err := sum.Lattice(1, min(sum.Reach(1e-3), float64(len(want)-1)))
			require.NoError(t, err)
			assert.InDeltaSlice(t, want[int(l.Origin):][:len(l.Masses)], l.Masses, 1e-10, i)
			variance := 0.0
			for k, mass := range want {
				variance += mass * math.Pow(float64(k)-sum.Mean(), 2)
			}
			assert.InEpsilon(t, variance, sum.Variance(), 1e-10)
		}
	}
}

func TestManyPoliciesMatchTheBinomial(t *testing.T) {
	for _, q := range []float64{1e-5, 0.01, 0.5} {
		// One odd policy, too unlikely to count, takes the amounts off any lattice.
		policies := append(slices.Repeat([]Policy{{Probability: q, Count: 1, Amount: math.Pi}}, 20_000), Policy{Probability: 1e-12, Count: 1, Amount: math.E})
		sum, err := NewIndividual(policies)
		require.NoError(t, err)
		claims := 0.0
		for (distuv.Binomial{N: 20_000, P: q}).CDF(claims) < 0.995 {
			claims++
		}
		// The error must hold even on a lattice wider than a claim, and be small on the one that the command uses.
		rough, fine := TailAt(sum, 0.995, 1<<10).Amount, TailAt(sum, 0.995, 1<<15).Amount
		assert.InDelta(t, claims*math.Pi, rough.Value, rough.Error, q)
		assert.InDelta(t, claims*math.Pi, fine.Value, fine.Error, q)
		assert.Less(t, fine.Error, 0.002*fine.Value, q)
	}
}
