package classical

import "math"

// Figure is a value with an estimate of its numerical error. Value is +Inf for
// an infinite figure and NaN for one that cannot be computed; Reason then says why.
type Figure struct {
	Value, Error float64
	Reason       string
}

// Outlook holds the chance of ruin, the expected years below zero, and the
// expected recovery cost E∫|U|·1{U<0}dt in money × years.
type Outlook struct{ Ruin, TimeBelow, RecoveryCost Figure }

// The measures of an Outlook, as indices.
const (
	ruin = iota
	timeBelow
	recoveryCost
	measures
)

type figures [measures]Figure

func (f figures) outlook() Outlook { return Outlook{f[ruin], f[timeBelow], f[recoveryCost]} }

func infinite(reason string) Figure { return Figure{Value: math.Inf(1), Reason: reason} }

func unknown(reason string) Figure { return Figure{Value: math.NaN(), Reason: reason} }

const unresolved = "the numerical method does not converge for this model"

// within keeps a computed figure between zero and its greatest possible value,
// and withdraws it if its error is too large for it to mean anything.
func (f Figure) within(ceiling, tolerance float64) Figure {
	if f.Reason != "" {
		return f
	}
	if math.IsInf(f.Value, 0) || !(f.Error <= max(0.25*f.Value, 1e4*tolerance)) || !(f.Value >= -f.Error-tolerance) ||
		f.Value > ceiling+f.Error+tolerance {
		return unknown(unresolved)
	}
	f.Value = min(max(f.Value, 0), ceiling)
	return f
}

// tolerance is the error at which a series is long enough: a third of the accuracy promised.
func (s *Solver) tolerance(measure int, value, surplus float64) float64 {
	floor := 3e-8
	if s.rough {
		floor = 3e-6
	}
	unit := 1.0
	if measure == recoveryCost {
		unit = math.Abs(surplus) + s.typical
	}
	return floor * (unit + 100*math.Abs(value))
}

// lawError is the relative error left by holding the survival function as polynomials.
const lawError = 2e-9
