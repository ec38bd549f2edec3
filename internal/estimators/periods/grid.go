package periods

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

const (
	// A first grid has from fewestCells to mostFirstCells, and is halved at least twice.
	fewestCells, mostFirstCells = 256, 2048
	// mostCells bounds the memory of a grid, and mostWork its cells times its periods.
	mostCells, mostWork = 1 << 17, 1 << 22
)

// A fit says how a grid's points lie against the amounts that have a chance of their own.
type fit int

const (
	// Point k stands for the cell from k to k+1 steps, and the error falls as step².
	smooth fit = iota
	// The law's atoms are on points, so that a surplus of exactly zero is judged rightly. The error falls as step.
	aligned
	// Every total is on a point.
	exact
)

// A grid holds the surplus from zero to window, with point k at (k + offset)·step. Points below 0 are ruin.
type grid struct {
	fit                  fit
	step, offset, window float64
	// rough tells that the figures have jumps which the grid does not follow.
	rough bool
}

func (g grid) cells() int { return int(g.window/g.step) + 4 }

// commonUnit is the widest step of which all the amounts are multiples, or 0 if there is none.
func commonUnit(amounts []float64) float64 {
	var sizes []float64
	for _, amount := range amounts {
		sizes = append(sizes, math.Abs(amount))
	}
	table, err := law.NewEmpirical(sizes)
	if err != nil {
		return 0
	}
	return compound.Span(table)
}

// firstGrid chooses the grid for a window that is crossed in so many periods. An exact grid must hold the amounts too.
func (b *book) firstGrid(window float64, work int, amounts []float64) grid {
	g := grid{window: window}
	if b.RuinAtZero {
		g.offset = 1
	}
	span := compound.Span(b.Claims)
	if span > 0 && !b.inflated() {
		unit := commonUnit(append([]float64{span}, amounts...))
		if cells := window / unit; cells <= mostCells && cells*float64(work) <= 4*mostWork {
			g.fit, g.step = exact, unit
			return g
		}
	}

	drift := math.Abs(b.lastPremium() - b.total.middle)
	g.step = min(window/fewestCells, max(b.total.scale/3, drift/4, window/mostFirstCells))
	const fewClaims = 30 // With more, no one total has a chance that matters unless the claims are on a lattice.
	atoms, _ := law.Breaks(b.Claims)
	g.rough = span > g.step/8 || b.Rate < fewClaims && (len(atoms) > 0 || b.Rate > 0 && b.Surplus+b.Premiums[0] <= 0)
	if g.rough {
		amounts = append([]float64{b.Surplus}, b.Premiums...)
		for _, atom := range atoms {
			amounts = append(amounts, atom.Value)
		}
		if unit := commonUnit(amounts); unit >= window/(2*mostFirstCells) || b.Surplus == 0 && len(amounts) == 2 && b.Premiums[0] == 0 {
			if unit > 0 {
				g.step = unit / math.Ceil(unit/g.step)
			}
			g.fit, g.rough = aligned, b.inflated()
			return g
		}
	}
	if premium := b.lastPremium(); premium >= g.step {
		g.step = premium / math.Ceil(premium/g.step)
	}
	g.offset = 0.5
	return g
}

// nearest gives the whole number that a position is, but for rounding.
func nearest(position float64) (whole float64, is bool) {
	whole = math.Round(position)
	return whole, math.Abs(position-whole) <= 1e-11+1e-14*math.Abs(position)
}

// point is the highest point of an exact grid that is ruined exactly when an amount is.
func (g grid) point(amount float64) int {
	if whole, is := nearest(amount / g.step); is {
		return int(whole - g.offset)
	}
	return int(math.Floor(amount / g.step))
}

// share spreads a position over three points from first, keeping its mean. On a smooth grid the weights are those of
// a quadratic spline, which add the same variance at any position, so that extrapolation can take it out again.
func (g grid) share(position float64) (first int, weights [3]float64) {
	if g.fit != smooth {
		if whole, is := nearest(position); is {
			position = whole
		}
		whole := math.Floor(position)
		return int(whole), [3]float64{1 - (position - whole), position - whole}
	}
	whole := math.Round(position)
	d := position - whole
	return int(whole) - 1, [3]float64{(0.5 - d) * (0.5 - d) / 2, 0.75 - d*d, (0.5 + d) * (0.5 + d) / 2}
}

// at puts an amount on the grid.
func (g grid) at(amount float64) walk.Surplus {
	if g.fit == exact {
		return walk.At(float64(g.point(amount)))
	}
	first, weights := g.share(amount/g.step - g.offset)
	return walk.Surplus{First: first, Mass: weights[:]}
}

// move gives the points that a point goes to when its amount is multiplied by shrink and a premium is added.
func (g grid) move(shrink, premium float64) func(point int) (first int, weights [3]float64) {
	if whole, is := nearest(premium / g.step); shrink == 1 && (is || g.fit == exact) {
		return func(point int) (int, [3]float64) { return point + int(whole), [3]float64{1} }
	}
	return func(point int) (int, [3]float64) {
		return g.share((float64(point)+g.offset)*shrink + premium/g.step - g.offset)
	}
}

// moved applies a move to a law.
func moved(from walk.Surplus, move func(int) (int, [3]float64)) walk.Surplus {
	if len(from.Mass) == 0 {
		return from
	}
	low, _ := move(from.First)
	high, _ := move(from.First + len(from.Mass) - 1)
	to := walk.Surplus{First: low, Mass: make([]float64, high-low+3)}
	for i, mass := range from.Mass {
		first, weights := move(from.First + i)
		for j, weight := range weights {
			to.Mass[first-low+j] += mass * weight
		}
	}
	return to
}

// A reading is a figure on one grid. Its Error leaves out that of the step, and it is accurate enough within allowed.
type reading struct {
	figure.Figure
	allowed float64
}

func chance(value, noise float64) reading {
	return reading{figure.Figure{Value: value, Error: noise}, 5e-6 + 5e-4*value}
}

// refine halves a grid until Richardson's extrapolations from the last three agree, or the grid reaches its bounds.
func refine(g grid, work int, read func(grid) ([]reading, error)) ([]figure.Figure, error) {
	var coarse, middle []reading
	for {
		fine, err := read(g)
		if err != nil {
			return nil, err
		}
		figures, settled := make([]figure.Figure, len(fine)), true
		for i, r := range fine {
			if figures[i] = r.Figure; coarse != nil && r.Reason == "" {
				figures[i] = g.extrapolate(coarse[i].Value, middle[i].Value, r.Figure)
				settled = settled && (figures[i].Error-r.Error <= r.allowed || math.IsInf(r.allowed, 1))
			}
		}
		if g.fit == exact || coarse != nil && (settled || 2*g.cells() > mostCells/2 || 2*g.cells()*work > mostWork) {
			return figures, nil
		}
		coarse, middle, g.step = middle, fine, g.step/2
	}
}

func (g grid) extrapolate(coarse, middle float64, fine figure.Figure) figure.Figure {
	before, change := middle-coarse, fine.Value-middle
	gain, stepError := 1.0/3, math.Abs(change)/2
	if g.fit == aligned {
		gain, stepError = 1, 0
	}
	stepError = max(stepError, 2*math.Abs(change+gain*(change-before)))
	if g.rough {
		stepError = max(stepError, 2*math.Abs(change), math.Abs(before))
	}
	return figure.Figure{Value: fine.Value + gain*change, Error: fine.Error + stepError}
}
