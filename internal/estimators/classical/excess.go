package classical

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// excessLaw is the law of X − level given X > level.
type excessLaw struct {
	base         law.Law
	level, share float64 // share is P(X > level).
}

// excessOver keeps a generalised Pareto tail as such, since its transform has a closed form.
func excessOver(claims law.Law, level, share float64) law.Law {
	if spliced, ok := claims.(*law.Spliced); ok {
		if t := spliced.ParetoTail(); level >= t.Threshold {
			t.Threshold, t.Scale, t.Share = 0, t.Scale+t.Shape*(level-t.Threshold), 1
			if excess, err := law.NewSpliced(nil, t); err == nil {
				return excess
			}
		}
	}
	return excessLaw{claims, level, share}
}

func (e excessLaw) Survival(x float64) float64 { return e.base.Survival(e.level+max(x, 0)) / e.share }

func (e excessLaw) Quantile(p float64) float64 {
	return max(e.base.Quantile(min(1-(1-p)*e.share, 1-1e-16))-e.level, 0)
}

// Moment expands (X − level)ᵏ − (min(X, level) − level)ᵏ in powers of X.
func (e excessLaw) Moment(k int) (sum float64) {
	if math.IsInf(e.base.Moment(k), 1) {
		return math.Inf(1)
	}
	factor := 1.0
	for j := k; j >= 1; j-- {
		sum += factor * momentBeyond(e.base, j, e.level)
		factor *= -e.level * float64(j) / float64(k-j+1)
	}
	return sum / e.share
}

func (e excessLaw) Decay() float64 { return e.base.Decay() }

func (e excessLaw) String() string { return fmt.Sprintf("the excess of %v over %v", e.base, e.level) }

func (e excessLaw) Atoms() (shifted []law.Atom) {
	atoms, _ := law.Breaks(e.base)
	for _, atom := range atoms {
		if atom.Value > e.level {
			shifted = append(shifted, law.Atom{Value: atom.Value - e.level, Probability: atom.Probability / e.share})
		}
	}
	return shifted
}

func (e excessLaw) Kinks() (shifted []float64) {
	_, kinks := law.Breaks(e.base)
	for _, kink := range kinks {
		if kink > e.level {
			shifted = append(shifted, kink-e.level)
		}
	}
	return shifted
}

// momentBeyond is E Xᵏ − E min(X, level)ᵏ. For k = 1 that is the integral of F̄ from level up.
func momentBeyond(claims law.Law, k int, level float64) float64 {
	if level <= 0 {
		return claims.Moment(k)
	}
	if claims.Survival(level) == 0 {
		return 0
	}
	capped, err := law.Bound(claims, 0, level)
	if err != nil {
		return math.NaN()
	}
	return max(claims.Moment(k)-capped.Moment(k), 0)
}

// tailArea is the integral of F̄ from level up.
func (s *Solver) tailArea(level float64) figure.Figure {
	area := momentBeyond(s.claims, 1, level)
	if math.IsNaN(area) {
		return figure.Unknown(figure.Unresolved)
	}
	return figure.Figure{Value: area, Error: 1e-12 * s.mean}
}

// HeavyTail is the asymptote of ultimate ruin for heavy-tailed claims, λ/d times the integral of F̄ from u up, and at most 1.
func (s *Solver) HeavyTail(surplus float64) figure.Figure {
	switch reason := s.whyCertain(); {
	case reason != "":
		return figure.Unknown(reason)
	case s.claims.Decay() > 0:
		return figure.Unknown("the claims have a light tail, so the Cramér–Lundberg asymptote is the one that applies")
	case surplus < 0:
		return figure.Unknown("the surplus is already below zero")
	}
	f := s.tailArea(surplus).Scaled(s.rate / s.drift)
	f.Value = min(f.Value, 1)
	f.Error += s.rounded(f.Value).Error
	return f
}
