package classical

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

var forEver = math.Inf(1)

// A gamma law of shape 1 is exponential, but takes the path of any law through the solver.
func TestDeficitAndSpellsOfExponentialClaims(t *testing.T) {
	const mean = 10.0
	for _, c := range []struct{ rate, loading, surplus float64 }{
		{20, 0.15, 30}, {20, 0.15, 0}, {1, 2, 5}, {20, 0.15, 3000}, {1e6, 0.002, 20000}, {20, -0.2, 40}, {20, 0, 40},
	} {
		what, premium := fmt.Sprint(c), c.rate*mean*(1+c.loading)
		s := solverFor(t, "gamma:shape=1,scale=10", c.rate, premium)
		deficit := s.Deficit(c.surplus)
		smooth.holds(t, mean, deficit.Mean(), "mean deficit "+what)
		smooth.holds(t, math.Exp(-1.7), deficit.Exceeds(17, 0), "deficit's tail "+what)
		if c.loading <= 0 {
			continue
		}
		d, r := premium-c.rate*mean, 1/mean-c.rate/premium
		psi := math.Exp(-r*c.surplus) / (1 + c.loading)
		spells := deficit.Spells()
		variance := mean*c.rate*2*mean*mean/(d*d*d) + mean*mean/(d*d)
		smooth.holds(t, psi*premium/d, spells.Count, "spells "+what)
		smooth.holds(t, mean/d, spells.FirstMean, "first spell "+what)
		smooth.holds(t, variance, spells.FirstVariance, "first variance "+what)
		smooth.holds(t, variance, spells.LaterVariance, "later variance "+what)
		// Given ruin, the total is a geometric number of like spells.
		count := premium / d
		square := count*variance + (2*count*count-count)*mean*mean/(d*d)
		smooth.holds(t, math.Sqrt(psi*square-exact(psi*count*mean/d).Square().Value), spells.TotalDeviation, "deviation "+what)
		smooth.holds(t, psi*mean/r/d*(math.Exp(-r*5)-math.Exp(-r*45))/mean, s.Band(c.surplus, forEver, -45, -5).Time, "band "+what)
		smooth.holds(t, 2*psi/(r*r*r*d), s.Band(c.surplus, forEver, -forEver, 0).SquaredCost, "squared cost "+what)
		smooth.holds(t, -math.Log(0.005*(1+c.loading))/r, s.CapitalNeeded(0.005, forEver), "capital "+what)
		if psi > 1e-4 {
			smooth.holds(t, premium, solverFor(t, "gamma:shape=1,scale=10", c.rate, 1).PremiumNeeded(psi, c.surplus, forEver), "premium "+what)
		}
	}
}

func TestHeavyTailOfPareto(t *testing.T) {
	// The integral of (1 + x/20)⁻³ from 180 up is 0.1, and λ/d is 1/2.
	smooth.holds(t, 0.05, solverFor(t, "pareto:shape=3,scale=20", 5, 60).HeavyTail(180), "asymptote")
}

func TestNeededMeetsTheTarget(t *testing.T) {
	for _, text := range []string{"lognormal:meanlog=1,sdlog=1.5", "pareto:shape=0.9,scale=1", "gamma:shape=2,scale=5"} {
		for _, premium := range []float64{0, 100, 300} {
			s := solverFor(t, text, 20, premium)
			capital, price := s.CapitalNeeded(0.01, 2), s.PremiumNeeded(0.01, 150, 2)
			require.Empty(t, capital.Reason+price.Reason, text)
			assert.InEpsilon(t, 0.01, s.Within(capital.Value, 2).Ruin.Value, 1e-5, text)
			assert.InEpsilon(t, 0.01, solverFor(t, text, 20, price.Value).Within(150, 2).Ruin.Value, 1e-5, text)
		}
	}
	s := solverFor(t, "exponential:mean=10", 1, 9)
	assert.Equal(t, figure.Figure{}, s.CapitalNeeded(0.5, 0.01))
	assert.Equal(t, figure.Figure{}, s.PremiumNeeded(0.005, 1000, 1))
	assert.Equal(t, forEver, s.CapitalNeeded(0.005, forEver).Value)
	assert.Equal(t, forEver, s.PremiumNeeded(0.005, -1, 1).Value)
	assert.NotEmpty(t, s.CapitalNeeded(1e-14, 1).Reason)
}

// A walk is what one simulated path did.
type walk struct {
	time, cost, squaredCost, crossingsLow, crossingsHigh float64
	spells, below, deficit, before, firstSpell           float64
	picardCost, secondSpell                              float64
}

func walkPath(s *Solver, random *rand.Rand, surplus, years, low, high float64) (w walk) {
	if surplus < 0 {
		w.spells, w.deficit = 1, -surplus
	}
	for years > 0 {
		wait := min(random.ExpFloat64()/s.rate, years)
		top := surplus + s.premium*wait
		if from, to := max(surplus, low), min(top, high); from < to {
			w.time += (to - from) / s.premium
			w.picardCost += (to*math.Abs(to) - from*math.Abs(from)) / (2 * s.premium)
			from, to = min(from, 0), min(to, 0)
			w.cost += (from*from - to*to) / (2 * s.premium)
			w.squaredCost += (to*to*to - from*from*from) / (3 * s.premium)
		}
		w.crossingsLow += indicator(surplus < low && low <= top)
		w.crossingsHigh += indicator(surplus < high && high <= top)
		w.below += (min(top, 0) - min(surplus, 0)) / s.premium
		if w.spells == 1 {
			w.firstSpell = w.below
		}
		if w.spells == 2 {
			w.secondSpell = w.below - w.firstSpell
		}
		years -= wait
		if surplus = top - law.Sample(s.claims, random); years > 0 && top >= 0 && surplus < 0 {
			if w.spells++; w.spells == 1 {
				w.deficit, w.before = -surplus, top
			}
		}
	}
	return w
}

func indicator(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

func TestFiguresBelowZeroAgreeWithPaths(t *testing.T) {
	const paths, long = 12000, 50
	for _, c := range []struct {
		law                         string
		premium, surplus, low, high float64
	}{
		{"weibull:shape=0.8,scale=1", 2.2, 2, -3, -0.5},
		{"weibull:shape=0.8,scale=1", 2.2, -1.5, -forEver, 1},
		{"weibull:shape=2,scale=2", 0.7, 2, -2, 3},
		{"weibull:shape=2,scale=2", 0.7, -0.5, -0.5, forEver},
		{"table:values=0.37/1.21/4.3,weights=5/4/1", 2.2, 1.5, -2, 4},
	} {
		s, random := solverFor(t, c.law, 1, c.premium), rand.New(rand.NewPCG(3, 4))
		var walks []walk
		// agrees compares a figure with the mean over the paths for which of gives a number.
		agrees := func(what string, got figure.Figure, of func(walk) float64) {
			var count, sum, squares float64
			for _, w := range walks {
				if value := of(w); !math.IsNaN(value) {
					count, sum, squares = count+1, sum+value, squares+value*value
				}
			}
			mean := sum / count
			assert.InDelta(t, mean, got.Value, 4*math.Sqrt(max(squares/count-mean*mean, 0)/count)+1e-6, "%s of %v: %s", what, c, got.Reason)
		}
		for _, years := range []float64{3, long} {
			walks = walks[:0]
			for range paths {
				walks = append(walks, walkPath(s, random, c.surplus, years, c.low, c.high))
			}
			horizon := years
			if years == long {
				horizon = forEver
			}
			band := s.Band(c.surplus, horizon, c.low, c.high)
			agrees("time", band.Time, func(w walk) float64 { return w.time })
			agrees("cost", band.Cost, func(w walk) float64 { return w.cost })
			agrees("squared cost", band.SquaredCost, func(w walk) float64 { return w.squaredCost })
			agrees("Picard's cost", band.PicardCost, func(w walk) float64 { return w.picardCost })
			agrees("low crossings", band.CrossingsLow, func(w walk) float64 { return w.crossingsLow })
			agrees("high crossings", band.CrossingsHigh, func(w walk) float64 { return w.crossingsHigh })
			if c.surplus < 0 {
				agrees("not out", s.NotClimbedOut(c.surplus, horizon), func(w walk) float64 { return indicator(w.firstSpell > years-1e-9) })
			}
		}
		ruined := func(of func(walk) float64) func(walk) float64 {
			return func(w walk) float64 {
				if w.spells == 0 {
					return math.NaN()
				}
				return of(w)
			}
		}
		deficit := s.Deficit(c.surplus)
		spells := deficit.Spells()
		agrees("spells", spells.Count, func(w walk) float64 { return w.spells })
		agrees("deficit", deficit.Mean(), ruined(func(w walk) float64 { return w.deficit }))
		agrees("deficit's tail", deficit.Exceeds(1, 0), ruined(func(w walk) float64 { return indicator(w.deficit > 1) }))
		agrees("over two spells", deficit.MoreSpellsThan(2), func(w walk) float64 { return indicator(w.spells > 2) })
		agrees("long first spell", deficit.SpellLongerThan(1.3), ruined(func(w walk) float64 { return indicator(w.firstSpell > 1.3) }))
		agrees("long later spell", s.Deficit(0).SpellLongerThan(1.3), func(w walk) float64 {
			if w.spells < 2 {
				return math.NaN()
			}
			return indicator(w.secondSpell > 1.3)
		})
		if s.drift < 0 {
			continue
		}
		for _, before := range []float64{0.6, 2.5} {
			if c.surplus >= 0 {
				agrees("joint tail", deficit.Exceeds(0.5, before), ruined(func(w walk) float64 { return indicator(w.deficit > 0.5 && w.before > before) }))
			}
		}
		agrees("first spell", spells.FirstMean, ruined(func(w walk) float64 { return w.firstSpell }))
		agrees("its variance", spells.FirstVariance, ruined(func(w walk) float64 { return exact(w.firstSpell - spells.FirstMean.Value).Square().Value }))
		below := s.Ultimate(c.surplus).TimeBelow.Value
		agrees("total's variance", spells.TotalDeviation.Square(), func(w walk) float64 { return exact(w.below - below).Square().Value })
		agrees("longer than", s.LongerThan(c.surplus, 2), func(w walk) float64 { return indicator(w.below > 2) })
		if mean, deviation := s.ClimbOut(c.surplus); c.surplus < 0 {
			agrees("climb", mean, func(w walk) float64 { return w.firstSpell })
			agrees("climb's variance", deviation.Square(), func(w walk) float64 { return exact(w.firstSpell - mean.Value).Square().Value })
		}
	}
}

// A band's time and cost are also differences of the time below zero and the recovery cost, which are inverted otherwise.
func TestBandsAndDeficitsOfRandomBooks(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 40 {
		mean, rate := logUniform(random, 1e-3, 1e12), logUniform(random, 1, 1e6)
		loading := []float64{1, 1, -0.3}[random.IntN(3)] * logUniform(random, 0.3, 3) / math.Sqrt(rate)
		money := mean * math.Sqrt(rate)
		surplus, high := money*(6*random.Float64()-1), -money*random.Float64()
		low, years := high-money*random.Float64(), logUniform(random, 0.1, 10)
		s := solverFor(t, fmt.Sprintf("gamma:shape=1,scale=%v", mean), rate, rate*mean*(1+loading))
		what := fmt.Sprint(mean, rate, loading, surplus, low, high, years)
		band, top, bottom := s.Band(surplus, years, low, high), s.Within(surplus-high, years), s.Within(surplus-low, years)
		time := top.TimeBelow.Minus(bottom.TimeBelow)
		cost := top.RecoveryCost.Minus(bottom.RecoveryCost).Plus(top.TimeBelow.Scaled(-high)).Plus(bottom.TimeBelow.Scaled(low))
		assert.InDelta(t, time.Value, band.Time.Value, time.Error+band.Time.Error+1e-14, "time "+what)
		assert.InDelta(t, cost.Value, band.Cost.Value, cost.Error+band.Cost.Error+1e-14*money, "cost "+what)
		assert.Empty(t, band.SquaredCost.Reason+band.CrossingsLow.Reason+band.CrossingsHigh.Reason, what)
		if deficit := s.Deficit(surplus); surplus > 0 {
			covers(t, mean, deficit.Mean(), "deficit "+what)
			covers(t, math.Exp(-2), deficit.Exceeds(2*mean, 0), "its tail "+what)
		}
	}
}

func TestBandsAndDeficitsOfClaimsWithAtoms(t *testing.T) {
	for _, text := range []string{"table:values=1,weights=1", "table:values=1/2/7,weights=5/3/1"} {
		for _, c := range []struct{ rate, surplus, years float64 }{{2, 0.5, 1}, {20, 5, 0.25}, {200, 30, 5}} {
			what := fmt.Sprint(text, c)
			s := solverFor(t, text, c.rate, 1.2*c.rate*solverFor(t, text, 1, 1).mean)
			if got := s.Band(c.surplus, c.years, -3, -0.5).Time; got.Reason == "" {
				want := s.Within(c.surplus+0.5, c.years).TimeBelow.Minus(s.Within(c.surplus+3, c.years).TimeBelow)
				assert.InDelta(t, want.Value, got.Value, want.Error+got.Error, "time "+what)
			}
			// By Wald's identity, d × time below = E[Y; ruin] + ψλm₂/(2d).
			ever, got := s.Ultimate(c.surplus), s.Deficit(c.surplus).Mean()
			want := ever.TimeBelow.Scaled(s.drift).Given(ever.Ruin).Minus(exact(c.rate * s.m2 / (2 * s.drift)))
			assert.InDelta(t, want.Value, got.Value, min(want.Error+got.Error, 1e-3*want.Value+want.Error), "deficit "+what)
		}
	}
}
