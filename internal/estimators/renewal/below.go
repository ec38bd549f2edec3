package renewal

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Below gives the expected years below zero and the recovery cost within a horizon, which may be +Inf.
func (s *Solver) Below(surplus, horizonYears float64) (timeBelow, recoveryCost figure.Figure) {
	c := within(horizonYears)
	switch {
	case s.neverFalls() && surplus >= 0:
		return figure.Figure{}, figure.Figure{}
	case c.endless() && s.whyCertain() != "":
		return figure.Infinite(s.whyCertain()), figure.Infinite(s.whyCertain())
	case s.jumps(c, surplus):
		return figure.Unknown(fewValues), figure.Unknown(fewValues)
	}
	years, amount := horizonYears, math.Abs(surplus)+s.claims.typical
	if c.endless() {
		years = amount / s.drift
	}
	for level := 0; level <= c.finestLevel(); level++ {
		if c.endless() {
			timeBelow, recoveryCost = s.belowEver(surplus, level)
		} else {
			timeBelow, recoveryCost = s.belowWithin(surplus, c, level)
		}
		if !(timeBelow.Error > enough*timeBelow.Value+5*s.floor(c, surplus)*years) {
			break
		}
	}
	return s.boundedBelow(kept(timeBelow, horizonYears, chanceSlack*years), kept(recoveryCost, math.Inf(1), chanceSlack*years*amount), surplus, horizonYears)
}

func same(p complex128) complex128 { return p }

// belowWithin reads the measure of the time that Z spends at each level. The time below zero D(u) is
// its mass above u, and the recovery cost is C(0) − ∫₀ᵘD, where C(0) is its mean over z > 0.
func (s *Solver) belowWithin(surplus float64, c clock, level int) (timeBelow, recoveryCost figure.Figure) {
	p := s.spectrum(c, level, surplus)
	v := p.projector(math.Abs(surplus), doubleDamping, level)
	var years, growth, cost, costAtZero readings
	for k, q := range p.clock.nodes {
		waits := s.waits.at(q)
		count := (1 - q*waits) / (q * q * waits) // The transform of the expected number of claims.
		stay, mean := measure{mass: 1 / q}, count*complex(s.claims.mean, 0)-complex(s.premium, 0)/(q*q)
		// The path Z = −dt is never above zero. Taking it away leaves less to cancel in a large book.
		steady := surplus >= 0 && s.drift > 0
		if steady {
			stay.mass, mean = 0, mean+complex(s.drift, 0)/(q*q)
		}
		for j, pair := range p.rows[k].stay {
			switch turn := complex(0, p.omega[j]*s.drift); {
			case steady:
				pair = [2]complex128{pair[0] - 1/(q-turn), pair[1] - 1/(q+turn)}
			case surplus < 0: // Mirrored, the measure gives the time above zero.
				pair[0], pair[1] = pair[1], pair[0]
			}
			stay.append(p.omega[j], pair[0], pair[1])
		}
		beyond, area, atZero := v.invert(stay, same, 0), v.invert(stay, same, 1), p.meanAbove(stay, mean, count)
		if surplus < 0 {
			all := spread([2]complex128{stay.mass, stay.mass})
			beyond, area = all.plus(beyond.times(-1)), area.plus(all.times(complex(surplus, 0)))
		}
		years.add(p.clock, k, beyond.times(1/q))
		growth.add(p.clock, k, beyond)
		cost.add(p.clock, k, atZero.plus(area.times(-1)).times(1/q))
		costAtZero.add(p.clock, k, atZero.times(1/q))
	}
	// The growth is the chance of being below zero, which a tooth changes by less than the whole of it.
	timeBelow = years.figure(s.rough(), s.floor(c, surplus)*c.years+s.ripple(c, growth)/2)
	if math.IsInf(s.claims.mean, 1) {
		return timeBelow, figure.Infinite("the claims have no finite mean")
	}
	expected := s.claims.mean * (c.years/s.waits.mean + 1)
	return timeBelow, cost.figure(s.rough(), s.floor(c, surplus)*(2*cmplx.Abs(costAtZero[0])+math.Abs(surplus)*c.years)+(1e-8*p.travel+p.unseen*expected)*c.years)
}

// meanAbove is ∫z over z > 0, which is mean/2 + (1/2π)∫(2g(0) − even)/ω² dω. At low frequencies that difference
// is lost in rounding. There it is a constant, plus the claims' own term times their count.
func (p *spectrum) meanAbove(m measure, mean, count complex128) readings {
	sum := func(lowest float64, stride int) complex128 {
		var total, constant complex128
		for j := len(p.omega) - 1; j >= 0; j-- {
			omega := p.omega[j]
			own := count * complex(-2*imag(p.claims[j])/omega, 0)
			value := constant + own
			if omega >= lowest {
				value = (2*m.mass - m.even[j]) * complex(1/(omega*omega), 0)
				constant = value - own
			}
			if j%stride == 0 {
				total += value * complex(float64(stride)*p.weight[j], 0)
			}
		}
		return total + mean/2
	}
	lowest := 1e-3 / p.travel
	sums := spread([2]complex128{sum(lowest, 1), sum(lowest, 2)})
	sums[1] = sum(3*lowest, 1)
	return sums
}

// belowEver starts from D(0) and C(0). They are the mass and the mean of the whole measure, which follow from
// moments, less those of its part below zero, which is as short-tailed as the waits however heavy the claims.
func (s *Solver) belowEver(surplus float64, level int) (timeBelow, recoveryCost figure.Figure) {
	p := s.spectrum(clock{}, level, surplus)
	mass, mean, _ := s.stayMoments()
	massBelow, meanBelow := p.stayBelow(s.premium * s.waits.Quantile(0.999))
	atZero := massBelow.times(-1).plus(spread([2]complex128{complex(mass, 0), complex(mass, 0)}))
	costAtZero := meanBelow.times(-1).plus(spread([2]complex128{complex(mean, 0), complex(mean, 0)}))
	years, cost := atZero, costAtZero.plus(atZero.times(complex(-surplus, 0)))
	if size := math.Abs(surplus); size > 1e-12*s.claims.typical {
		sign, v := math.Copysign(1, surplus), newSeries(size, singleDamping, level)
		for k, node := range v.nodes {
			density := p.stayOnSide(node, sign)
			years.add(v, k, density.times(complex(-sign, 0)/node))
			cost.add(v, k, density.times(1/(node*node)))
		}
	}
	relative, climb := s.floor(clock{}, surplus)+4*(p.unseen+1e-14)*s.premium/s.drift, max(-surplus, 0)/s.drift
	yearsSize := cmplx.Abs(atZero[0]) + math.Abs(surplus)/s.drift
	timeBelow = years.figure(s.rough(), relative*yearsSize)
	recoveryCost = cost.figure(s.rough(), relative*(cmplx.Abs(costAtZero[0])+math.Abs(surplus)*yearsSize))
	timeBelow.Value += climb
	recoveryCost.Value -= climb * surplus / 2
	return s.ifMoment(2, "variance", timeBelow), s.ifMoment(3, "third moment", recoveryCost)
}

// ifMoment gives a figure that needs a moment of both laws.
func (s *Solver) ifMoment(k int, name string, f figure.Figure) figure.Figure {
	switch {
	case math.IsInf(s.claims.Moment(k), 1):
		return figure.Infinite("the claims' tail is so heavy that they have no finite " + name)
	case math.IsInf(s.waits.Moment(k), 1):
		return figure.Unknown("the method needs waits with a finite " + name)
	}
	return f
}

// stayMoments expands L(−cξ)/(1 − E exp(−ξX)) in ξ, for the waits' L and the step X = Y − cW.
func (s *Solver) stayMoments() (mass, mean, square float64) {
	c := s.premium
	y1, y2, y3 := s.claims.mean, s.claims.Moment(2), s.claims.Moment(3)
	w1, w2, w3 := s.waits.mean, s.waits.Moment(2), s.waits.Moment(3)
	x1, x2, x3 := -s.drift*w1, y2-2*c*y1*w1+c*c*w2, y3-3*c*y2*w1+3*c*c*y1*w2-c*c*c*w3
	first := c*w2/2 + w1*x2/(2*x1)
	second := c*c*w3/6 + first*x2/(2*x1) - w1*x3/(6*x1)
	w4 := s.waits.Moment(4)
	x4 := s.claims.Moment(4) - 4*c*y3*w1 + 6*c*c*y2*w2 - 4*c*c*c*y1*w3 + c*c*c*c*w4
	third := c*c*c*w4/24 + second*x2/(2*x1) - first*x3/(6*x1) + w1*x4/(24*x1)
	return first / x1, -second / x1, 2 * third / x1
}

// stayBelow gives the mass and the mean below zero, from the polynomial through the transform at a few small s.
// They are small against the extent of that side, and one reading takes points twice as far out.
func (p *spectrum) stayBelow(extent float64) (mass, mean readings) {
	unit := 0.005 / extent
	through := func(spacing float64) (value, slope readings) {
		values, slopes := [...]float64{4, -6, 4, -1}, [...]float64{-13.0 / 3, 9.5, -7, 11.0 / 6}
		for i := range values {
			at := p.stayOnSide(complex(spacing*float64(i+1), 0), -1)
			value, slope = value.plus(at.times(complex(values[i], 0))), slope.plus(at.times(complex(slopes[i]/spacing, 0)))
		}
		return value, slope
	}
	mass, mean = through(unit)
	widerMass, widerMean := through(2 * unit)
	mass[1], mean[1] = widerMass[0], widerMean[0]
	return mass, mean
}

// stayOnSide is ∫exp(−s|z|) over the side of zero that has this sign, for the endless stay.
func (p *spectrum) stayOnSide(s complex128, sign float64) readings {
	var halves [2]complex128
	for j, pair := range p.rows[0].stay {
		omega := p.omega[j]
		top := s*complex(real(pair[0]), 0) - complex(sign*omega*imag(pair[0]), 0)
		halves[j%2] -= complex(2*p.weight[j], 0) * top / (s*s + complex(omega*omega, 0))
	}
	return spread(fromHalves(0, halves))
}
