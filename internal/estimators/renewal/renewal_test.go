package renewal

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

var ever = math.Inf(1)

func parse(t *testing.T, text string) law.Law {
	t.Helper()
	parsed, err := law.Parse(text, nil)
	require.NoError(t, err)
	return parsed
}

// agree checks that a figure exists where the exact one does, and that their errors cover the difference.
func agree(t *testing.T, exact, got figure.Figure, name string) {
	t.Helper()
	if math.IsInf(exact.Value, 1) {
		assert.True(t, math.IsInf(got.Value, 1), name)
		return
	}
	assert.InDelta(t, exact.Value, got.Value, exact.Error+got.Error, name)
}

func TestNearlyExponentialWaitsGiveTheClassicalFigures(t *testing.T) {
	for _, book := range []struct {
		claims                 string
		rate, premium, surplus float64
	}{
		{"gamma:shape=2,scale=5", 20, 230, 30},
		{"gamma:shape=0.4,scale=5", 20, 50, 0},
		{"gamma:shape=2,scale=5", 20, 230, -25},
		{"exponential:mean=1", 100, 90, 20},
		{"exponential:mean=1", 1e6, 1.001e6, 3000},
		{"lognormal:meanlog=0,sdlog=1.5", 1e5, 3.2e5, 3000},
		{"pareto:shape=1.5,scale=1", 200, 480, 500},
		{"pareto:shape=0.8,scale=1", 10, 100, 200},
		{"table:values=1,weights=1", 20, 22, 6},
		{"table:values=1/3,weights=1/1", 5, 12, 3},
		{"table:values=1/2/10,weights=5/3/1", 50, 130, 35},
	} {
		t.Run(fmt.Sprint(book), func(t *testing.T) {
			claims, u := parse(t, book.claims), book.surplus
			exact, err := classical.NewSolver(claims, book.rate, book.premium)
			require.NoError(t, err)
			const shape = 1 + 1e-9
			s := NewSolver(claims, law.Gamma{Shape: shape, Scale: 1 / (shape * book.rate)}, book.premium)
			for _, horizon := range []float64{1, ever} {
				want := exact.Ultimate(u)
				if horizon < ever {
					want = exact.Within(u, horizon)
				}
				timeBelow, cost := s.Below(u, horizon)
				agree(t, want.Ruin, s.Ruin(u, horizon), fmt.Sprint("ruin ", horizon))
				agree(t, want.TimeBelow, timeBelow, fmt.Sprint("time below ", horizon))
				agree(t, want.RecoveryCost, cost, fmt.Sprint("recovery cost ", horizon))
				agree(t, exact.CapitalNeeded(0.01, horizon), s.CapitalNeeded(0.01, horizon), fmt.Sprint("capital ", horizon))
			}
			agree(t, exact.PremiumNeeded(0.01, u, ever), s.PremiumNeeded(0.01, u), "premium")
			if r := exact.AdjustmentCoefficient(); r.Reason == "" {
				agree(t, r, s.Bounds(u).Coefficient, "adjustment coefficient")
			}
		})
	}
}

var waitLaws = []string{
	"gamma:shape=2,scale=0.5", "gamma:shape=0.3,scale=3.3", "weibull:shape=5,scale=1.1", "lognormal:meanlog=-0.7,sdlog=1.2",
	"pareto:shape=1.8,scale=0.8", "table:values=0/1/3,weights=2/1/1", "table:values=1,weights=1",
}

func TestExponentialClaimsHaveTheirClosedFormWhateverTheWaits(t *testing.T) {
	for _, text := range waitLaws {
		for _, loading := range []float64{1e-3, 0.3} {
			waits := parse(t, text)
			s := NewSolver(law.Exponential{Mean: 2}, waits, 2*(1+loading)/waits.Moment(1))
			r := s.Bounds(0).Coefficient
			require.Empty(t, r.Reason, text)
			for _, surplus := range []float64{0, 0.5 / r.Value, 6 / r.Value} {
				exact := (1 - 2*r.Value) * math.Exp(-r.Value*surplus)
				want := figure.Figure{Value: exact, Error: exact * (surplus + 2/(1-2*r.Value)) * r.Error}
				agree(t, want, s.Ruin(surplus, ever), text)
				agree(t, want, s.Bounds(surplus).Refined, text+" refined")
			}
		}
	}
}

func TestBoundsLieAboveRuin(t *testing.T) {
	for _, claims := range []string{
		"gamma:shape=3,scale=1", "gamma:shape=0.5,scale=1", "mixexp:weights=9/1,means=1/8", "halfnormal:scale=2", "table:values=1/5,weights=3/1",
	} {
		for _, waits := range waitLaws[:4] {
			y, w := parse(t, claims), parse(t, waits)
			s := NewSolver(y, w, 1.25*y.Moment(1)/w.Moment(1))
			for _, surplus := range []float64{0, 3, 40} {
				bounds, ruin := s.Bounds(surplus), s.Ruin(surplus, ever)
				assert.LessOrEqual(t, ruin.Value-ruin.Error, bounds.Refined.Value, "%s %s %v", claims, waits, surplus)
				assert.LessOrEqual(t, bounds.Refined.Value, bounds.Lundberg.Value)
			}
		}
	}
}

func TestFiguresAgreeWithSimulation(t *testing.T) {
	for _, book := range []simulate.Book{
		{Claims: parse(t, "lognormal:meanlog=0,sdlog=0.6"), Waits: parse(t, "weibull:shape=0.6,scale=0.1"), Premium: 12, Surplus: 4},
		{Claims: parse(t, "weibull:shape=1.5,scale=1"), Waits: parse(t, "weibull:shape=3,scale=0.2"), Premium: 8, Surplus: -2},
	} {
		s := NewSolver(book.Claims, book.Waits, book.Premium)
		near := func(simulated, got figure.Figure, name string) {
			assert.InDelta(t, simulated.Value, got.Value, 4*simulated.Error+got.Error, name)
			assert.Less(t, got.Error, 1e-3*got.Value, name)
		}
		// The second horizon is as good as for ever.
		for i, simulated := range book.Within([]float64{2, 60}, simulate.Request{Steps: 8_000_000}) {
			horizon := []float64{2, ever}[i]
			timeBelow, cost := s.Below(book.Surplus, horizon)
			near(simulated.Ruin, s.Ruin(book.Surplus, horizon), "ruin")
			near(simulated.TimeBelow, timeBelow, "time below")
			near(simulated.RecoveryCost, cost, "recovery cost")
		}
		near(book.ByClaim(40, simulate.Request{Steps: 2_000_000}), s.ByClaim(book.Surplus, 40), "by claim")
	}
}

// With exponential claims and waits, ψₙ(u) − ψₙ₋₁(u) is known for the first two claims.
func TestRuinByTheFirstClaims(t *testing.T) {
	const premium, surplus = 1.5, 2.0
	s := NewSolver(law.Exponential{Mean: 1}, law.Exponential{Mean: 1}, premium)
	first := math.Exp(-surplus) / (1 + premium)
	agree(t, figure.Figure{Value: first}, s.ByClaim(surplus, 1), "first")
	agree(t, figure.Figure{Value: first * (1 + (surplus+premium/(1+premium))/(1+premium))}, s.ByClaim(surplus, 2), "second")
	agree(t, s.Ruin(surplus, ever), s.ByClaim(surplus, 1_000_000_000), "all")
}

func TestTheGamblerIsLeftToTheLattice(t *testing.T) {
	s := NewSolver(parse(t, "table:values=0/2,weights=3/2"), parse(t, "table:values=0.5,weights=1"), 2)
	assert.Equal(t, fewValues, s.Ruin(3, ever).Reason)
	assert.InDelta(t, math.Pow(2.0/3, 4), s.OnLattice(3, 0).Value, 1e-8)
	assert.InDelta(t, math.Pow(0.4, 4), s.OnLattice(3, 5).Value, 1e-8)
}

func TestABookThatNeverFalls(t *testing.T) {
	s := NewSolver(parse(t, "table:values=1/2,weights=1/1"), parse(t, "table:values=1/3,weights=1/1"), 2)
	assert.Equal(t, figure.Figure{}, s.Ruin(0, ever))
	assert.True(t, math.IsInf(s.Bounds(0).Coefficient.Value, 1))
}
