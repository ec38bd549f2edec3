package periods

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

const targetTooSmall = "the target is too small for the accuracy of the method"

// A curve gives a chance of ruin from count points of a grid, starting with first, and the noise in those chances.
type curve func(g grid, first, count int) (ruin []float64, noise float64, err error)

// stepBack runs the backward recursion through so many periods. Later is the chance of ruin after them, or nil.
func (b *book) stepBack(g grid, walker *walk.Walker, shrink float64, periods int, later []float64, first, count int) []float64 {
	for n := periods - 1; n >= 0; n-- {
		from, points := 0, g.cells()
		if n == 0 {
			from, points = first, count
		}
		later = backOnce(walker, later, g.move(shrink, b.Premium(n)), from, points)
	}
	return later
}

// backOnce puts one period in front, for so many points that a move takes to where they stand with its premium.
func backOnce(walker *walk.Walker, later []float64, move func(int) (int, [3]float64), from, points int) []float64 {
	low, _ := move(from)
	high, _ := move(from + points - 1)
	paid, ruin := walker.Backward(later, low, high-low+3), make([]float64, points)
	for i := range ruin {
		at, weights := move(from + i)
		ruin[i] = weights[0]*paid[at-low] + weights[1]*paid[at-low+1] + weights[2]*paid[at-low+2]
	}
	return ruin
}

// curveBy is the chance of ruin within so many periods.
func (b *book) curveBy(periods int) curve {
	return func(g grid, first, count int) ([]float64, float64, error) {
		losses, rounding, err := b.losses(g, periods)
		if err != nil {
			return nil, 0, err
		}
		walker, mixed := walk.New(losses), make([]float64, count)
		for i, shrink := range b.rates.shrinks {
			for k, ruin := range b.stepBack(g, walker, shrink, periods, nil, first, count) {
				mixed[k] += b.rates.weights[i] * ruin
			}
		}
		return mixed, float64(periods)*rounding + b.rates.error, nil
	}
}

// capitalBy is the least surplus, from zero up, that keeps ruin within so many periods to the target.
func (b *book) capitalBy(periods int, target float64) figure.Figure {
	if target > 0 && b.growth(periods, target/10) > 4 {
		if capital, found := b.risingCapital(periods, target); found {
			return capital
		}
	}
	guess := 4*b.total.scale*math.Sqrt(float64(periods)) + max(float64(periods)*b.total.middle-b.paid(periods), 0)
	window := func(surplus float64) float64 { return b.window(surplus, periods) }
	return b.capital(b.curveBy(periods), target, guess, window, periods*len(b.rates.shrinks))
}

// capital widens a coarse grid until the curve falls to the target on it, and then refines the place.
func (b *book) capital(of curve, target, most float64, window func(surplus float64) float64, work int) figure.Figure {
	if target == 0 {
		return figure.Unknown("no target was given")
	}
	read := func(g grid) ([]reading, error) {
		const first = -2
		ruin, noise, err := of(g, first, int(most/g.step)+3-first)
		if err != nil {
			return nil, err
		}
		capital := g.crossing(ruin, first, target)
		if noise > target/4 {
			return []reading{{Figure: figure.Unknown(targetTooSmall)}}, nil
		}
		blur := g.crossing(ruin, first, target-noise) - capital
		if g.fit == exact {
			blur = 0
		} else if capital > 0 && (g.fit == aligned || g.rough) {
			blur += g.step
		}
		return []reading{{figure.Figure{Value: capital, Error: blur}, 5e-4 * (capital + b.total.scale)}}, nil
	}
	for try := range 40 {
		g := b.firstGrid(window(most), work, b.Premiums)
		rough, err := read(g)
		if err == nil && try == 0 && g.fit != exact && g.step > b.total.scale/4 && math.IsNaN(rough[0].Value) {
			g.step /= 4 // The variance that a wide step adds may be all that keeps the curve above the target.
			rough, err = read(g)
		}
		switch {
		case err != nil || most > figure.Largest:
			return figure.Unknown(figure.Unresolved)
		case rough[0].Reason != "" || g.fit == exact && rough[0].Value <= most:
			return rough[0].Figure
		case !(rough[0].Value <= most):
			most *= 4
			continue
		}
		most = 1.25*rough[0].Value + 8*g.step
		figures, err := refine(b.firstGrid(window(most), work, b.Premiums), work, read)
		if err != nil {
			break
		}
		if figures[0].Reason != "" || !math.IsNaN(figures[0].Value+figures[0].Error) {
			return amount(figures[0])
		}
		most *= 2 // On a finer grid the curve has not fallen to the target yet.
	}
	return figure.Unknown(figure.Unresolved)
}

// crossing is the amount, from zero up, at which a curve that starts at the point first falls to the target. It is NaN if there is none.
func (g grid) crossing(ruin []float64, first int, target float64) float64 {
	for i, chance := range ruin {
		if chance > target*(1+1e-12) {
			continue
		}
		position := float64(first+i) + g.offset
		if g.fit != exact && i > 0 {
			position -= math.Log(target/max(chance, target/1e3)) / math.Log(ruin[i-1]/max(chance, target/1e3))
		}
		return max(position*g.step, 0)
	}
	return math.NaN()
}
