// Package law holds the probability laws of a claim's size, and reads and writes
// them as "family:name=value,...". A family is one file and one line in families.
package law

import "math/rand/v2"

// Law is the law of an amount that is never negative. Laws are immutable.
type Law interface {
	// Survival is P(X > x), to full relative precision far into the tail.
	Survival(x float64) float64
	// Quantile is the least x with P(X ≤ x) ≥ p, for 0 ≤ p < 1.
	Quantile(p float64) float64
	// Moment is E Xᵏ for k ≥ 1, and +Inf where that diverges.
	Moment(k int) float64
	// Decay is the supremum of the r with a finite E exp(rX): 0 for a heavy
	// tail, and +Inf for one that falls faster than any exponential.
	Decay() float64
	// String spells the law so that Parse gives it back exactly.
	String() string
}

// Continuous is a law with a density, which can be fitted by maximum likelihood.
type Continuous interface {
	Law
	// LogDensity is the logarithm of the density at x > 0.
	LogDensity(x float64) float64
}

// Atom is a single amount with a probability of its own.
type Atom struct{ Value, Probability float64 }

// Rough is a law whose survival function is not smooth above zero.
type Rough interface {
	Law
	// Atoms are the jumps, in ascending order. Callers must not change them.
	Atoms() []Atom
	// Kinks are the amounts at which the density of the rest of the law jumps, in ascending order.
	Kinks() []float64
}

// Generating is a law whose moment generating function has a closed form.
type Generating interface {
	Law
	// MGF is E exp(rX) and its derivative, for r below Decay.
	MGF(r float64) (value, slope float64)
}

// Sample draws one amount.
func Sample(of Law, random *rand.Rand) float64 { return of.Quantile(random.Float64()) }

// Breaks gives the atoms and kinks of any law; a smooth one has none.
func Breaks(of Law) (atoms []Atom, kinks []float64) {
	if rough, ok := of.(Rough); ok {
		return rough.Atoms(), rough.Kinks()
	}
	return nil, nil
}
