package renewal

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// lawError is the relative error left by holding a survival function as polynomials.
const lawError = 2e-9

// Bounds holds the adjustment coefficient R and the two bounds on ultimate ruin that rest on it.
type Bounds struct{ Coefficient, Lundberg, Refined figure.Figure }

// Bounds gives R, exp(−Ru) and β·exp(−Ru).
func (s *Solver) Bounds(surplus float64) Bounds {
	if s.adjustment == nil {
		s.adjustment = new(s.adjustmentCoefficient())
	}
	r := *s.adjustment
	switch {
	case r.Reason != "" && !math.IsInf(r.Value, 1):
		return Bounds{r, r, r}
	case surplus < 0:
		return Bounds{r, figure.Figure{Value: 1}, figure.Figure{Value: 1}}
	case math.IsInf(r.Value, 1):
		return Bounds{Coefficient: r}
	}
	bound := math.Exp(-r.Value * surplus)
	lundberg := figure.Figure{Value: bound, Error: bound * (surplus*r.Error + 1e-15)}
	beta := s.beta(r.Value)
	return Bounds{r, lundberg, figure.Figure{Value: beta * bound, Error: beta*lundberg.Error + bound*(s.beta(r.Value-r.Error)-beta+lawError)}}
}

// beta is 1 over the infimum in t of E[exp(r(Y − t)) | Y > t]. That is 1 if the tail falls faster than any
// exponential, and is taken as 1, which is safe, for a law with atoms. Every other light-tailed law has a
// monotone hazard from its least value on, which puts the infimum there or at infinity.
func (s *Solver) beta(r float64) float64 {
	decay := s.claims.Decay()
	if math.IsInf(decay, 1) || s.claims.atom > 0 {
		return 1
	}
	atLeast, _ := s.claims.logMGF(r)
	return min(max(1-r/decay, math.Exp(r*s.claims.Quantile(0)-atLeast)), 1)
}

// adjustmentCoefficient is the root of ln E exp(rY) + ln E exp(−rcW), which is convex and starts downwards.
func (s *Solver) adjustmentCoefficient() figure.Figure {
	switch {
	case s.whyCertain() != "":
		return figure.Unknown(s.whyCertain())
	case s.claims.Decay() == 0:
		return figure.Unknown("the claims have a heavy tail, so there is no adjustment coefficient")
	case s.neverFalls():
		return figure.Infinite("the premium of the shortest wait pays for the largest claim")
	}
	exponent := func(r float64) (value, err float64) {
		up, upError := s.claims.logMGF(r)
		down, downError := s.waits.logMGF(-r * s.premium)
		return up + down, upError + downError
	}
	search := root.Search{High: s.claims.Decay(), Guess: min(1/s.claims.mean, s.claims.Decay()/2), Tolerance: 1e-14}
	bracket, failure := search.Find(func(r float64) float64 {
		value, _ := exponent(r)
		return value / r // This rises all the way from zero.
	})
	if failure != nil {
		return figure.Unknown(figure.Unresolved)
	}
	low := bracket.Low
	// By convexity the slope at the root is at least that of a chord to its left.
	value, err := exponent(low)
	before, _ := exponent(0.999 * low)
	slope := (value - before) / (0.001 * low)
	if found := (figure.Figure{Value: low, Error: (err+math.Abs(value))/slope + 1e-13*low}); slope > 0 && found.Error < 0.01*low {
		return found
	}
	return figure.Unknown(figure.Unresolved)
}

// logMGF is ln E exp(rX), with its error.
func (s side) logMGF(r float64) (value, err float64) {
	// Near Decay the integral reaches further than F̄ can be represented; near zero the closed form cancels.
	if closed, ok := s.Law.(law.Generating); ok && (r > s.Decay()/4 || r*s.mean < -0.25) {
		mgf, _ := closed.MGF(r)
		return math.Log(mgf), 1e-14
	}
	excess := r * real(s.at(complex(-r, 0)))
	return math.Log1p(excess), lawError * math.Abs(excess) / (1 + excess)
}
