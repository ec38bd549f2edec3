package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	scalar "github.com/ruinwatch/ruinwatch/internal/estimators/root"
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

// findAdjustment solves c/λ − L(−r) = 0. That margin is concave and falls with r.
func (s *Solver) findAdjustment() adjustment {
	if reason := s.whyCertain(); reason != "" {
		return adjustment{coefficient: figure.Unknown(reason)}
	}
	if s.claims.Decay() == 0 {
		return adjustment{coefficient: figure.Unknown("the claims have a heavy tail, so there is no adjustment coefficient")}
	}
	accuracy := 1e-13 + 1e-15*s.premium/s.drift
	search := scalar.Search{High: min(2*s.drift/(s.rate*s.m2), s.claims.Decay()), Tolerance: accuracy}
	var lastStep, lastFall float64
	found, err := search.FindWithSlope(func(r float64) (float64, float64) {
		margin, fall := s.marginAt(r)
		if lastStep, lastFall = margin/fall, fall; margin < -s.premium/s.rate { // So far above the root, Newton's steps crawl.
			return math.Inf(1), math.NaN()
		}
		return -margin, fall
	})
	r := found.At
	// A bracket may also close where the tail can be followed no further, which is no root.
	if err != nil || !(math.Abs(lastStep) <= 10*accuracy*r) || math.IsInf(lastFall, 0) {
		return adjustment{coefficient: figure.Unknown(figure.Unresolved)}
	}
	return adjustment{
		coefficient: figure.Figure{Value: r, Error: r * (lawError + 10*accuracy)},
		constant:    min(s.drift/(s.rate*r*lastFall), 1),
	}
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
