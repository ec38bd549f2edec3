package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Spells describes the stays below zero over the infinite horizon. Lengths are in years.
type Spells struct {
	// Count is the expected number of spells, a present one included.
	Count figure.Figure
	// The first spell is conditional on ruin. Later ones start from a surplus of zero, and all have one law.
	FirstMean, FirstVariance, LaterMean, LaterVariance figure.Figure
	// TotalDeviation is the standard deviation of all the time below zero, which is nil without ruin.
	TotalDeviation figure.Figure
}

// Spells gives the spells that start with this deficit. Climbing out of y takes y/d on average, with variance yλm₂/d³.
func (d *Deficit) Spells() Spells {
	s, u := d.solver, d.surplus
	if reason := s.whyCertain(); reason != "" {
		endless := figure.Infinite(reason)
		return Spells{s.spellsWhileLosing(u), endless, endless, endless, endless, endless}
	}
	drift, untilt := s.drift, math.Exp(-d.tilt*u)
	spells := Spells{Count: s.settled(d.chance.Scaled(untilt*s.premium/drift).Plus(figure.Figure{}), math.Inf(1), 1, figure.Unresolved)}
	spells.Count.Error += s.rounded(spells.Count.Value).Error
	perDeficit := s.rate * s.m2 / (drift * drift * drift)
	lengths := func(of *Deficit) (mean, variance figure.Figure) {
		first, second := of.moments[0].Given(of.chance), of.moments[1].Given(of.chance)
		mean = first.Scaled(1 / drift)
		switch {
		case math.IsInf(s.m2, 1):
			variance = figure.Infinite(noVariance)
		case of.surplus < 0:
			variance = first.Scaled(perDeficit)
		default:
			variance = second.Minus(first.Square()).Scaled(1 / (drift * drift)).Plus(first.Scaled(perDeficit))
		}
		mean.Error += s.rounded(mean.Value).Error
		variance.Error += 3 * s.rounded(variance.Value).Error
		return of.conditional(mean, math.Inf(1), 1), of.conditional(variance, math.Inf(1), 1)
	}
	spells.FirstMean, spells.FirstVariance = lengths(d)
	spells.LaterMean, spells.LaterVariance = lengths(s.Deficit(0))

	if math.IsInf(s.m3, 1) {
		spells.TotalDeviation = figure.Infinite(noThirdMoment)
		return spells
	}
	// The total is the first spell plus an independent total Z₀ from zero.
	restMean := s.rate * s.m2 / (2 * drift * drift)
	restSquare := 4*restMean*restMean + s.rate*s.m3/(3*drift*drift*drift)
	variance := s.rounded(-u*perDeficit + restSquare - restMean*restMean)
	if u >= 0 {
		mean := d.moments[0].Scaled(1 / drift).Plus(d.chance.Scaled(restMean))
		square := d.moments[0].Scaled(perDeficit + 2*restMean/drift).Plus(d.moments[1].Scaled(1 / (drift * drift))).Plus(d.chance.Scaled(restSquare))
		variance = square.Scaled(untilt).Minus(mean.Scaled(untilt).Square())
	}
	variance.Error += 4 * s.rounded(variance.Value).Error
	spells.TotalDeviation = s.settled(variance.SquareRoot(), math.Inf(1), 1, "ruin is so unlikely that the spread of the time below zero is lost in numerical error")
	return spells
}

// spellsWhileLosing counts one spell for each climb through zero, and the last, which never ends.
func (s *Solver) spellsWhileLosing(surplus float64) figure.Figure {
	return s.upCrossings(surplus, math.Inf(1)).Plus(exact(1))
}

// LongerThan is the chance that all the time below zero exceeds a number of years above zero.
func (s *Solver) LongerThan(surplus, years float64) figure.Figure {
	if s.whyCertain() != "" {
		return exact(1)
	}
	// From zero the total Z₀ has E exp(−qZ₀) = dΦ/q.
	fromZero := func(r root) complex128 { return times(r.phi*reciprocal(r.q), s.drift) }
	if s.asZero(surplus) {
		return s.settled(exact(1).Minus(s.afterClimb(max(-surplus, 0), years, 1, fromZero)), 1, 1, figure.Unresolved)
	}
	// Times q the transform is Φ(ψ̂(Φ) − ψ̂(s))/(s − Φ), with ψ̂(s) = 1/s − d/κ(s).
	f := s.inBoth(surplus, years, 0, 1, func(r root) func(z, exponent complex128) complex128 {
		atRoot := 1 - fromZero(r)
		return func(z, exponent complex128) complex128 {
			return (atRoot - r.phi*(reciprocal(z)-times(reciprocal(exponent), s.drift))) * reciprocal(z-r.phi)
		}
	})
	f.Error += seriesRounding + 400*s.restingRounding()
	return s.settled(f, 1, 1, figure.Unresolved)
}

// ClimbOut gives the mean and standard deviation of the years until the surplus is back at zero. Both are nil from zero up.
func (s *Solver) ClimbOut(surplus float64) (mean, deviation figure.Figure) {
	if surplus >= 0 {
		return figure.Figure{}, figure.Figure{}
	}
	if reason := s.whyCertain(); reason != "" {
		return figure.Infinite(reason), figure.Infinite(reason)
	}
	years := -surplus / s.drift
	if math.IsInf(s.m2, 1) {
		return s.rounded(years), figure.Infinite(noVariance)
	}
	return s.rounded(years), s.rounded(math.Sqrt(years*s.rate*s.m2) / s.drift)
}

// NotClimbedOut is the chance that a book below zero stays there throughout a horizon, which may be +Inf.
func (s *Solver) NotClimbedOut(surplus, horizonYears float64) figure.Figure {
	ultimate := math.IsInf(horizonYears, 1)
	switch {
	case surplus >= 0, ultimate && s.drift >= 0:
		return exact(0)
	case s.premium == 0:
		return exact(1)
	case ultimate:
		f := figure.Figure{Value: 1 - real(cmplx.Exp(times(s.restingRoot().phi, surplus))), Error: lawError + s.restingRounding()}
		return s.settled(f, 1, 1, figure.Unresolved)
	}
	return s.settled(exact(1).Minus(s.afterClimb(-surplus, horizonYears, 1, func(root) complex128 { return 1 })), 1, 1, figure.Unresolved)
}
