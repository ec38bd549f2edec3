package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// adjustment holds R, and the constant −d/κ′(−R) of the Cramér–Lundberg asymptote.
type adjustment struct {
	coefficient figure.Figure
	constant    float64
}

// AdjustmentCoefficient is R, the root above zero of κ(−R) = 0.
func (s *Solver) AdjustmentCoefficient() figure.Figure {
	if s.adjustment == nil {
		found := s.findAdjustment()
		s.adjustment = &found
	}
	return s.adjustment.coefficient
}

// LundbergBound is exp(−Ru), which ultimate ruin never exceeds.
func (s *Solver) LundbergBound(surplus float64) figure.Figure {
	r := s.AdjustmentCoefficient()
	switch {
	case r.Reason != "":
		return r
	case surplus <= 0:
		return figure.Figure{Value: 1}
	}
	bound := math.Exp(-r.Value * surplus)
	return figure.Figure{Value: bound, Error: bound * (surplus*r.Error + 1e-15)}
}

// CramerLundberg is the asymptote of ultimate ruin for a large surplus.
func (s *Solver) CramerLundberg(surplus float64) figure.Figure {
	bound := s.LundbergBound(surplus)
	switch {
	case bound.Reason != "":
		return bound
	case surplus < 0:
		return figure.Unknown("the surplus is already below zero")
	}
	r, constant := s.adjustment.coefficient, s.adjustment.constant
	return figure.Figure{Value: constant * bound.Value, Error: constant * (bound.Error + 10*bound.Value*r.Error/r.Value)}
}

// findAdjustment solves c/λ − L(−r) = 0. That margin is concave and falls with r, so Newton's
// method comes down to the root from above; bisection takes over where it strays or crawls.
func (s *Solver) findAdjustment() adjustment {
	if reason := s.whyCertain(); reason != "" {
		return adjustment{coefficient: figure.Unknown(reason)}
	}
	if s.claims.Decay() == 0 {
		return adjustment{coefficient: figure.Unknown("the claims have a heavy tail, so there is no adjustment coefficient")}
	}
	low, high := 0.0, min(2*s.drift/(s.rate*s.m2), s.claims.Decay())
	r := high / 2
	for range 200 {
		margin, fall := s.marginAt(r)
		step := margin / fall
		if accuracy := 1e-13 + 1e-15*s.premium/s.drift; math.Abs(step) <= accuracy*r && !math.IsInf(fall, 0) {
			return adjustment{
				coefficient: figure.Figure{Value: r + step, Error: r * (lawError + 10*accuracy)},
				constant:    min(s.drift/(s.rate*r*fall), 1),
			}
		}
		if margin > 0 {
			low = r
		} else { // NaN too: the tail cannot be followed that far.
			high = r
		}
		if r += step; !(r > low && r < high) || margin < -s.premium/s.rate {
			r = (low + high) / 2
		}
	}
	return adjustment{coefficient: figure.Unknown(figure.Unresolved)}
}

// marginAt gives c/λ − L(−r), and how fast it falls with r.
func (s *Solver) marginAt(r float64) (margin, fall float64) {
	// Near Decay the integral reaches further than F̄ can be represented; near zero the closed form cancels.
	if closed, ok := s.claims.(law.Generating); ok && r > s.claims.Decay()/4 {
		value, slope := closed.MGF(r)
		transform := (value - 1) / r
		return s.premium/s.rate - transform, (slope - transform) / r
	}
	value, slope := s.transform.At(complex(-r, 0))
	return real(value), real(slope)
}
