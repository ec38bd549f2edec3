package walk

import (
	"math"
	"slices"
)

// Maximum gives P(M > k) for k = 0 … count−1, where M is the greatest that the sum of the losses ever gets: the
// chance of ruin ever from each surplus. It also estimates the error left by its iteration.
func Maximum(step Step, count int) (ruin []float64, iterationError float64) {
	if chance, _ := step.tails(); chance(0) == 0 {
		return make([]float64, count), 0
	} else if !(step.Mean() < 0) {
		return slices.Repeat([]float64{1}, count), 0
	}
	split := NewSplit(step, count)
	return split.Ruin(), split.Error
}

// A Split is the Wiener–Hopf split 1 − f = (1 − up)(1 − down) of a step's law into those of the first rise of the losses
// above zero and their first return to zero or below. Each is the step's law times the other's renewal series, cut to its own
// side, and they are found in turn (Grassmann and Jain, 1989). Holding the one that is certain to a total of 1 keeps that
// quick however small the drift.
//
// A heavy tail is needed only through Beyond and Excess, if Last passes count by several times the greatest usual gain.
type Split struct {
	*ladders
	// Error estimates what the iteration leaves in a chance.
	Error float64

	step Step
	// depth is the mean of down, and steps the expected steps to a rise if the walk loses.
	depth, steps float64
	// rises is up, and visits its renewal series.
	rises, visits []float64
}

// NewSplit prepares the figures for ever of count surpluses, from zero up.
func NewSplit(step Step, count int) *Split {
	const rounds, settled = 200, 1e-13
	ladders := newLadders(step)
	down, change := ladders.down([]float64{0}), 0.0
	for range rounds {
		next := ladders.down(ladders.up(down, len(down)))
		change = 0
		for i := range next {
			change += math.Abs(next[i] - down[i])
		}
		if down = next; change < settled {
			break
		}
	}
	up := ladders.up(down, max(count, step.Last()+1, 2))
	return &Split{
		ladders: ladders, Error: 10*change + 1e-15*float64(count+len(step.Mass)),
		step: step, depth: meanOf(down), steps: stepsToRise(down), rises: up, visits: ladders.transforms.renewal(up, count)[:count],
	}
}

// Ruin is the chance of ruin ever from each surplus. M has the law (1 − Σup)/(1 − up), where 1 − Σup is the drift over the mean of down.
func (s *Split) Ruin() []float64 {
	ruin, safe := make([]float64, len(s.visits)), 0.0
	for k, visits := range s.visits {
		safe += visits * s.drift / s.depth
		ruin[k] = min(max(1-safe, 0), 1)
	}
	return ruin
}

func stepsToRise(down []float64) float64 { return 1 / max(1-sum(down), 1e-12) }

// ladders holds the two sides of a step's law, each from its far end to zero.
type ladders struct {
	transforms    transforms
	gains, losses kernel
	beyond        float64
	// drift is the mean gain, and 0 if that is within rounding of it.
	drift float64
}

func newLadders(step Step) *ladders {
	first, last := min(step.First, -1), max(step.Last(), 1)
	mass := make([]float64, last-first+1)
	copy(mass[step.First-first:], step.Mass)
	slices.Reverse(mass[1-first:])
	t, drift := transforms{}, -step.Mean()
	if drift < 0 && drift > -1e-7 {
		drift = 0
	}
	return &ladders{t, kernel{terms: mass[:1-first], transforms: t}, kernel{terms: mass[1-first:], transforms: t}, step.Beyond, drift}
}

// down gives the law of the depth of the first return, from that of the first rise.
func (l *ladders) down(up []float64) []float64 {
	count := len(l.gains.terms)
	down := l.gains.times(l.transforms.renewal(up, count))[:count]
	slices.Reverse(down)
	if l.drift < 0 {
		return down
	}
	total := sum(down)
	for i := range down {
		down[i] /= total
	}
	return down
}

// up gives the first count terms of the law of the first rise, from that of the first return.
// If the walk gains, a loss beyond the last comes from so deep that visits there have settled to one in each
// mean depth. If it loses it does not get that deep, and such a loss is a rise beyond the last.
func (l *ladders) up(down []float64, count int) []float64 {
	last := len(l.losses.terms)
	near, far, total := l.losses.times(l.transforms.renewal(down, last)), l.beyond/meanOf(down), 1.0
	if l.drift < 0 {
		far, total = 0, sum(near[:last])/max(1-l.beyond*stepsToRise(down), 1e-3)
	}
	up := make([]float64, count)
	for k := 1; k < count; k++ {
		if up[k] = far; k <= last {
			up[k] += near[last-k] / total
		}
	}
	return up
}

func meanOf(mass []float64) (mean float64) {
	for k, chance := range mass {
		mean += float64(k) * chance
	}
	return mean
}
