package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// The measures of an Outlook, as indices.
const (
	ruin = iota
	timeBelow
	recoveryCost
	measures
)

type figures [measures]figure.Figure

func (f figures) outlook() figure.Outlook {
	return figure.Outlook{Ruin: f[ruin], TimeBelow: f[timeBelow], RecoveryCost: f[recoveryCost]}
}

// within keeps a computed figure between zero and its greatest possible value,
// and withdraws it if its error is too large for it to mean anything.
func within(f figure.Figure, ceiling, tolerance float64) figure.Figure {
	if f.Reason != "" {
		return f
	}
	if math.IsInf(f.Value, 0) || !(f.Error <= max(0.25*f.Value, 1e4*tolerance)) || !(f.Value >= -f.Error-tolerance) ||
		f.Value > ceiling+f.Error+tolerance {
		return figure.Unknown(figure.Unresolved)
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
