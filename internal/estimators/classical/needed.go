package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// CapitalNeeded is the least total surplus, from zero up, at which ruin within a horizon
// (which may be +Inf) is at most the target.
func (s *Solver) CapitalNeeded(target, horizonYears float64) figure.Figure {
	if reason := s.whyCertain(); reason != "" && math.IsInf(horizonYears, 1) {
		return figure.Infinite(reason)
	}
	if atZero := s.ruinBy(0, horizonYears); atZero.Value <= target {
		return s.noneNeeded(atZero, target, s.typical)
	}
	sketch := s.sketch(horizonYears)
	return s.solve(target, 0, s.typical, s.typical,
		func(surplus float64) float64 { return s.diffusionRuin(surplus, s.premium, horizonYears) },
		func(surplus float64) float64 { return sketch.ruin(surplus, s.premium) },
		func(surplus float64) figure.Figure { return s.ruinBy(surplus, horizonYears) })
}

// PremiumNeeded is the least premium a year at which ruin from this surplus is at most the target.
func (s *Solver) PremiumNeeded(target, surplus, horizonYears float64) figure.Figure {
	ultimate := math.IsInf(horizonYears, 1)
	switch {
	case surplus < 0:
		return figure.Infinite("the surplus is already below zero, which no premium undoes")
	case ultimate && math.IsInf(s.mean, 1):
		return figure.Infinite(s.whyCertain())
	}
	sketch := s.sketch(horizonYears)
	careful := func(premium float64) figure.Figure {
		priced, err := NewSolver(s.claims, s.rate, premium)
		if err != nil {
			return figure.Unknown(figure.Unresolved)
		}
		return priced.ruinBy(surplus, horizonYears)
	}
	// The search is over what the premium adds to a floor at which ruin is above the target.
	floor := 0.0
	if ultimate {
		floor = s.rate * s.mean
	} else if !(sketch.ruin(surplus, 0) > 2*target) {
		if unpaid := careful(0); unpaid.Value <= target {
			return s.noneNeeded(unpaid, target, s.moneyUnit(surplus)/horizonYears)
		}
	}
	return s.solve(target, floor, s.rate*s.typical, s.moneyUnit(surplus),
		func(extra float64) float64 { return s.diffusionRuin(surplus, floor+extra, horizonYears) },
		func(extra float64) float64 { return sketch.ruin(surplus, floor+extra) },
		func(extra float64) figure.Figure { return careful(floor + extra) })
}

const targetUnresolved = "the chance of ruin cannot be computed finely enough to find where it meets this target"

// noneNeeded is zero, unless the chance with nothing is within its own error of the target.
func (s *Solver) noneNeeded(chance figure.Figure, target, scale float64) figure.Figure {
	switch doubt := (chance.Value + chance.Error - target) / target; {
	case doubt <= 0:
		return figure.Figure{}
	case doubt < 1e-3:
		return figure.Figure{Error: 10 * doubt * scale}
	}
	return figure.Unknown(targetUnresolved)
}

// solve searches with three views of the chance in turn, each dearer and better than the last.
// The last usually only confirms the answer, and gives its error.
func (s *Solver) solve(target, floor, start, unit float64, guess, sketch func(float64) float64, careful func(float64) figure.Figure) figure.Figure {
	found := search{target: target, at: math.Log(start), slope: 1}
	attempt := func(precision, noise float64, chance func(float64) float64) {
		if next := found; next.run(precision, func(amount float64) figure.Figure { return figure.Figure{Value: chance(amount), Error: noise} }) {
			found = next
		}
	}
	attempt(1e-3, 0, guess)
	fine := 1e-6
	if s.rough {
		fine = 1e-4
	}
	attempt(min(100*fine, 1e-3), 1e-9, sketch) // Its last step is taken untested, and gains the remaining digits.
	if !found.run(fine, careful) {
		return figure.Unknown(targetUnresolved)
	}
	extra := math.Exp(found.at)
	f := figure.Figure{Value: floor + extra, Error: extra*math.Expm1(found.spread) + 1e-12*(floor+extra)}
	if !(f.Error <= 0.01*f.Value+s.aim(0, unit)) {
		return figure.Unknown(targetUnresolved)
	}
	return f
}

// RoughRuin is ruin alone, within a horizon that may be +Inf. It leaves a faint chance lost in its error, which spares many sums.
func (s *Solver) RoughRuin(surplus, horizonYears float64) figure.Figure {
	if !math.IsInf(horizonYears, 1) || s.whyCertain() != "" || surplus < 0 || s.asZero(surplus) {
		return s.ruinBy(surplus, horizonYears)
	}
	return within(s.invertUltimate(surplus, s.fromNothing())[ruin], 1, s.tolerance(ruin, 0, surplus)).Clear()
}

func (s *Solver) ruinBy(surplus, horizonYears float64) figure.Figure {
	if math.IsInf(horizonYears, 1) {
		return s.Ultimate(surplus).Ruin
	}
	return s.invertWithin(surplus, horizonYears)[ruin]
}

// diffusionRuin is a first guess: ruin of a Brownian motion with the surplus's drift and variance.
// Where the claims lack a moment, a multiple of the median stands in.
func (s *Solver) diffusionRuin(surplus, premium, horizonYears float64) float64 {
	mean, square := s.mean, s.m2
	if math.IsInf(mean, 1) {
		mean = 10 * s.typical
	}
	if math.IsInf(square, 1) {
		square = 30 * mean * mean
	}
	drift, variance := premium-s.rate*mean, s.rate*square
	surplus += mean / 2
	exponent := -2 * drift * surplus / variance
	if math.IsInf(horizonYears, 1) {
		return math.Exp(min(exponent, 0))
	}
	spread := math.Sqrt(2 * variance * horizonYears)
	reflected := math.Exp(min(exponent, 700)) * math.Erfc((surplus-drift*horizonYears)/spread)
	return min((math.Erfc((surplus+drift*horizonYears)/spread)+reflected)/2, 1)
}
