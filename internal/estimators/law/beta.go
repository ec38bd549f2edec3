package law

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Beta is the law of Min + (Max − Min)·Y, where Y has a density in proportion to y^(Shape1−1)·(1 − y)^(Shape2−1)
// on (0, 1). It serves for uncertain rates, such as inflation, and is not fitted to claims.
type Beta struct{ Shape1, Shape2, Min, Max float64 }

func readBeta(p *parameters) Law {
	const least, most = 1e-3, 1e5 // The incomplete beta function can be trusted for these shapes.
	b := Beta{Shape1: p.positive("shape1"), Shape2: p.positive("shape2"), Max: p.optional("max", 1)}
	if _, given := p.unread["min"]; given {
		b.Min = p.number("min")
	} else {
		p.absent = append(p.absent, "min")
	}
	if min(b.Shape1, b.Shape2) < least || max(b.Shape1, b.Shape2) > most {
		p.fail(fmt.Errorf("shape1 and shape2 must be from %g to %g", least, most))
	}
	if !(b.Min >= 0 && b.Min < b.Max) {
		p.fail(fmt.Errorf("min must be from zero up and below max (%v), not %v", b.Max, b.Min))
	}
	return b
}

// Survival works from the nearer end, where the distance to it keeps its digits.
func (b Beta) Survival(x float64) float64 {
	switch y := (x - b.Min) / (b.Max - b.Min); {
	case !(y > 0):
		return 1
	case x >= b.Max:
		return 0
	case y < min(0.5, b.Shape1/(b.Shape1+b.Shape2)):
		return 1 - mathext.RegIncBeta(b.Shape1, b.Shape2, y)
	}
	return mathext.RegIncBeta(b.Shape2, b.Shape1, (b.Max-x)/(b.Max-b.Min))
}

// Quantile implements Law.
func (b Beta) Quantile(p float64) float64 {
	return min(b.Min+(b.Max-b.Min)*mathext.InvRegIncBeta(b.Shape1, b.Shape2, p), b.Max)
}

// Moment expands (Min + (Max − Min)·Y)ᵏ, where E Yʲ⁺¹ = E Yʲ·(Shape1 + j)/(Shape1 + Shape2 + j).
func (b Beta) Moment(k int) (moment float64) {
	term := 1.0
	for j := 0.0; j <= float64(k); j++ {
		moment += term * math.Pow(b.Min, float64(k)-j)
		term *= (float64(k) - j) / (j + 1) * (b.Max - b.Min) * (b.Shape1 + j) / (b.Shape1 + b.Shape2 + j)
	}
	return moment
}

// Decay implements Law.
func (Beta) Decay() float64 { return math.Inf(1) }

// Atoms implements Rough.
func (Beta) Atoms() []Atom { return nil }

// Kinks are the two ends.
func (b Beta) Kinks() []float64 {
	if b.Min == 0 {
		return []float64{b.Max}
	}
	return []float64{b.Min, b.Max}
}

func (b Beta) String() string {
	return "beta:shape1=" + spell(b.Shape1) + ",shape2=" + spell(b.Shape2) + ",min=" + spell(b.Min) + ",max=" + spell(b.Max)
}
