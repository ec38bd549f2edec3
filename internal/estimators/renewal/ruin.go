package renewal

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

const (
	// chanceSlack is the largest error of a small chance that is still given.
	chanceSlack = 2e-4
	// A finer level is tried while the error is above enough of the value, and above the floor several times over.
	enough = 1e-3
)

// finestLevel bounds the work and the memory: a clock that ends has a spectrum for each of its terms.
func (c clock) finestLevel() int {
	if c.endless() {
		return 3
	}
	return 1
}

func (c clock) damping() float64 {
	if c.endless() {
		return singleDamping
	}
	return doubleDamping
}

func within(horizonYears float64) clock {
	if math.IsInf(horizonYears, 1) {
		return clock{}
	}
	return clock{years: horizonYears}
}

// Ruin is the chance of ruin within a horizon, which may be +Inf. It is unknown where it jumps with the
// surplus or the horizon, as it does when claims and waits take few values.
func (s *Solver) Ruin(surplus, horizonYears float64) figure.Figure {
	return s.ruin(surplus, within(horizonYears))
}

// ByClaim is the chance of ruin at or before a claim, counted from 1.
func (s *Solver) ByClaim(surplus float64, claims int) figure.Figure {
	return s.ruin(surplus, clock{claims: claims})
}

func (s *Solver) ruin(surplus float64, c clock) figure.Figure {
	ceiling := s.ceiling(surplus, c) // First, since another clock would displace this one's spectra.
	return s.unbounded(surplus, c).Under(ceiling)
}

// RoughRuin is Ruin for many surpluses in turn. It leaves a faint chance lost in its error, and does not hold it to its ceiling.
func (s *Solver) RoughRuin(surplus, horizonYears float64) figure.Figure {
	return s.unbounded(surplus, within(horizonYears))
}

func (s *Solver) unbounded(surplus float64, c clock) figure.Figure {
	for level := 0; ; level++ {
		f := s.ruinAt(surplus, c, level)
		if level == c.finestLevel() || f.Reason != "" || f.Error <= enough*f.Value+5*s.floor(c, surplus) {
			return kept(f, 1, chanceSlack)
		}
	}
}

// ceiling is what ruin cannot pass: ruin ever if the clock ends, and the refined bound if it does not.
func (s *Solver) ceiling(surplus float64, c clock) figure.Figure {
	if c.endless() {
		return s.Bounds(surplus).Refined
	}
	if s.ever == nil || s.ever.surplus != surplus {
		s.ever = &ruinFrom{surplus, s.ruin(surplus, clock{})}
	}
	return s.ever.chance
}

type ruinFrom struct {
	surplus float64
	chance  figure.Figure
}

// boundedBelow clears the time below zero and the recovery cost of rounding. Neither comes without ruin.
func (s *Solver) boundedBelow(timeBelow, recoveryCost figure.Figure, surplus, horizonYears float64) (figure.Figure, figure.Figure) {
	timeBelow, recoveryCost = timeBelow.Clear(), recoveryCost.Clear()
	if timeBelow.Lost() && !math.IsInf(horizonYears, 1) {
		timeBelow = timeBelow.Under(s.ceiling(surplus, within(horizonYears)).Scaled(horizonYears))
	}
	return timeBelow.Implied(recoveryCost), recoveryCost
}

// ruinAt inverts (1 − exp(−P(s)))/s, which by Spitzer's identity is the transform of E[exp(−q·time of ruin)].
func (s *Solver) ruinAt(surplus float64, c clock, level int) figure.Figure {
	switch {
	case surplus < 0, c.endless() && s.whyCertain() != "":
		return figure.Figure{Value: 1}
	case s.neverFalls():
		return figure.Figure{}
	case s.jumps(c, surplus):
		return figure.Unknown(fewValues)
	}
	p := s.spectrum(c, level, surplus)
	v := p.projector(surplus, c.damping(), level)
	if c.endless() {
		return v.invert(p.rows[0].ladder, oneLessExp, 0).figure(s.rough(), s.floor(c, surplus)+4*(p.unseen+1e-14)*s.premium/s.drift)
	}
	var sum, growth readings
	for k, q := range p.clock.nodes {
		divisor := q
		if c.claims > 0 {
			divisor = oneLessExp(q)
		}
		discounted := v.invert(p.rows[k].ladder, oneLessExp, 0)
		sum.add(p.clock, k, discounted.times(1/divisor))
		growth.add(p.clock, k, discounted)
	}
	return sum.figure(s.rough(), s.floor(c, surplus)+s.ripple(c, growth))
}

// ripple is how far atoms of the claims make a figure waver with the horizon, too fast for the series to see. The figure's
// growth a year is then a sawtooth, with a tooth for each atom's worth of premium; the series follows those over a tenth of the horizon.
func (s *Solver) ripple(c clock, growth readings) float64 {
	if c.years == 0 || s.claims.positiveAtom == 0 {
		return 0
	}
	return s.claims.positiveAtom * math.Abs(real(growth[0])) * min(s.claims.lastAtom/s.premium, c.years/10) / 4
}

const fewValues = "the claims or the waits take so few values that the figure jumps, and the transform cannot follow that"

// jumps tells whether figures jump too much, with the surplus or with the horizon, to be inverted.
func (s *Solver) jumps(c clock, surplus float64) bool {
	return s.jump(surplus) > largestJump || c.years > 0 && s.timeJump(c) > largestJump
}

// timeJump is about the most that ruin can jump at a horizon: the likeliest wait, shared among the claims so far.
func (s *Solver) timeJump(c clock) float64 {
	if c.years == 0 {
		return 0
	}
	return s.waits.positiveAtom / max(c.years/s.waits.mean, 1)
}

// floor is the error of a chance that comparing sums cannot show: aliasing, rounding, and kinks and jumps smoothed over.
func (s *Solver) floor(c clock, surplus float64) float64 {
	floor := 1e-6
	if c.endless() {
		floor = 1e-8
	}
	if s.rough() {
		floor += 4e-6
	}
	return floor + s.jump(surplus) + s.timeJump(c)
}
