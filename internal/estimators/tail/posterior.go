package tail

import (
	"errors"
	"math"
	"slices"
	"sort"
)

const (
	// The prior on the shape is Student's law of 3 degrees about that of ordinary claims. It matters only to a tail of a few claims.
	priorShape, priorWidth = 0.15, 0.3
	// heaviestShape ends the grid of shapes, far beyond that of any real claims.
	heaviestShape = 4
	shapeCells    = 24
	// faint is how far the log-density falls before a shape no longer counts.
	faint = 10
)

// Posterior is the law of a tail's shape and scale, given the claims.
type Posterior struct {
	excesses *excesses
	slices   []slice   // At evenly spaced shapes.
	below    []float64 // The chance of a shape under each.
}

// slice is the posterior at one shape. There ln(scale − least scale) is close to normal.
type slice struct{ shape, centre, spread, logDensity float64 }

// Posterior weighs the tails that could have given the claims above Start.
func (c Claims) Posterior() (*Posterior, error) {
	threshold, err := c.Start()
	if err != nil {
		return nil, err
	}
	e, err := c.over(threshold)
	if err != nil {
		return nil, err
	}
	p := &Posterior{excesses: e, slices: make([]slice, shapeCells+1), below: make([]float64, shapeCells+1)}
	low, high, top := leastShape, float64(heaviestShape), 0.0
	for range 6 { // Each pass closes in on the shapes that count.
		start := 0.0
		top = math.Inf(-1)
		for i := range p.slices {
			p.slices[i] = e.sliceAt(low+(high-low)*float64(i)/shapeCells, start)
			start, top = p.slices[i].centre, max(top, p.slices[i].logDensity)
		}
		counts := func(s slice) bool { return s.logDensity > top-faint }
		first, last := slices.IndexFunc(p.slices, counts), shapeCells
		if first < 0 {
			return nil, errors.New("the likelihood of the tail is out of the range of the arithmetic")
		}
		for !counts(p.slices[last]) {
			last--
		}
		if last-first >= shapeCells/2 {
			break
		}
		low, high = p.slices[max(first-1, 0)].shape, p.slices[min(last+1, shapeCells)].shape
	}
	for i := 1; i <= shapeCells; i++ {
		p.below[i] = p.below[i-1] + math.Exp(p.slices[i-1].logDensity-top) + math.Exp(p.slices[i].logDensity-top)
	}
	return p, nil
}

// At is the tail whose shape, and whose scale given that shape, lie at these standard normal scores.
func (p *Posterior) At(shapeScore, scaleScore float64) Fit {
	wanted := p.below[shapeCells] * math.Erfc(-shapeScore/math.Sqrt2) / 2
	i := min(max(sort.SearchFloat64s(p.below, wanted), 1), shapeCells)
	share := (wanted - p.below[i-1]) / max(p.below[i]-p.below[i-1], math.SmallestNonzeroFloat64)
	from, to := p.slices[i-1], p.slices[i]
	logScale := func(s slice) float64 {
		return math.Log(p.excesses.leastScale(s.shape) + math.Exp(s.centre+scaleScore*s.spread))
	}
	return p.excesses.fit(from.shape+share*(to.shape-from.shape), math.Exp((1-share)*logScale(from)+share*logScale(to)))
}

// leastScale is that at which a tail of negative shape ends at the largest claim.
func (e *excesses) leastScale(shape float64) float64 {
	if e.capped > 0 {
		return max(-shape, 0) * e.room
	}
	return max(-shape, 0) * e.points[len(e.points)-1].Amount
}

// sliceAt integrates the scale out by Laplace's method, under a prior that is flat in its logarithm.
func (e *excesses) sliceAt(shape, start float64) slice {
	const probe = 0.01
	least := e.leastScale(shape)
	density := func(free float64) float64 {
		scale := least + math.Exp(free)
		return e.logLik(shape, scale) + free - math.Log(scale)
	}
	s := slice{shape: shape, centre: start}
	for range 40 {
		down, here, up := density(s.centre-probe), density(s.centre), density(s.centre+probe)
		slope, curvature := (up-down)/(2*probe), max((2*here-up-down)/(probe*probe), 0.25)
		step := min(max(slope/curvature, -1), 1)
		s.centre, s.spread = s.centre+step, 1/math.Sqrt(curvature)
		s.logDensity = here + slope*step/2 + math.Log(s.spread)
		if !(math.Abs(step) > s.spread/4) {
			break
		}
	}
	gap := (shape - priorShape) / priorWidth
	s.logDensity -= 2 * math.Log1p(gap*gap/3)
	return s
}
