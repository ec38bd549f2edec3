package figure

import "math"

// Arithmetic on figures carries their errors along, and the reason of one that is not a number.

// Scaled multiplies a figure by a factor.
func (f Figure) Scaled(factor float64) Figure {
	if factor == 0 {
		return Figure{}
	}
	if f.Reason != "" {
		return f
	}
	return Figure{Value: f.Value * factor, Error: f.Error * math.Abs(factor)}
}

// Plus adds two figures.
func (f Figure) Plus(g Figure) Figure {
	switch {
	case f.Reason != "":
		return f
	case g.Reason != "":
		return g
	}
	return Figure{Value: f.Value + g.Value, Error: f.Error + g.Error + 1e-15*(math.Abs(f.Value)+math.Abs(g.Value))}
}

// Minus takes one figure from another.
func (f Figure) Minus(g Figure) Figure { return f.Plus(g.Scaled(-1)) }

// Square multiplies a figure by itself.
func (f Figure) Square() Figure {
	return Figure{Value: f.Value * f.Value, Error: f.Error * (2*math.Abs(f.Value) + f.Error), Reason: f.Reason}
}

// SquareRoot takes a figure that rounding left below zero as zero.
func (f Figure) SquareRoot() Figure {
	if f.Reason != "" {
		return f
	}
	value := math.Sqrt(max(f.Value, 0))
	return Figure{Value: value, Error: max(math.Sqrt(max(f.Value, 0)+f.Error)-value, value-math.Sqrt(max(f.Value-f.Error, 0)))}
}

// TooUnlikely is the reason for a figure that is conditional on a ruin too rare to resolve.
const TooUnlikely = "ruin is so unlikely that a figure conditional on it would be numerical noise"

// Given divides a figure by the chance of the ruin on which it is conditional.
func (f Figure) Given(chance Figure) Figure {
	switch {
	case f.Reason != "":
		return f
	case chance.Reason != "":
		return chance
	case !(chance.Value > 10*chance.Error):
		return Unknown(TooUnlikely)
	}
	value := f.Value / chance.Value
	return Figure{Value: value, Error: (f.Error + math.Abs(value)*chance.Error) / (chance.Value - chance.Error)}
}
