package renewal

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// below integrates zᵏ/k! over all the stay below the start, for k up to 2.
func (y *stay) below(k int) figure.Figure {
	horizonYears := y.clock.years
	if y.clock.endless() {
		horizonYears = math.Inf(1)
	}
	switch {
	case k < 2:
		timeBelow, cost := y.Below(0, horizonYears)
		return [2]figure.Figure{timeBelow, cost}[k]
	case y.neverFalls():
		return figure.Figure{}
	case y.clock.endless() && y.whyCertain() != "":
		return figure.Infinite(y.whyCertain())
	case y.whyUnknown(0) != "":
		return figure.Unknown(y.whyUnknown(0))
	case y.clock.endless():
		return y.ifMoment(4, "fourth moment", y.halfSquareEver())
	case math.IsInf(y.claims.Moment(2), 1):
		return figure.Infinite("the claims' tail is so heavy that they have no finite variance")
	case math.IsInf(y.claims.Moment(3), 1):
		return figure.Unknown("with renewal arrivals the squared cost of an open band needs claims with a finite third moment")
	}
	return y.halfSquareWithin()
}

// above integrates |z|ᵏ/k! over all the stay above the start, for k up to 1 and for ever.
func (y *stay) above(k int) figure.Figure {
	switch {
	case y.drift > 0:
		return figure.Infinite("the premium exceeds expected claims, so the surplus grows for ever")
	case y.whyUnknown(0) != "":
		return figure.Unknown(y.whyUnknown(0))
	case math.IsInf(y.waits.Moment(k+3), 1):
		return figure.Unknown("the waits' tail is too heavy for the method to add up a band with no upper end")
	}
	p := y.spectrum(y.clock, y.level, 0)
	mass, mean := p.stayBelow(p.travel)
	size := (real(mass[0]) - p.travel/y.drift) * math.Pow(p.travel, float64(k))
	return [2]readings{mass, mean.times(-1)}[k].figure(y.rough(), y.relativeFloor(p, 0)*size)
}

func (y *stay) halfSquareEver() figure.Figure {
	p := y.spectrum(y.clock, y.level, 0)
	_, mean, square := y.stayMoments()
	var m measure
	for j, pair := range p.rows[0].stay {
		m.append(p.omega[j], pair[0], pair[1])
	}
	sum := p.halfSquareAbove(m, complex(mean, 0), complex(square, 0), 3e-2)
	return sum.figure(y.rough(), (1e-5+y.relativeFloor(p, 0))*(math.Abs(square)+math.Abs(real(sum[0]))))
}

// halfSquareWithin takes the moments of Z(t) from those of the count N(t) of claims. As in belowWithin,
// a book that gains is measured against the path Z = −dt.
func (y *stay) halfSquareWithin() figure.Figure {
	p := y.spectrum(y.clock, y.level, 0)
	c, mu, d := complex(y.premium, 0), complex(y.claims.mean, 0), complex(max(y.drift, 0), 0)
	var sum, whole readings
	for k, q := range p.clock.nodes {
		waits, slope := y.waits.transform.At(q)
		waits, slope = -waits, -slope
		// These are the transforms of EN, of E N(N − 1) and of t·EN.
		count := (1 - q*waits) / (q * q * waits)
		pairs, timed := 2*q*count*count, (2*waits+q*slope)/(q*q*q*waits*waits)-1/(q*q)
		mean := mu*count + (d-c)/(q*q)
		square := complex(y.claims.Moment(2), 0)*count + mu*mu*pairs - 2*c*mu*timed + 2*(c*c-d*d)/(q*q*q)
		var m measure
		for j, pair := range p.rows[k].stay {
			turn := complex(0, p.omega[j]) * d
			m.append(p.omega[j], pair[0]-1/(q-turn), pair[1]-1/(q+turn))
		}
		sum.add(p.clock, k, p.halfSquareAbove(m, mean, square, 3e-3).times(1/q))
		whole.add(p.clock, k, spread([2]complex128{square / q, square / q}))
	}
	return sum.figure(y.rough(), 10*y.floor(y.clock, 0)*math.Abs(real(whole[0]))+1e-8*p.travel*p.travel*y.clock.years)
}

// halfSquareAbove is ∫z²/2 over z > 0, which is square/4 + (1/2π)∫(2·mean + odd)/ω² dω. Below a frequency, given as a
// share of 1/travel, rounding would swamp that sum, and it is held constant. One reading holds it from higher up.
func (p *spectrum) halfSquareAbove(m measure, mean, square complex128, lowest float64) readings {
	sum := func(lowest float64, stride int) complex128 {
		var total, value complex128
		for j := len(p.omega) - 1; j >= 0; j-- {
			if omega := p.omega[j]; omega*p.travel >= lowest {
				value = (2*mean + m.odd[j]) * complex(1/(omega*omega), 0)
			}
			if j%stride == 0 {
				total += value * complex(float64(stride)*p.weight[j], 0)
			}
		}
		return total + square/4
	}
	sums := spread([2]complex128{sum(lowest, 1), sum(lowest, 2)})
	sums[1] = sum(2*lowest, 1)
	return sums
}
