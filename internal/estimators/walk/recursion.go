package walk

import "slices"

// A Walker takes steps of one law, and keeps the transforms that they share. It is not for concurrent use.
type Walker struct {
	step           Step
	losses, gains  kernel
	chance, excess func(k int) float64
}

// New prepares steps of a law.
func New(step Step) *Walker {
	gains, transforms := slices.Clone(step.Mass), transforms{}
	slices.Reverse(gains)
	w := &Walker{step: step, losses: kernel{terms: step.Mass, transforms: transforms}, gains: kernel{terms: gains, transforms: transforms}}
	w.chance, w.excess = step.tails()
	return w
}

// Forward is the law of the surplus on the paths that survive one more step.
func (w *Walker) Forward(from Surplus) Surplus {
	first, mass := from.First-w.step.Last(), w.gains.times(from.Mass)
	ruined := min(max(-first, 0), len(mass))
	return Surplus{first + ruined, mass[ruined:]}.trimmed()
}

// Ruin is the chance that the next step ruins with a deficit above an amount, which is 0 for any ruin.
func (w *Walker) Ruin(from Surplus, over int) (chance float64) {
	for i, mass := range from.Mass {
		chance += mass * w.chance(from.First+i+over)
	}
	return chance
}

// Deficit is E[deficit; the next step ruins].
func (w *Walker) Deficit(from Surplus) (mean float64) {
	for i, mass := range from.Mass {
		if mass > 0 {
			mean += mass * w.excess(from.First+i)
		}
	}
	return mean
}

// Backward puts one step in front. Given the chance of later ruin from each surplus 0, 1, …, it gives the chance of
// ruin at this step or later from count surpluses, starting with first. With no later ruin, later is nil.
// A surplus past the end of later is taken to have its last value.
func (w *Walker) Backward(later []float64, first, count int) []float64 {
	var floor float64
	lifted := make([]float64, len(later))
	for i, chance := range later {
		floor = later[len(later)-1]
		lifted[i] = chance - floor
	}
	spread, ruin := w.losses.times(lifted), make([]float64, count)
	for i := range ruin {
		now := w.chance(first + i)
		ruin[i] = now + (1-now)*floor
		if at := first + i - w.step.First; at >= 0 && at < len(spread) {
			ruin[i] += spread[at]
		}
	}
	return ruin
}
