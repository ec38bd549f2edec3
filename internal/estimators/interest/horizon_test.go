package interest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// plainPaths follows a book claim by claim, and shares no code with the solver or the simulator.
func plainPaths(b simulate.Book, years float64, paths int, wait, claim func(*rand.Rand) float64) (found [3]figure.Figure) {
	random := rand.New(rand.NewPCG(1, 2))
	for range paths {
		var ruined, timeBelow, cost float64
		for surplus, left := b.Surplus, years; left > 0; {
			w := min(wait(random), left)
			if left -= w; surplus < 0 {
				below := min(w, -surplus/b.Premium)
				timeBelow, cost = timeBelow+below, cost-below*(surplus+b.Premium*below/2)
				surplus, w = surplus+b.Premium*below, w-below
			}
			if surplus += (surplus + b.Premium/b.Interest) * math.Expm1(b.Interest*w); left > 0 {
				if surplus -= claim(random); surplus < 0 {
					ruined = 1
				}
			}
		}
		for i, x := range []float64{ruined, timeBelow, cost} {
			found[i].Value += x / float64(paths)
			found[i].Error += x * x / float64(paths)
		}
	}
	for i, f := range found {
		found[i].Error = math.Sqrt((f.Error - f.Value*f.Value) / float64(paths))
	}
	return found
}

func TestHorizonsAgreeWithPlainPaths(t *testing.T) {
	unit, exponential := law.Exponential{Mean: 1}, (*rand.Rand).ExpFloat64
	for _, c := range []struct {
		book        simulate.Book
		years       float64
		paths       int
		method      string
		wait, claim func(*rand.Rand) float64
	}{
		{simulate.Book{Claims: unit, Rate: 5, Premium: 5.5, Surplus: 5, Interest: 0.2}, 4, 300_000, Equation, nil, exponential},
		{simulate.Book{Claims: unit, Rate: 50, Premium: 30, Surplus: 40, Interest: 0.1}, 2, 60_000, Equation, nil, exponential},
		{simulate.Book{Claims: unit, Rate: 1000, Premium: 600, Surplus: 400, Interest: 0.1}, 1, 10_000, AverageDiscount, nil, exponential},
		{
			simulate.Book{Claims: law.Lognormal{SdLog: 1}, Waits: law.Weibull{Shape: 0.5, Scale: 0.25}, Rate: 2, Premium: 4, Surplus: 8, Interest: 0.15},
			3, 400_000, Equation,
			func(r *rand.Rand) float64 { return 0.25 * math.Pow(r.ExpFloat64(), 2) }, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) },
		},
		{
			simulate.Book{Claims: parse(t, "table:values=1/7,weights=9/1"), Rate: 4, Premium: 7, Surplus: 6, Interest: 0.2}, 2, 400_000, Equation, nil,
			func(r *rand.Rand) float64 { return float64(1 + 6*(r.IntN(10)/9)) },
		},
	} {
		if c.wait == nil {
			c.wait = func(r *rand.Rand) float64 { return r.ExpFloat64() / c.book.Rate }
		}
		s, want := NewSolver(c.book), plainPaths(c.book, c.years, c.paths, c.wait, c.claim)
		ruin, method := s.RuinWithin(c.book.Surplus, c.years)
		timeBelow, cost := s.BelowZeroWithin(c.book.Surplus, c.years)
		assert.Equal(t, c.method, method, "%+v", c.book)
		assert.InDelta(t, want[0].Value, ruin.Value, ruin.Error+3.5*want[0].Error, "%+v", c.book)
		assert.InDelta(t, want[1].Value, timeBelow.Value, 3.5*math.Hypot(timeBelow.Error, want[1].Error), "%+v", c.book)
		assert.InDelta(t, want[2].Value, cost.Value, 3.5*math.Hypot(cost.Error, want[2].Error), "%+v", c.book)
		assert.Less(t, ruin.Error, 0.1*ruin.Value, "%+v", c.book)
		t.Log(want, ruin, timeBelow, cost)
	}
}

func TestALongHorizonReachesTheClosedForm(t *testing.T) {
	b := simulate.Book{Claims: law.Exponential{Mean: 1}, Rate: 1e6, Premium: 1.001e6, Surplus: 3000, Interest: 0.05}
	ruin, _ := NewSolver(b).RuinWithin(b.Surplus, 300)
	assert.InDelta(t, exponentialRuin(b), ruin.Value, ruin.Error)
	assert.Less(t, ruin.Error, 5e-3*ruin.Value)
}

func TestALittleMoreInterestHelpsALittle(t *testing.T) {
	const target = 0.005
	unit := law.Exponential{Mean: 1}
	for _, b := range []simulate.Book{
		{Claims: law.Pareto{Shape: 2.1, Scale: 3.7}, Rate: 200, Premium: 700, Surplus: 150},
		{Claims: law.Lognormal{SdLog: 1}, Rate: 1e6, Premium: 1.001e6 * math.Exp(0.5), Surplus: 5000},
		{Claims: unit, Rate: 1e6, Premium: 0.98e6, Surplus: 19000},
		{Claims: unit, Waits: law.Gamma{Shape: 0.1, Scale: 10}, Rate: 1, Premium: 1.2, Surplus: 10},
	} {
		none := newNoInterest(b)
		ruin, capital := none.ruin(b.Surplus, 1), none.capital(target, 1)
		for i, force := range []float64{0.02, 0.021} {
			b.Interest = force
			s := NewSolver(b)
			lessRuin, _ := s.RuinWithin(b.Surplus, 1)
			lessCapital, _ := s.CapitalWithin(target, 1)
			for _, ratio := range []float64{lessRuin.Value / ruin.Value, lessCapital.Value / capital.Value} {
				assert.Less(t, ratio, 1.0, "%+v", b)
				assert.Greater(t, ratio, []float64{0.8, 0.985}[i], "%+v", b)
			}
			ruin, capital = lessRuin, lessCapital
			back, _ := s.RuinWithin(capital.Value, 1)
			assert.InEpsilon(t, target, back.Value, 5e-3, "%+v", b)
		}
	}
}

func TestCapitalClearsAJumpInRuin(t *testing.T) {
	s := NewSolver(simulate.Book{Claims: parse(t, "table:values=1,weights=1"), Rate: 0.5, Surplus: 2, Interest: 0.02})
	capital, _ := s.CapitalWithin(0.005, 1)
	back, _ := s.RuinWithin(capital.Value, 1)
	assert.LessOrEqual(t, back.Value, 0.005)
	assert.InDelta(t, 3*math.Exp(-0.01), capital.Value, capital.Error, "three claims come one year in 70, and four one in 570")
}
