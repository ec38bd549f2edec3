package interest

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// BelowZero gives the expected years below zero and the recovery cost, for ever. Renewal arrivals leave them to SimulateEver.
func (s *Solver) BelowZero() (timeBelow, cost figure.Figure) {
	drift, square := s.Premium-s.Rate*s.Claims.Moment(1), s.Claims.Moment(2)
	switch {
	case s.cannotFall():
		return timeBelow, cost
	case !(drift > 1e-14*s.Premium):
		never := figure.Figure{
			Value: math.Inf(1), Reason: "the premium does not exceed expected claims and a deficit earns no interest, so it may never be made good",
		}
		return never, never
	case s.Waits != nil:
		timeBelow = figure.Unknown("with renewal arrivals a spell below zero has no formula")
		cost = timeBelow
	default:
		// Climbing out of a deficit y takes y/d on average, and costs y²/(2d) + yλm₂/(2d²).
		timeBelow = s.overSpells(1/drift, 0)
		if !math.IsInf(square, 1) {
			cost = s.overSpells(s.Rate*square/(2*drift*drift), 1/(2*drift))
		}
	}
	if math.IsInf(square, 1) {
		cost = figure.Figure{Value: math.Inf(1), Reason: "the claims have no finite variance"}
	}
	return timeBelow, cost
}

// cannotFall tells whether the largest claim is earned within the shortest wait.
func (s *Solver) cannotFall() bool {
	if s.Waits == nil || s.Surplus < 0 {
		return false
	}
	return s.Claims.Survival((s.Premium+s.Interest*s.Surplus)*s.accrued(s.Waits.Quantile(0))) == 0
}

// overSpells adds up linear·y + quadratic·y² over the deficits y that start each spell below zero. With Poisson
// arrivals the book starts afresh from zero after each, so the total is first(u) + ψ(u)·first(0)/(1 − ψ(0)).
func (s *Solver) overSpells(linear, quadratic float64) figure.Figure {
	claim := typical(s.Claims)
	return s.refine(len(meshes), (linear+quadratic*claim)*claim, func(c *chain) float64 {
		costs, squares := s.claims.excess(c.nodes)
		for i := range costs {
			costs[i] = linear*costs[i] + quadratic*squares[i]
		}
		last := len(c.cells)
		perClaim := c.afterWait(costs)
		// Beyond the mesh the surplus grows at δ, and the cost of a claim falls as a power of it.
		perClaim[last] = 0
		if power := math.Log(costs[last-1]/costs[last]) / math.Log(c.nodes[last]/c.nodes[last-1]); power > 0 {
			perClaim[last] = s.Rate / s.Interest * costs[last] / power
		}
		first := c.total(perClaim)
		fromZero := first[0] / (1 - c.ruin[0])
		if s.Surplus < 0 {
			return (quadratic*s.Surplus-linear)*s.Surplus + fromZero
		}
		return c.at(first, s.Surplus) + c.at(c.ruin, s.Surplus)*fromZero
	})
}

// SimulateEver simulates until interest has multiplied money by e¹². What the last third of
// that time added to a figure counts as error, and withdraws the figure if it has not settled.
func (s *Solver) SimulateEver(target float64) simulate.Outlook {
	found := s.Within([]float64{8 / s.Interest, 12 / s.Interest}, simulate.Request{Target: target, Steps: simulate.Budget / 2})
	early, ever := found[0], found[1]
	settle := func(f *figure.Figure, before figure.Figure) {
		if late := math.Abs(f.Value - before.Value); late > f.Error+1e-3*f.Value {
			*f = figure.Unknown("the simulated paths have not settled within the time that they cover")
		} else if f.Reason == "" {
			f.Error += late
		}
	}
	settle(&ever.Ruin, early.Ruin)
	settle(&ever.TimeBelow, early.TimeBelow)
	settle(&ever.RecoveryCost, early.RecoveryCost)
	settle(&ever.CapitalNeeded, early.CapitalNeeded)
	if drift := s.Premium - s.Rate*s.Claims.Moment(1); drift > 0 && ever.Paths > 0 {
		paths := float64(ever.Paths)
		mean, square := s.unmet(paths, drift)
		allowFor(&ever.TimeBelow, mean/(drift*paths))
		allowFor(&ever.RecoveryCost, square/(2*drift*paths))
	}
	return ever
}

// unmet gives the mean and the mean square of the claims so rare that all the paths together expect one of them
// before their surplus has outgrown it. The paths' own spread cannot show what such claims add.
func (s *Solver) unmet(paths, drift float64) (mean, square float64) {
	size, chance := 0.0, 1.0
	for range 5 { // The years depend on the size only through its logarithm, so a few rounds settle both.
		years := 1/s.Interest + s.yearsToEarn(size/drift)
		chance = min(max(1/(paths*s.Rate*years), 1e-15), 1)
		size = s.Claims.Quantile(1 - chance)
	}
	first, second := s.claims.excess([]float64{size})
	return size + first[0]/chance, size*size + (2*size*first[0]+second[0])/chance
}

// allowFor counts as error what the paths may have missed, and withdraws a figure that it could outweigh.
func allowFor(f *figure.Figure, missed float64) {
	switch {
	case f.Reason != "":
	case missed > max(f.Value, f.Error)/2:
		*f = figure.Unknown("much of this figure comes from claims too rare for the simulated paths to meet")
	default:
		f.Error += missed
	}
}
