package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

func exact(value float64) figure.Figure { return figure.Figure{Value: value} }

// rounded is a value from a closed form in the drift, which is itself a rounded difference.
func (s *Solver) rounded(value float64) figure.Figure {
	return figure.Figure{Value: value, Error: math.Abs(value) * (1e-11 + s.restingRounding())}
}

// Gap is an approximation less the exact figure.
func Gap(approximation, exactly figure.Figure) figure.Figure { return approximation.Minus(exactly) }

// settled keeps a figure between zero and its ceiling. It withdraws one, for the reason given, whose
// error is over ten times the accuracy promised; estimates of error are about that cautious.
func (s *Solver) settled(f figure.Figure, ceiling, unit float64, reason string) figure.Figure {
	if f.Reason != "" {
		return f
	}
	slack := f.Error + s.aim(f.Value, unit)
	if math.IsInf(f.Value, 0) || !(f.Error <= 33*s.aim(f.Value, unit)) || f.Value < -slack || f.Value > ceiling+slack {
		return figure.Unknown(reason)
	}
	f.Value = min(max(f.Value, 0), ceiling)
	return f
}
