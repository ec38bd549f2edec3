// Package compound gives the law of a period's total claims, for a random count of
// like claims (the collective model) or for a list of policies (the individual model).
package compound

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// MaxClaims is the most claims expected in a period.
	MaxClaims = 1e10
	// MaxDispersion is the greatest variance of the count over its mean.
	MaxDispersion = 1e6
	// floorExponent puts the chance of a total under the floor below exp(−floorExponent).
	floorExponent = 40
)

// Total is the law of the sum of a Poisson or negative binomial count of claims.
// It is not safe for concurrent use.
type Total struct {
	claims    law.Law
	expected  float64 // The mean count.
	excess    float64 // The count's dispersion less one.
	typical   float64 // The median of the claims above zero.
	span      float64
	floor     float64
	transform *laplace.Transform
	ripple    func() (period, blur float64)
}

// New is the total of a count with this mean. Dispersion is the count's variance over
// its mean: 1 for Poisson counts, and more for negative binomial ones.
func New(claims law.Law, expected, dispersion float64) (*Total, error) {
	switch {
	case claims == nil:
		return nil, errors.New("the model has no claim law")
	case !(expected >= 1e-100 && expected <= MaxClaims):
		return nil, fmt.Errorf("the rate of claims must be above zero and at most %g, not %v", MaxClaims, expected)
	case !(dispersion >= 1 && dispersion <= MaxDispersion):
		return nil, fmt.Errorf("the dispersion is the variance of the count over its mean, from 1 (Poisson) to %g, not %v", MaxDispersion, dispersion)
	}
	t := &Total{claims: claims, expected: expected, excess: dispersion - 1, typical: typicalClaim(claims), span: Span(claims)}
	t.transform = laplace.NewTransform(claims, t.typical, 0)
	t.floor, t.ripple = t.findFloor(), sync.OnceValues(t.findRipple)
	return t, nil
}

func typicalClaim(claims law.Law) float64 {
	return max(claims.Quantile(min(1-claims.Survival(0)/2, 1-1e-15)), 1e-100)
}

// Mean is EN·μ, and may be +Inf.
func (t *Total) Mean() float64 { return t.expected * t.claims.Moment(1) }

// Variance is Var N·μ² + EN·Var Y, and may be +Inf.
func (t *Total) Variance() float64 {
	second := t.claims.Moment(2)
	if math.IsInf(second, 1) {
		return second
	}
	mean := t.claims.Moment(1)
	return t.expected * (second + t.excess*mean*mean)
}

// Zero is the chance that the total is zero.
func (t *Total) Zero() float64 { return math.Exp(real(t.logCount(complex(t.claims.Survival(0), 0)))) }

// Span is the widest step of which every claim is a multiple, or 0 if there is none.
func (t *Total) Span() float64 { return t.span }

// Floor is an amount under which the total falls with a chance below 1e-17.
func (t *Total) Floor() float64 { return t.floor }

// Decay is the supremum of the r at which the claims have a finite E exp(rY). With
// negative binomial counts, Cumulant may be infinite sooner.
func (t *Total) Decay() float64 { return t.claims.Decay() }

// Cumulant is ln E exp(rS) and its derivative in r. Both are +Inf where the mean does not exist or is beyond the floats.
func (t *Total) Cumulant(r float64) (value, slope float64) {
	if r == 0 {
		return 0, t.Mean()
	}
	if r > 0 && r >= t.Decay() {
		return math.Inf(1), math.Inf(1)
	}
	area, moment := t.damped(-r)
	grown, grownSlope := r*area, area+r*moment // E exp(rY) − 1 and its derivative.
	if closed, ok := t.claims.(law.Generating); ok && (math.IsNaN(grown) || grown > 0.1) {
		grown, grownSlope = closed.MGF(r)
		grown--
	}
	if !(t.excess*grown < 1) {
		return math.Inf(1), math.Inf(1)
	}
	return real(t.logCount(complex(-grown, 0))), t.expected * grownSlope / (1 - t.excess*grown)
}

// damped gives ∫exp(−sx)F̄(x)dx and ∫x·exp(−sx)F̄(x)dx, which exist for any tail when s > 0.
func (t *Total) damped(s float64) (area, moment float64) {
	value, slope := t.transform.At(complex(s, 0))
	return -real(value), real(slope)
}

// logCount is ln E (1 − u)^N.
func (t *Total) logCount(u complex128) complex128 {
	if t.excess == 0 {
		return complex(-t.expected, 0) * u
	}
	return complex(-t.expected/t.excess, 0) * log1p(complex(t.excess, 0)*u)
}

// logTransform is ln E exp(−sS).
func (t *Total) logTransform(s complex128) complex128 {
	value, _ := t.transform.At(s)
	return t.logCount(-s * value)
}

func log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	if x*x+y*y > 0.25 {
		return cmplx.Log(1 + z)
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// findFloor takes the best of Chernoff's bounds P(S ≤ x) ≤ exp(sx)·E exp(−sS), over halving s.
func (t *Total) findFloor() (floor float64) {
	if t.Zero() > math.Exp(-floorExponent) {
		return 0
	}
	for s := 4 / t.typical; s > 1e-290; s /= 2 {
		bound := (-real(t.logTransform(complex(s, 0))) - floorExponent) / s
		if !(bound > floor) {
			break
		}
		floor = bound
	}
	return floor
}

// Reach is a rough amount that the total exceeds with no more than about this chance.
func (t *Total) Reach(chance float64) float64 {
	largest := largeClaim(t.claims, chance/(2*t.expected))
	deviations := math.Sqrt(-2 * math.Log(chance/2))
	var mean, spread float64
	for range 4 { // Moments of the claims damped on the scale of the answer, so that they exist.
		s := 1 / (largest + 4*spread)
		area, moment := t.damped(s)
		claim := area + s*moment
		mean = t.expected * claim
		spread = deviations * math.Sqrt(t.expected*(2*moment+t.excess*claim*claim))
	}
	return max(mean, t.floor) + spread + largest
}

// largeClaim is an amount that a claim exceeds with at most this chance, and within a factor of 2 of the least such
// or else the median.
func largeClaim(claims law.Law, chance float64) float64 {
	amount := typicalClaim(claims)
	for claims.Survival(amount) > chance && amount < 1e280 {
		amount *= 2
	}
	return amount
}
