package laplace

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// paretoTerms is exact to rounding for |s|·unit up to paretoRadius, and a tail index up to lightestIndex.
	paretoTerms, paretoRadius = 44, 4.0
	lightestIndex             = 12
	// mostCancelled is how many times larger than their sum the closed form's two parts may be.
	mostCancelled = 256
)

// A paretoForm is the transform of a spliced law in closed form, for small s. With the threshold t,
// the index p = 1/shape, b = scale/shape and z = bs, the tail adds share·b·exp(−st)·exp(z)·Eₚ(z) to L, where
//
//	exp(z)·Eₚ(z) = Γ(1 − p)·zᵖ⁻¹·exp(z) − Σ zᵏ/((1 − p)…(k + 1 − p)).
//
// So L is one power series, which takes in the body too, and one fractional power.
type paretoForm struct {
	unit      float64              // The larger of t and b.
	series    [paretoTerms]float64 // In −s·unit.
	remaining float64              // The offset less the series' constant.
	// The fractional part is factor·(s·unit)^power·exp(s·shift).
	factor, power, shift float64
}

// newParetoForm is nil for a law that has no such form.
func newParetoForm(claims law.Law, offset float64) *paretoForm {
	spliced, ok := claims.(*law.Spliced)
	if !ok {
		return nil
	}
	tail := spliced.ParetoTail()
	index, b := 1/tail.Shape, tail.Scale/tail.Shape
	if !(index > 0 && index < lightestIndex) || index == math.Round(index) {
		return nil
	}
	f := &paretoForm{unit: max(tail.Threshold, b), power: index - 1, shift: b - tail.Threshold}
	f.factor = tail.Share * b * math.Gamma(1-index) * math.Pow(b/f.unit, f.power)

	var steps, delay [paretoTerms]float64 // Σ chance·x·(x/unit)ᵏ over the steps of F̄, and the series of exp(−st).
	addStep := func(chance, amount float64) {
		term, ratio := chance*amount, amount/f.unit
		for k := range steps {
			steps[k] += term
			term *= ratio
		}
	}
	for _, atom := range spliced.Atoms() {
		addStep(atom.Probability, atom.Value)
	}
	addStep(tail.Share, tail.Threshold)
	factorial, power := 1.0, 1.0
	for k := range delay {
		delay[k] = power / factorial
		factorial, power = factorial*float64(k+1), power*tail.Threshold/f.unit
		f.series[k] = steps[k] / factorial
	}
	term := tail.Share * f.unit
	for k := range f.series {
		term *= b / f.unit / (index - float64(k+1))
		for j, factor := range delay[:paretoTerms-k] {
			f.series[k+j] += term * factor
		}
	}
	f.remaining = offset - f.series[0]
	return f
}

// at is Transform.At. It declines an s that is too large, or at which the two parts cancel, as they do near a whole index.
func (f *paretoForm) at(s complex128) (value, slope complex128, ok bool) {
	z := times(s, f.unit)
	square := squared(z)
	if !(real(s) > 0 && square <= paretoRadius*paretoRadius && square > 1e-200) {
		return 0, 0, false
	}
	terms := paretoTerms
	if square < seriesRadius*seriesRadius {
		terms = termsFor(math.Sqrt(square)) + 4
	}
	sum, sumSlope := horner(f.series[1:terms], -z)
	logarithm := complex(math.Log(square)/2, math.Atan(imag(z)/real(z)))
	fractional := times(exp(times(logarithm, f.power)+times(s, f.shift)), f.factor)
	value = complex(f.remaining, 0) + (z*sum - fractional)
	slope = times(sum-z*sumSlope, f.unit) - fractional*(times(reciprocal(z), f.power*f.unit)+complex(f.shift, 0))
	return value, slope, squared(fractional) < mostCancelled*mostCancelled*squared(value)
}
