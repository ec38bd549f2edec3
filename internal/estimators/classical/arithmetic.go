package classical

import "math"

// Arithmetic on figures carries their errors along, and the reason of one that is not a number.

func exact(value float64) Figure { return Figure{Value: value} }

// rounded is a value from a closed form in the drift, which is itself a rounded difference.
func (s *Solver) rounded(value float64) Figure {
	return Figure{Value: value, Error: math.Abs(value) * (1e-11 + s.restingRounding())}
}

func (f Figure) scaled(factor float64) Figure {
	if factor == 0 {
		return Figure{}
	}
	if f.Reason != "" {
		return f
	}
	return Figure{Value: f.Value * factor, Error: f.Error * math.Abs(factor)}
}

func (f Figure) plus(g Figure) Figure {
	switch {
	case f.Reason != "":
		return f
	case g.Reason != "":
		return g
	}
	return Figure{Value: f.Value + g.Value, Error: f.Error + g.Error + 1e-15*(math.Abs(f.Value)+math.Abs(g.Value))}
}

func (f Figure) minus(g Figure) Figure { return f.plus(g.scaled(-1)) }

func (f Figure) square() Figure {
	return Figure{Value: f.Value * f.Value, Error: f.Error * (2*math.Abs(f.Value) + f.Error), Reason: f.Reason}
}

func (f Figure) squareRoot() Figure {
	if f.Reason != "" {
		return f
	}
	value := math.Sqrt(max(f.Value, 0))
	return Figure{Value: value, Error: max(math.Sqrt(max(f.Value, 0)+f.Error)-value, value-math.Sqrt(max(f.Value-f.Error, 0)))}
}

const tooUnlikely = "ruin is so unlikely that a figure conditional on it would be numerical noise"

// given divides a figure by the chance of the ruin on which it is conditional.
func (f Figure) given(chance Figure) Figure {
	switch {
	case f.Reason != "":
		return f
	case chance.Reason != "":
		return chance
	case !(chance.Value > 10*chance.Error):
		return unknown(tooUnlikely)
	}
	value := f.Value / chance.Value
	return Figure{Value: value, Error: (f.Error + math.Abs(value)*chance.Error) / (chance.Value - chance.Error)}
}

// Gap is an approximation less the exact figure.
func Gap(approximation, exactly Figure) Figure { return approximation.minus(exactly) }

// settled keeps a figure between zero and its ceiling. It withdraws one, for the reason given, whose
// error is over ten times the accuracy promised; estimates of error are about that cautious.
func (s *Solver) settled(f Figure, ceiling, unit float64, reason string) Figure {
	if f.Reason != "" {
		return f
	}
	slack := f.Error + s.aim(f.Value, unit)
	if math.IsInf(f.Value, 0) || !(f.Error <= 33*s.aim(f.Value, unit)) || f.Value < -slack || f.Value > ceiling+slack {
		return unknown(reason)
	}
	f.Value = min(max(f.Value, 0), ceiling)
	return f
}
