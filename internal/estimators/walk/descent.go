package walk

import "slices"

// A Descent is a walk seen only at its record lows. Ruin comes at one of them, so it gives the deficit at ruin, ever.
type Descent struct {
	// Fall is the law of the step from one record to the next. For a walk that gains, its total is below 1.
	Fall Step
	// visits is how often a record lies each number below the start.
	visits kernel
}

// Records is how often, from a law of the surplus, the start or a record low is at each surplus from zero up.
func (d *Descent) Records(from Surplus) Surplus {
	mass := slices.Clone(from.Mass)
	slices.Reverse(mass)
	top := from.First + len(mass) - 1
	if len(mass) == 0 || top < 0 {
		return Surplus{}
	}
	records := d.visits.times(mass)[:top+1]
	slices.Reverse(records)
	return Surplus{Mass: records}
}

// Descent gives the record lows for surpluses below the split's count. For a walk that does not lose,
// farArea is Σ E(loss − k)⁺ over k from Last up, which a Step does not hold.
func (s *Split) Descent(farArea float64) *Descent {
	up := s.rises[:max(s.step.Last(), 1)+1]
	fall := Step{Mass: up, Beyond: s.step.Excess / s.depth, Excess: farArea / s.depth}
	if s.drift < 0 {
		fall.Beyond, fall.Excess = 0, 0
		if s.step.Beyond > 0 { // By Wald's identity the mean fall is the mean loss times the steps that it takes.
			fall.Beyond = max(1-sum(up), 0)
			fall.Excess = max(-s.drift*s.steps-fall.Mean(), 0)
		}
	}
	return &Descent{fall, kernel{terms: s.visits, transforms: s.transforms}}
}
