package renewal

import (
	"cmp"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// CapitalNeeded is the least total surplus, from zero up, at which ruin within a horizon (which may be +Inf) is at most the target.
func (s *Solver) CapitalNeeded(target, horizonYears float64) figure.Figure {
	c := within(horizonYears)
	if reason := s.whyCertain(); c.endless() && reason != "" {
		return figure.Infinite(reason)
	}
	return least(target, s.claims.typical, s.travel(c)/4, c, func(surplus float64, level int) figure.Figure { return s.ruinAt(surplus, c, level) })
}

// PremiumNeeded is the least premium a year at which ruin, ever, from this surplus is at most the target.
func (s *Solver) PremiumNeeded(target, surplus float64) figure.Figure {
	expected := s.claims.mean / s.waits.mean
	switch {
	case surplus < 0:
		return figure.Infinite("the surplus is already below zero")
	case math.IsInf(expected, 1):
		return figure.Infinite(s.whyCertain())
	}
	margin := least(target, 1e-4*expected, max(s.drift, 0.05*expected), clock{}, func(margin float64, level int) figure.Figure {
		if margin == 0 {
			return figure.Figure{Value: 1}
		}
		return s.withPremium(expected+margin).ruinAt(surplus, clock{}, level)
	})
	margin.Value += expected
	return margin
}

// least finds the least amount, from zero up, at which a falling chance is at most the target. It takes a
// finer level only if the first leaves the amount unsure. An error below unit is small whatever the amount.
func least(target, unit, guess float64, c clock, chance func(amount float64, level int) figure.Figure) figure.Figure {
	var found figure.Figure
	for level := 0; level <= c.finestLevel(); level++ {
		found = search(target, guess, func(amount float64) figure.Figure { return chance(amount, level) })
		if found.Reason != "" || found.Error <= 0.01*found.Value {
			break
		}
		if found.Value > 0 {
			guess = found.Value
		}
	}
	return kept(found, math.Inf(1), 0.05*unit)
}

// search closes in on the amount by the chance's logarithm, which is nearly straight.
func search(target, guess float64, chance func(amount float64) figure.Figure) figure.Figure {
	atZero := chance(0)
	switch {
	case atZero.Reason != "": // It may jump near zero and yet be smooth further out.
		atZero = figure.Figure{Value: 1}
	case atZero.Value+atZero.Error <= target:
		return figure.Figure{}
	}
	spare := func(f figure.Figure) float64 { return math.Log(target / max(f.Value, 1e-3*target)) }
	var amount float64
	var at figure.Figure
	bracket := root.Search{High: math.Inf(1), AtLow: min(spare(atZero), -1e-9), Guess: guess, Tolerance: 1e-9}
	_, err := bracket.Find(func(tried float64) float64 {
		amount, at = tried, chance(tried)
		if math.IsNaN(at.Value) || amount > figure.Largest || math.Abs(at.Value-target) <= 1e-6*target+min(at.Error/10, 1e-3*target) {
			return 0
		}
		return spare(at)
	})
	switch {
	case err != nil || math.IsNaN(at.Value):
		return figure.Unknown(cmp.Or(at.Reason, figure.Unresolved))
	case amount > figure.Largest:
		return figure.Unknown("no amount within range brings ruin down to the target")
	}
	fall := (at.Value - chance(1.01*amount).Value) / (0.01 * amount)
	return figure.Figure{Value: amount, Error: 1.5 * (at.Error + math.Abs(at.Value-target)) / max(fall, 0)}
}
