// Package figure says what a figure is: a value with its error, or the reason that there is none, and
// the catalogue of all the figures that a portfolio has.
package figure

import "math"

// Largest bounds every amount and rate, and its reciprocal the smallest, so that their cubes and products stay in range.
const Largest = 1e40

// Unresolved is the reason for a figure that its method could not pin down.
const Unresolved = "the numerical method does not converge for this model"

// Figure is a value with an estimate of its numerical error. Value is +Inf for
// an infinite figure and NaN for one that cannot be computed; Reason then says why.
type Figure struct {
	Value, Error float64
	Reason       string
}

// Outlook holds the chance of ruin, the expected years below zero, and the
// expected recovery cost E∫|U|·1{U<0}dt in money × years.
type Outlook struct{ Ruin, TimeBelow, RecoveryCost Figure }

// Infinite is a figure that is infinite, for a reason.
func Infinite(reason string) Figure { return Figure{Value: math.Inf(1), Reason: reason} }

// Unknown is a figure that cannot be had, for a reason.
func Unknown(reason string) Figure { return Figure{Value: math.NaN(), Reason: reason} }
