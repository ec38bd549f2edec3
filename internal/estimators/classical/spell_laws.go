package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// TypicalSpell is a length against which to read the spells' laws: the first one's mean, or else the mean wait for a claim.
func (d *Deficit) TypicalSpell() float64 {
	if mean := d.Mean(); mean.Reason == "" && mean.Value > 0 && d.solver.drift > 0 {
		return mean.Value / d.solver.drift
	}
	return 1 / d.solver.rate
}

// SpellLongerThan is the chance, given ruin, that the first spell lasts over some years or never ends.
// Later spells have the law of the first from a surplus of zero.
//
// The climb out of Y has the transform exp(−ΦY), so times q the chance is the expected cost 1 − exp(−ΦY),
// for which λω̂(s) = (q − Φκ(s)/s)/(Φ − s).
func (d *Deficit) SpellLongerThan(years float64) figure.Figure {
	s, u := d.solver, d.surplus
	switch {
	case u < 0:
		return s.NotClimbedOut(u, years)
	case s.premium == 0:
		return exact(1)
	}
	resting, chance := s.restingRoot(), d.chance
	if s.drift <= 0 {
		chance = exact(1)
	}
	atRest := func(r root) complex128 { return (r.q - times(r.phi, max(s.drift, 0))) * reciprocal(r.phi-resting.phi) }
	var f figure.Figure
	if s.asZero(u) {
		f = s.inTime(years, chance.Value, 0, false, func(r root) complex128 { return times(atRest(r), 1/s.premium) })
	} else {
		f = s.inBoth(u, years, d.tilt, chance.Value, func(r root) func(z, exponent complex128) complex128 {
			constant := atRest(r)
			return func(z, exponent complex128) complex128 {
				return (constant - (r.q-r.phi*exponent*reciprocal(z))*reciprocal(r.phi-z)) * reciprocal(exponent)
			}
		})
	}
	f.Error += seriesRounding*chance.Value + 40*s.restingRounding()*(1+d.tilt*u)
	return d.conditional(f.Given(chance), 1, 1)
}

// MoreSpellsThan is the chance of more than a number of spells, from 1 up, a present one included.
// Each return to zero starts afresh, so from the second spell on their number is geometric.
func (d *Deficit) MoreSpellsThan(count int) figure.Figure {
	s := d.solver
	switch {
	case s.premium == 0:
		return exact(0)
	case s.drift == 0:
		return exact(1)
	}
	// A spell is the last when the surplus never falls again or, in a losing book, never climbs out.
	last := 1 / (s.premium * real(s.restingRoot().slope))
	again := s.rate * s.mean / s.premium
	second := d.chance.Scaled(math.Exp(-d.tilt*d.surplus) * again)
	if s.drift < 0 {
		again, second = 1-last, s.upCrossings(d.surplus, math.Inf(1)).Scaled(last)
	}
	f := second.Scaled(math.Pow(again, float64(count-1)))
	f.Error += float64(count) * lawError * math.Abs(f.Value)
	return s.settled(f, 1, 1, figure.Unresolved)
}
