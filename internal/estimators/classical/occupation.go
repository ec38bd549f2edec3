package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Band is what the surplus is expected to do between two levels.
type Band struct {
	// Time is in years. Cost and SquaredCost integrate |U| and U² over the time in the band's part below zero.
	Time, Cost, SquaredCost figure.Figure
	// PicardCost integrates |U| over the time in the whole band.
	PicardCost figure.Figure
	// CrossingsLow and CrossingsHigh count the climbs through each edge.
	CrossingsLow, CrossingsHigh figure.Figure
}

// Occupation is the time that a surplus is expected to spend at each level, under any law of arrivals.
//
// With ℓ(v) the expected local time at v below the start, and J₁, J₂, J₃ its repeated integrals from 0,
// a quadratic cost g adds up to gJ₁ + g′J₂ + g″J₃ at the low edge, less the same at the high one.
type Occupation struct {
	Surplus float64
	// Integral is Jₖ at a depth, which is negative above the start.
	Integral func(k int, depth float64) figure.Figure
	// Below and Above integrate |v|ᵏ/k! over one side of the start: up to k = 2 below it, and k = 1 above.
	Below, Above func(k int) figure.Figure
	// Settle judges the error of a finished figure, whose unit is years times money to this power.
	Settle func(f figure.Figure, power int) figure.Figure
}

// Endless is the occupation of a surplus that spends an infinite time at every level, for the reason given.
func Endless(reason string) Occupation {
	side := func(int) figure.Figure { return figure.Infinite(reason) }
	return Occupation{
		Integral: func(int, float64) figure.Figure { return figure.Infinite(reason) },
		Below:    side, Above: side,
		Settle: func(f figure.Figure, _ int) figure.Figure { return f },
	}
}

// Band gives the time and the costs, but not the crossings, for low ≤ U < high. Either edge may be infinite.
func (o Occupation) Band(low, high float64) Band {
	between := func(power int, low, high float64) figure.Figure {
		if low >= high {
			return figure.Figure{}
		}
		return o.from(power, high).Scaled(-1).Plus(o.from(power, low))
	}
	cost := between(1, low, min(high, 0))
	return Band{
		Time:        o.Settle(between(0, low, high), 0),
		Cost:        o.Settle(cost, 1),
		SquaredCost: o.Settle(between(2, low, min(high, 0)), 2),
		PicardCost:  o.Settle(cost.Minus(between(1, max(low, 0), high)), 1),
	}
}

// derivatives are those of (−x)ᵖ, from the 0th to the second.
func derivatives(power int, x float64) [3]float64 {
	return [3][3]float64{{1, 0, 0}, {-x, -1, 0}, {x * x, 2 * x, 2}}[power]
}

// from integrates the cost (−x)ᵖ from a level to the start.
func (o Occupation) from(power int, level float64) (sum figure.Figure) {
	for k := power; k >= 0; k-- { // The highest order is the first to be infinite, and gives the reason.
		switch atStart := derivatives(power, o.Surplus)[k]; {
		case math.IsInf(level, -1):
			sum = sum.Plus(o.Below(k).Scaled(atStart * math.Pow(-1, float64(k))))
		case math.IsInf(level, 1):
			sum = sum.Minus(o.Above(k).Scaled(atStart))
		default:
			if factor := derivatives(power, level)[k]; factor != 0 {
				sum = sum.Plus(o.Integral(k+1, o.Surplus-level).Scaled(factor))
			}
		}
	}
	return sum
}
