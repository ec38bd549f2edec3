package periods

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// mostZoomWork bounds the cells times periods that one zoom goes through.
const mostZoomWork = 1 << 26

// A zoom runs the backward recursion under prices that rise many times over. The capital is then far above a period's
// result, and no one grid holds both. But it shrinks by Λ a period, so each date takes a step to suit what is left of it.
type zoom struct {
	*book
	periods int
	// base is the grid for no capital. The others have its step doubled so many times, and a walker each.
	base    grid
	walkers map[int]*walk.Walker

	rounding float64
	work     int
	err      error
}

func (b *book) zoom(base grid, periods int) *zoom {
	return &zoom{book: b, periods: periods, base: base, walkers: map[int]*walk.Walker{}}
}

// growth is the factor by which prices rise over so many periods, at a rate that is exceeded with this chance.
func (b *book) growth(periods int, chance float64) float64 {
	rate := b.Inflation
	if b.InflationLaw != nil {
		rate = b.InflationLaw.Quantile(1 - max(chance, negligible))
	}
	return math.Pow(1+rate, float64(periods))
}

// risingCapital is the capital under such prices. It finds none if that is small enough for one grid.
func (b *book) risingCapital(periods int, target float64) (capital figure.Figure, found bool) {
	base := b.firstGrid(b.window(0, periods), periods, nil)
	coarse := b.zoom(base, periods)
	spare := func(surplus float64) float64 {
		_, ruin := coarse.ratesAt(surplus, 3e-3*target)
		if coarse.err != nil {
			return 0
		}
		return math.Log(target / max(ruin, 0))
	}
	least := min(b.total.scale, figure.Largest)
	atLeast := spare(least)
	if !(atLeast < 0) {
		return capital, false
	}
	guess := min(least*b.growth(periods, target), figure.Largest)
	near, err := root.Search{Low: math.Log(least), High: math.Log(2 * figure.Largest), AtLow: atLeast, Guess: math.Log(guess)}.Find(closeWithin(0.05, spare))
	centre := math.Exp(near.At)
	switch {
	case err != nil || coarse.err != nil:
		return figure.Unknown(figure.Unresolved), true
	case centre > figure.Largest:
		return figure.Unknown(fmt.Sprintf("prices rise so far by the last date that the capital needed is over %g", figure.Largest)), true
	}

	// The curve is read at surpluses spaced by ratio, from half the centre to twice it.
	const points = 513
	byRatio, surpluses := grid{step: math.Log(4) / (points - 1)}, make([]float64, points)
	for i := range surpluses {
		surpluses[i] = centre / 2 * math.Exp(float64(i)*byRatio.step)
	}
	rule, _ := coarse.ratesAt(centre, 1e-4*target)
	figures, err := refine(base, periods*len(rule.shrinks), func(g grid) ([]reading, error) {
		z, mixed := b.zoom(g, periods), make([]float64, points)
		for i, shrink := range rule.shrinks {
			for k, ruin := range z.ruin(shrink, surpluses) {
				mixed[k] += rule.weights[i] * ruin
			}
		}
		noise := float64(periods)*z.rounding + rule.error
		if noise > target/4 {
			return []reading{{Figure: figure.Unknown(targetTooSmall)}}, z.err
		}
		if mixed[0] <= target {
			return nil, errors.New(figure.Unresolved)
		}
		at := func(chance float64) float64 { return surpluses[0] * math.Exp(byRatio.crossing(mixed, 0, chance)) }
		value := at(target)
		blur := at(target-noise) - value + 1e-5*value
		if g.fit == aligned || g.rough {
			blur += value * (g.step/g.window + byRatio.step)
		}
		return []reading{{figure.Figure{Value: value, Error: blur}, 5e-4 * value}}, z.err
	})
	if err != nil || coarse.err != nil {
		return figure.Unknown(figure.Unresolved), true
	}
	return amount(figures[0]), true
}

// closeWithin makes f a function of its argument's logarithm, which is 0 once two tries on either side of the root are so near.
func closeWithin(width float64, f func(float64) float64) func(float64) float64 {
	low, high := math.Inf(-1), math.Inf(1)
	return func(x float64) float64 {
		value := f(math.Exp(x))
		if value < 0 {
			low = x
		} else {
			high = x
		}
		if high-low < width || math.Abs(value) < width/20 {
			return 0
		}
		return value
	}
}

// gridFor gives a grid that holds what is left of a capital, with all that the results may add to it.
func (z *zoom) gridFor(left float64) (grid, *walk.Walker) {
	g, doublings := z.base, int(math.Log2(1+left/z.base.window))
	g.step, g.window = math.Ldexp(g.step, doublings), math.Ldexp(2*g.window, doublings)
	if z.walkers[doublings] == nil {
		losses, rounding, err := z.losses(g, z.periods)
		z.walkers[doublings], z.rounding, z.err = walk.New(losses), max(z.rounding, rounding), errors.Join(z.err, err)
	}
	g.window = left + z.base.window
	if z.work += g.cells(); z.work > mostZoomWork {
		z.err = errors.New(figure.Unresolved)
	}
	return g, z.walkers[doublings]
}

// ruin is the chance of ruin at one rate from each of some surpluses, which rise and are of one order of size.
func (z *zoom) ruin(shrink float64, surpluses []float64) (later []float64) {
	left := func(date int) float64 { return surpluses[len(surpluses)-1] * math.Pow(shrink, float64(date)) }
	g, walker := z.gridFor(left(z.periods))
	for n := z.periods - 1; n >= 0 && z.err == nil; n-- {
		before, walkerBefore := z.gridFor(left(n))
		points, premium := before.cells(), z.Premium(n)
		if n == 0 {
			points = len(surpluses)
		}
		move := func(point int) (int, [3]float64) {
			surplus := (float64(point) + before.offset) * before.step
			if n == 0 {
				surplus = surpluses[point]
			}
			return g.share((surplus*shrink+premium)/g.step - g.offset)
		}
		later, g, walker = backOnce(walker, later, move, 0, points), before, walkerBefore
	}
	if z.err != nil {
		return make([]float64, len(surpluses))
	}
	return later
}

// ratesAt gives a rule over the rate of inflation that suits one surplus, and the chance of ruin from there. A large
// capital is lost only at the highest rates, so the rule is Gauss's on panels of the rate's normal score, halved as needed.
func (z *zoom) ratesAt(surplus, tolerance float64) (rule rates, ruin float64) {
	const nodes, mostHalvings, widestScore = 4, 7, 7.5
	mix := func(r rates) (ruin float64) {
		for i, shrink := range r.shrinks {
			ruin += r.weights[i] * z.ruin(shrink, []float64{surplus})[0]
		}
		return ruin
	}
	if !z.rates.approximate {
		return z.rates, mix(z.rates)
	}
	type panel struct {
		rates
		from, to, ruin float64
	}
	normal := distuv.UnitNormal
	over := func(from, to float64) panel {
		p, sum := panel{rates: rates{shrinks: make([]float64, nodes), weights: make([]float64, nodes)}, from: from, to: to}, 0.0
		quad.Legendre{}.FixedLocations(p.shrinks, p.weights, from, to)
		for i, score := range p.shrinks {
			p.shrinks[i], p.weights[i] = 1/(1+min(z.InflationLaw.Quantile(normal.CDF(score)), 1e6)), p.weights[i]*normal.Prob(score)
			sum += p.weights[i]
		}
		for i := range p.weights {
			p.weights[i] *= (normal.CDF(-from) - normal.CDF(-to)) / sum
		}
		p.ruin = mix(p.rates)
		return p
	}
	var settle func(p panel, halvings int)
	settle = func(p panel, halvings int) {
		middle := (p.from + p.to) / 2
		lower, upper := over(p.from, middle), over(middle, p.to)
		gap := math.Abs(lower.ruin + upper.ruin - p.ruin)
		if gap > tolerance && halvings < mostHalvings {
			settle(lower, halvings+1)
			settle(upper, halvings+1)
			return
		}
		ruin, rule.error = ruin+lower.ruin+upper.ruin, rule.error+2*gap
		if p.ruin < tolerance/100 {
			rule.error += 10 * math.Abs(p.ruin)
			return
		}
		rule.shrinks, rule.weights = slices.Concat(rule.shrinks, p.shrinks), slices.Concat(rule.weights, p.weights)
	}
	top := min(-normal.Quantile(tolerance/10), widestScore)
	rule.error = 2 * normal.CDF(-top)
	edges := []float64{-top, 0, top / 2, top}
	for i, to := range edges[1:] {
		settle(over(edges[i], to), 0)
	}
	return rule, ruin
}
