package walk

import (
	"math"
	"slices"
)

// Maximum gives P(M > k) for k = 0 … count−1, where M is the greatest that the sum of the losses ever gets: the
// chance of ruin ever from each surplus. It also estimates the error left by its iteration.
//
// It makes the Wiener–Hopf split 1 − f = (1 − up)(1 − down) into the laws of the first rise above zero and the first
// return to zero or below. Each is the step's law times the other's renewal series, cut to its own side, and they are
// found in turn (Grassmann and Jain, 1989). Holding down to a total of 1 keeps that quick however small the drift.
// Then M has the law (1 − Σup)/(1 − up), where 1 − Σup is the drift over the mean of down.
//
// A heavy tail is needed only through Beyond and Excess, if Last passes count by several times the greatest usual gain.
func Maximum(step Step, count int) (ruin []float64, iterationError float64) {
	const rounds, settled = 200, 1e-13
	ruin = make([]float64, count)
	drift := -step.Mean()
	if chance, _ := step.tails(); chance(0) == 0 {
		return ruin, 0
	} else if !(drift > 0) {
		return slices.Repeat([]float64{1}, count), 0
	}

	ladders := newLadders(step)
	down := ladders.down([]float64{0})
	depth, change := meanOf(down), 0.0
	for range rounds {
		next := ladders.down(ladders.up(down, len(down)))
		change = 0
		for i := range next {
			change += math.Abs(next[i] - down[i])
		}
		if down, depth = next, meanOf(next); change < settled {
			break
		}
	}
	safe := 0.0
	for k, visits := range ladders.transforms.renewal(ladders.up(down, count), count)[:count] {
		safe += visits * drift / depth
		ruin[k] = min(max(1-safe, 0), 1)
	}
	return ruin, 10*change + 1e-15*float64(count+len(step.Mass))
}

// ladders holds the two sides of a step's law, each from its far end to zero.
type ladders struct {
	transforms    transforms
	gains, losses kernel
	beyond        float64
}

func newLadders(step Step) *ladders {
	first, last := min(step.First, -1), max(step.Last(), 1)
	mass := make([]float64, last-first+1)
	copy(mass[step.First-first:], step.Mass)
	slices.Reverse(mass[1-first:])
	t := transforms{}
	return &ladders{t, kernel{terms: mass[:1-first], transforms: t}, kernel{terms: mass[1-first:], transforms: t}, step.Beyond}
}

// down gives the law of the depth of the first return, from that of the first rise.
func (l *ladders) down(up []float64) []float64 {
	count := len(l.gains.terms)
	down := l.gains.times(l.transforms.renewal(up, count))[:count]
	slices.Reverse(down)
	total := sum(down)
	for i := range down {
		down[i] /= total
	}
	return down
}

// up gives the first count terms of the law of the first rise, from that of the first return.
// A loss beyond the last comes from so deep that visits there have settled to one in each mean depth.
func (l *ladders) up(down []float64, count int) []float64 {
	last := len(l.losses.terms)
	near, far := l.losses.times(l.transforms.renewal(down, last)), l.beyond/meanOf(down)
	up := make([]float64, count)
	for k := 1; k < count; k++ {
		if up[k] = far; k <= last {
			up[k] += near[last-k]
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
