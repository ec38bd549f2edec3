package classical

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// An accuracy is what is promised: an error of at most absolute + relative × value.
type accuracy struct{ absolute, relative float64 }

var smooth, rough = accuracy{1e-7, 1e-5}, accuracy{1e-5, 1e-3}

// holds checks the promise, and that the figure's own error covers its true one.
func (a accuracy) holds(t *testing.T, want float64, got figure.Figure, what string) {
	t.Helper()
	assert.InDelta(t, want, got.Value, a.absolute+a.relative*want, what)
	covers(t, want, got, what)
}

func covers(t *testing.T, want float64, got figure.Figure, what string) {
	t.Helper()
	assert.InDelta(t, want, got.Value, got.Error+1e-11*want+1e-13, "error estimate of %s", what)
}

func solverFor(t testing.TB, text string, rate, premium float64) *Solver {
	claims, err := law.Parse(text, nil)
	require.NoError(t, err)
	solver, err := NewSolver(claims, rate, premium)
	require.NoError(t, err)
	return solver
}

func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}

// exponentialRuin is ψ(u,T) in closed form, for b = λμ/c < 1, v = u/μ and τ = cT/μ.
func exponentialRuin(b, v, tau float64) float64 {
	root := math.Sqrt(b)
	integrand := func(h float64) float64 {
		sin, cos := math.Sincos(h)
		return b * math.Exp(2*root*tau*cos-(1+b)*tau+v*(root*cos-1)) *
			(math.Cos(v*root*sin) - math.Cos(v*root*sin+2*h)) / (1 + b - 2*root*cos)
	}
	return b*math.Exp(-(1-b)*v) - quad.Fixed(integrand, 0, math.Pi, 600, nil, 0)/math.Pi
}

func TestExponentialClosedForm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		mean, rate, loading := logUniform(random, 1e-3, 1e12), logUniform(random, 1, 1e6), logUniform(random, 0.05, 30)
		v, tau, b := logUniform(random, 1e-3, 40), logUniform(random, 0.01, 300), 1/(1+loading)
		premium := rate * mean / b
		// A gamma law of shape 1 goes through the cells, and the exponential through its own formula.
		for _, text := range []string{"exponential:mean=%v", "gamma:shape=1,scale=%v"} {
			s := solverFor(t, fmt.Sprintf(text, mean), rate, premium)
			what := fmt.Sprint(s.claims, rate, loading, v, tau)
			smooth.holds(t, exponentialRuin(b, v, tau), s.Within(v*mean, tau*mean/premium).Ruin, what)
			r, ever := (1-b)/mean, s.Ultimate(v*mean)
			psi := b * math.Exp(-r*v*mean)
			smooth.holds(t, psi, ever.Ruin, what)
			smooth.holds(t, psi, s.CramerLundberg(v*mean), what)
			smooth.holds(t, psi/r/s.drift, ever.TimeBelow, what)
			accuracy{1e-7 * (v + 0.69) * mean, 1e-5}.holds(t, psi/r/r/s.drift, ever.RecoveryCost, what)
			assert.InEpsilon(t, r, s.AdjustmentCoefficient().Value, 1e-9, what)
		}
	}
}

// sealRuin is the exact ψ(u,T) for claims of 1, from Seal's formula: a path that is
// ruined but ends at or above zero last crossed zero at a time when u + ct is whole.
func sealRuin(rate, premium, surplus, years float64) float64 {
	count := func(t float64) distuv.Poisson { return distuv.Poisson{Lambda: rate * t} }
	psi := count(years).Survival(math.Floor(surplus + premium*years))
	for n := math.Floor(surplus) + 1; n <= surplus+premium*years; n++ {
		at := (n - surplus) / premium
		if math.Abs(n-rate*at) > 9*math.Sqrt(n)+20 {
			continue
		}
		safe := 1.0
		if left := years - at; left > 1e-12 { // The ballot theorem: E(1 − S/ct)⁺.
			top := math.Floor(premium * left)
			safe = count(left).CDF(top) - rate/premium*count(left).CDF(top-1)
		}
		psi += count(at).Prob(n) * safe
	}
	return psi
}

func TestClaimsOfOneSize(t *testing.T) {
	for _, rate := range []float64{0.5, 3, 20, 200} {
		for _, loading := range []float64{-1, -0.5, 0, 0.1, 1} {
			s := solverFor(t, "table:values=1,weights=1", rate, rate*(1+loading))
			for _, surplus := range []float64{0, 0.5, 1, 1.02, 2, 7, 20} {
				what := fmt.Sprint(rate, loading, surplus)
				rough.holds(t, sealRuin(rate, s.premium, surplus, 1), s.Within(surplus, 1).Ruin, what)
			}
		}
	}
}

func TestLargeBookOfClaimsOfOneSize(t *testing.T) {
	for _, rate := range []float64{800, 5000, 2e5} {
		for _, loading := range []float64{-1, -0.9, -0.5, 0, 0.02} {
			if rate > 1e4 && loading >= 0 { // Seal's sum would be slow.
				continue
			}
			s := solverFor(t, "table:values=1,weights=1", rate, math.Round(rate*(1+loading)))
			for _, spreads := range []float64{0.1, 0.7, 2.5} {
				for _, part := range []float64{0, 0.4} {
					surplus := math.Round(max(-s.drift, 0)+spreads*math.Sqrt(rate)) + part
					rough.holds(t, sealRuin(rate, s.premium, surplus, 1), s.Within(surplus, 1).Ruin, fmt.Sprint(rate, loading, surplus))
				}
			}
		}
	}
}

// Counting claims and inverting transforms share nothing, so each checks the other.
func TestCountingAgreesWithInversion(t *testing.T) {
	for _, c := range []struct{ rate, premium, surplus float64 }{{4, 20, 7.5}, {30, 70, 30.3}, {30, 120, -11.5}, {2, 900, 0}} {
		s := solverFor(t, "table:values=0/2/3/7,weights=1/4/2/1", c.rate, c.premium)
		exact, counted := s.countClaims(c.surplus, 1.3)
		require.True(t, counted)
		inverted := s.invertInTime(min(c.surplus, 0), 1.3)
		if c.surplus > 0 {
			inverted = s.invertOverLattice(c.surplus, 1.3)
		}
		for m := range exact {
			if m != ruin || c.surplus >= 0 {
				rough.holds(t, exact[m].Value, inverted[m], fmt.Sprint(c, m))
			}
		}
	}
}

func TestCliffAgreesWithDoubleSum(t *testing.T) {
	for _, text := range []string{"gamma:shape=2,scale=0.5", "pareto:shape=4,scale=3"} {
		s := solverFor(t, text, 1.5e5, 5e4)
		for _, surplus := range []float64{0.994e5, 1.003e5} {
			at, found := s.findCliff(surplus, 1)
			require.True(t, found, text)
			bySurplus, want := s.doubleSum(surplus, 1, 5, 5)
			for m, got := range s.invertAtCliff(at, surplus, 1) {
				assert.Less(t, want[m].Error+bySurplus[m].Error, 1e-4*want[m].Value, text)
				assert.InDelta(t, want[m].Value, got.Value, got.Error+want[m].Error+bySurplus[m].Error, "%s %v measure %d", text, surplus, m)
			}
		}
	}
}

func TestUltimateRuinAtKinks(t *testing.T) {
	s := solverFor(t, "table:values=1,weights=1", 0.5, 1)
	for _, surplus := range []float64{0.5, 0.99, 0.999, 1, 1.0001, 1.003, 1.05, 2, 2.01, 3, 6.5} {
		safe := 0.0 // Erlang's formula for the queue M/D/1.
		for k := 0.0; k <= surplus; k++ {
			safe += 0.5 * math.Pow(0.5*(k-surplus), k) / math.Gamma(k+1) * math.Exp(0.5*(surplus-k))
		}
		rough.holds(t, 1-safe, s.Ultimate(surplus).Ruin, fmt.Sprint(surplus))
	}
}

// With no premium, ruin is P(S(T) > u): for gamma claims a Poisson mixture of gamma tails.
func TestNoPremium(t *testing.T) {
	for _, c := range []struct{ shape, rate, surplus float64 }{
		{0.2, 1, 1e-4}, {2, 1, 0}, {2, 5, 12}, {2, 300, 640}, {400, 10, 4100}, {1, 1e4, 1e4}, {1, 1e4, 1.02e4}, {1, 1e6, 1.001e6},
		{5000, 100, 4.534e5}, {5000, 100, 4.5e5}, {0.5, 5e6, 2.503e6},
	} {
		want, count := 0.0, distuv.Poisson{Lambda: c.rate}
		for n := math.Max(1, math.Floor(c.rate-9*math.Sqrt(c.rate))); n < c.rate+9*math.Sqrt(c.rate)+20; n++ {
			want += count.Prob(n) * mathext.GammaIncRegComp(n*c.shape, c.surplus)
		}
		s := solverFor(t, fmt.Sprintf("gamma:shape=%v,scale=1", c.shape), c.rate, 0)
		smooth.holds(t, want, s.Within(c.surplus, 1).Ruin, fmt.Sprint(c))
	}
}
