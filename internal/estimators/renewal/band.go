package renewal

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Band gives the figures for low ≤ U < high. Either edge, and the horizon, may be infinite.
func (s *Solver) Band(surplus, horizonYears, low, high float64) (band classical.Band) {
	c := within(horizonYears)
	if c.endless() && s.drift == 0 && !s.neverFalls() {
		band = classical.Endless(classical.Recurrent).Band(low, high)
		band.CrossingsLow, band.CrossingsHigh = atEdges(low, high, func(float64) figure.Figure { return figure.Infinite(classical.Recurrent) })
		return band
	}
	// Within a horizon no path climbs further than its premium takes it, so the band can be closed clear of that.
	top := high
	years, amount := horizonYears, math.Abs(surplus)+s.claims.typical
	if c.endless() {
		years = amount / math.Abs(s.drift)
	} else {
		top = min(high, surplus+1.5*s.premium*horizonYears+s.claims.typical)
	}
	for level := 0; level <= c.finestLevel(); level++ {
		stay, coarse := s.newStay(c, level), false
		settle := func(f figure.Figure, ceiling, unit float64) figure.Figure {
			coarse = coarse || f.Error > enough*f.Value+5*s.floor(c, surplus)*unit
			return kept(f, ceiling, chanceSlack*unit)
		}
		band = classical.Occupation{
			Surplus: surplus, Integral: stay.integral, Below: stay.below, Above: stay.above,
			Settle: func(f figure.Figure, power int) figure.Figure {
				return settle(f, [3]float64{horizonYears, math.Inf(1), math.Inf(1)}[power], years*math.Pow(amount, float64(power)))
			},
		}.Band(low, top)
		band.CrossingsLow, band.CrossingsHigh = atEdges(low, high, func(edge float64) figure.Figure {
			return settle(stay.upCrossings(surplus-edge), math.Inf(1), 1)
		})
		if !coarse {
			break
		}
	}
	return band
}

// atEdges gives the crossings of both edges. An open end has none.
func atEdges(low, high float64, crossings func(edge float64) figure.Figure) (atLow, atHigh figure.Figure) {
	if !math.IsInf(low, 0) {
		atLow = crossings(low)
	}
	if !math.IsInf(high, 0) {
		atHigh = crossings(high)
	}
	return atLow, atHigh
}
