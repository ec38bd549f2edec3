package interest

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

func parse(t *testing.T, text string) law.Law {
	parsed, err := law.Parse(text, nil)
	require.NoError(t, err)
	return parsed
}

// exponentialRuin is Segerdahl's Γ(k, z + u)/(Γ(k, z) + zᵏe^−z/k) for claims of mean 1, with k = λ/δ and z = c/δ.
func exponentialRuin(b simulate.Book) float64 {
	k, z := b.Rate/b.Interest, b.Premium/b.Interest
	peak := max(k, z)
	density := func(x float64) float64 { return math.Exp(k*math.Log1p((x-peak)/peak)-(x-peak)) / x }
	tail := func(from float64) float64 {
		reach := 40 / (1 - k/peak + 1/math.Sqrt(k))
		return quad.Fixed(density, max(from, k-reach), max(from, k)+reach, 2000, nil, 1)
	}
	return tail(z+b.Surplus) / (tail(z) + z*density(z)/k)
}

func TestExponentialClosedForm(t *testing.T) {
	for _, b := range []simulate.Book{
		{Rate: 100, Premium: 110, Surplus: 10, Interest: 0.05},
		{Rate: 100, Premium: 110, Surplus: 0, Interest: 0.05},
		{Rate: 100, Premium: 100, Surplus: 30, Interest: 0.05},
		{Rate: 100, Premium: 80, Surplus: 400, Interest: 0.05},
		{Rate: 2, Premium: 1, Surplus: 3, Interest: 0.5},
		{Rate: 1e6, Premium: 1.001e6, Surplus: 1000, Interest: 0.03},
		{Rate: 1e6, Premium: 0.9e6, Surplus: 3.335e6, Interest: 0.03},
	} {
		b.Claims = law.Exponential{Mean: 1}
		ruin, exact := NewSolver(b).Ruin(), exponentialRuin(b)
		assert.InDelta(t, exact, ruin.Value, ruin.Error, "%+v", b)
		assert.Less(t, ruin.Error, 1e-6+1e-4*exact, "%+v", b)
	}
}

// With claims of exactly 1, (c + δu)φ′(u) = λ(φ(u) − φ(u − 1)), which the trapezoid rule follows from φ(0).
func TestErrorCoversKinks(t *testing.T) {
	const perUnit, rate, premium, force = 2000, 10, 11, 0.05
	survival, slope := []float64{1}, float64(rate)/premium
	for i := 1; i <= 100*perUnit; i++ {
		pace, behind := rate/(premium+force*float64(i)/perUnit), 0.0
		if i > perUnit {
			behind = survival[i-perUnit]
		}
		next := (survival[i-1] + (slope-pace*behind)/(2*perUnit)) / (1 - pace/(2*perUnit))
		if i == perUnit {
			behind = 1
		}
		survival, slope = append(survival, next), pace*(next-behind)
	}
	for _, surplus := range []float64{0, 0.9, 1, 2, 3.3, 12} {
		ruin := NewSolver(simulate.Book{Claims: parse(t, "table:values=1,weights=1"), Rate: rate, Premium: premium, Surplus: surplus, Interest: force}).Ruin()
		assert.InDelta(t, 1-survival[int(math.Round(surplus*perUnit))]/survival[100*perUnit], ruin.Value, ruin.Error, "from %v", surplus)
	}
}

func TestVanishingInterestIsClassical(t *testing.T) {
	amounts := make([]float64, 3000)
	for i := range amounts {
		amounts[i] = law.Lognormal{SdLog: 1}.Quantile((float64(i) + 0.5) / 3000)
	}
	observed, err := law.NewEmpirical(amounts)
	require.NoError(t, err)
	capped, err := law.Retain(law.Pareto{Shape: 1.5, Scale: 1}, 20, 0)
	require.NoError(t, err)
	for i, claims := range []law.Law{law.Gamma{Shape: 0.4, Scale: 3}, law.Lognormal{SdLog: 1}, law.Pareto{Shape: 4.5, Scale: 3}, capped, observed} {
		b := simulate.Book{Claims: claims, Rate: 50, Premium: 60 * claims.Moment(1), Surplus: 12, Interest: 1e-10}
		reference, err := classical.NewSolver(claims, b.Rate, b.Premium)
		require.NoError(t, err)
		s, want := NewSolver(b), reference.Ultimate(b.Surplus)
		timeBelow, cost := s.BelowZero()
		for j, pair := range [][2]figure.Figure{
			{want.Ruin, s.Ruin()}, {want.TimeBelow, timeBelow}, {want.RecoveryCost, cost},
			{reference.CapitalNeeded(0.01, math.Inf(1)), s.CapitalNeeded(0.01)},
		} {
			assert.InDelta(t, pair[0].Value, pair[1].Value, pair[0].Error+pair[1].Error, "law %d, figure %d", i, j)
			assert.Less(t, pair[1].Error, 3e-3*pair[1].Value, "law %d, figure %d", i, j)
		}
		if r, bounds := reference.AdjustmentCoefficient(), s.Bounds(); r.Reason == "" {
			assert.InDelta(t, r.Value, bounds.R1.Value, r.Error+bounds.R1.Error, "law %d", i)
			assert.InDelta(t, r.Value, bounds.R2.Value, r.Error+bounds.R2.Error, "law %d", i)
		}
	}
}

func TestBoundsLieAboveRuin(t *testing.T) {
	for _, claims := range []string{"exponential:mean=1", "gamma:shape=0.5,scale=2", "gamma:shape=3,scale=0.33", "halfnormal:scale=1.25"} {
		for _, waits := range []law.Law{nil, law.Gamma{Shape: 2, Scale: 0.25}} {
			s := NewSolver(simulate.Book{Claims: parse(t, claims), Waits: waits, Rate: 2, Premium: 2.4, Surplus: 6, Interest: 0.002})
			for _, s.Surplus = range []float64{0, 1, 6} {
				ruin, bounds := s.Ruin(), s.Bounds()
				assert.Greater(t, bounds.Bound1.Value, ruin.Value, "%s %v %v", claims, waits, s.Surplus)
				assert.Greater(t, bounds.Bound2.Value, ruin.Value, "%s %v %v", claims, waits, s.Surplus)
			}
		}
	}
}

func TestEquationAgreesWithSimulation(t *testing.T) {
	request := simulate.Request{Steps: 4_000_000}
	agree := func(solved, simulated figure.Figure, b simulate.Book) {
		t.Helper()
		assert.InDelta(t, solved.Value, simulated.Value, solved.Error+4*simulated.Error, "%+v", b)
	}
	for _, b := range []simulate.Book{
		{Claims: law.Lognormal{SdLog: 0.8}, Waits: law.Weibull{Shape: 2, Scale: 1}, Rate: 1 / math.Gamma(1.5), Premium: 1.5, Surplus: 4, Interest: 0.1},
		{Claims: law.Pareto{Shape: 0.8, Scale: 1}, Rate: 1, Premium: 10, Surplus: 50, Interest: 0.2},
		{Claims: law.Gamma{Shape: 2, Scale: 0.5}, Rate: 5, Premium: 7, Surplus: 1, Interest: 0.3},
		{Claims: law.Gamma{Shape: 2, Scale: 0.5}, Rate: 5, Premium: 7, Surplus: -2, Interest: 0.3},
		{Claims: law.Exponential{Mean: 1}, Rate: 1e5, Premium: 0.99e5, Surplus: 5500, Interest: 0.2},
	} {
		steps := request.Steps
		if b.Rate > 1000 { // Its paths are long, and the simulator gives nothing for too few.
			steps *= 3
		}
		s, ever := NewSolver(b), b.Within([]float64{15 / b.Interest}, simulate.Request{Steps: steps})[0]
		agree(s.Ruin(), ever.Ruin, b)
		agree(s.RuinByClaim(7), b.ByClaim(7, request), b)
		if timeBelow, cost := s.BelowZero(); timeBelow.Reason == "" {
			agree(timeBelow, ever.TimeBelow, b)
			agree(cost, ever.RecoveryCost, b)
		}
	}
	b := simulate.Book{Claims: law.Exponential{Mean: 1}, Rate: 1000, Premium: 1000, Surplus: 100, Interest: 0.05}
	agree(NewSolver(b).RuinByClaim(9001), b.ByClaim(9001, request), b)
}

func TestALossMakingBookMayStayBelowZero(t *testing.T) {
	s := NewSolver(simulate.Book{Claims: law.Exponential{Mean: 1}, Rate: 100, Premium: 80, Surplus: 400, Interest: 0.05})
	timeBelow, cost := s.BelowZero()
	assert.True(t, math.IsInf(timeBelow.Value, 1) && math.IsInf(cost.Value, 1))
	assert.Contains(t, s.Bounds().R1.Reason, "does not exist")
}

// Waits that are exponential in all but name are simulated, and the equation for Poisson arrivals gives the truth.
func TestSimulatingForEverAllowsForRareClaims(t *testing.T) {
	figures := func(claims law.Law) (exact, simulated figure.Figure) {
		b := simulate.Book{Claims: claims, Rate: 100, Premium: 120 * claims.Moment(1), Surplus: 10, Interest: 0.03}
		_, exact = NewSolver(b).BelowZero()
		b.Waits = law.Gamma{Shape: 1, Scale: 0.01}
		return exact, NewSolver(b).SimulateEver(0).RecoveryCost
	}
	exact, simulated := figures(law.Lognormal{SdLog: 0.8})
	assert.InDelta(t, exact.Value, simulated.Value, 3*simulated.Error)
	assert.Less(t, simulated.Error, 0.3*exact.Value)
	_, simulated = figures(law.Pareto{Shape: 2.5, Scale: 1})
	assert.Contains(t, simulated.Reason, "too rare")
}
