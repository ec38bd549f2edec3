package periods

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// rare is the chance under which nothing conditional on an event is given, since rounding would swamp it.
const rare = 1e-8

// A course is what the forward recursion finds, in the money of each date. Nothing in it is conditional.
type course struct {
	ruin []float64
	// deficit is E[deficit; ruin], and over holds the chance of ruin with a deficit over each amount.
	deficit float64
	over    []float64
	// surplus holds the mean and the quantiles at each date.
	surplus [][1 + len(Levels)]reading
	// open is the chance that the path is at the end neither ruined nor safe, and safe that it has left the window.
	open, safe float64
	// alive is the law of the surplus on the open paths, with point k at k + offset steps.
	alive  walk.Surplus
	offset float64
}

// follow runs the forward recursion for Vₙ = Uₙ/Λⁿ = Vₙ₋₁·shrink + pₙ − Xₙ, where shrink is 1/Λ.
func (b *book) follow(g grid, walker *walk.Walker, shrink float64, request Request, withSurplus bool) course {
	c := course{over: make([]float64, len(request.Deficits))}
	alive, income := g.at(b.Surplus), b.Surplus
	ruin, offset, prices := 0.0, g.offset, 1.0
	for n := range request.Periods {
		premium := b.Premium(n)
		if g.fit == exact { // The points move with the income, so premiums need not be on the lattice.
			before := g.point(income)
			income = b.Surplus + b.paid(n+1)
			premium, offset = float64(g.point(income)-before)*g.step, income/g.step-float64(g.point(income))
		}
		if n == 0 && g.fit != exact {
			alive = g.at(b.Surplus*shrink + premium)
		} else {
			alive = moved(alive, g.move(shrink, premium))
		}
		prices /= shrink

		now := walker.Ruin(alive, 0)
		ruin += now
		c.ruin = append(c.ruin, ruin)
		if len(alive.Mass) > 0 {
			c.deficit += (walker.Deficit(alive) - offset*now) * g.step * prices
		}
		for i, amount := range request.Deficits {
			c.over[i] += g.ruinOver(walker, alive, amount/prices/g.step, offset)
		}

		alive = walker.Forward(alive)
		if kept := max(g.cells()-alive.First, 0); kept < len(alive.Mass) {
			c.safe += walk.Surplus{Mass: alive.Mass[kept:]}.Total()
			alive.Mass = alive.Mass[:kept]
		}
		if withSurplus {
			c.surplus = append(c.surplus, g.describe(alive, offset, prices, c.safe))
		}
	}
	c.open, c.alive, c.offset = alive.Total(), alive, offset
	return c
}

// ruinOver is the chance of ruin in the next step with a deficit over so many steps.
func (g grid) ruinOver(walker *walk.Walker, alive walk.Surplus, steps, offset float64) float64 {
	over := min(steps+offset, 1e15)
	if g.fit != smooth {
		return walker.Ruin(alive, int(over+1e-9))
	}
	whole, part := math.Modf(over - 0.5)
	return (1-part)*walker.Ruin(alive, int(whole)) + part*walker.Ruin(alive, int(whole)+1)
}

// describe gives the mean and the quantiles of the surplus on the paths that are alive.
func (g grid) describe(alive walk.Surplus, offset, prices, safe float64) (figures [1 + len(Levels)]reading) {
	total, unit := alive.Total(), g.step*prices
	reason := ""
	switch {
	case safe > 1e-6*total && safe > rare:
		reason = "falling prices have left the surplus too far above the claims to follow"
	case total < 100*rare:
		reason = "ruin by this date is all but certain"
	}
	if reason != "" {
		for i := range figures {
			figures[i].Figure = figure.Unknown(reason)
		}
		return figures
	}
	put := func(i int, steps, blur float64) {
		figures[i] = reading{figure.Figure{Value: steps * unit, Error: blur * unit}, math.Inf(1)}
	}
	mean, below, level := 0.0, 0.0, 0
	for i, mass := range alive.Mass {
		position, mass := float64(alive.First+i)+offset, mass/total
		for mean += mass * position; level < len(Levels) && below+mass >= Levels[level]-1e-12; level++ {
			switch within := (Levels[level]-below)/mass - 0.5; {
			case g.fit == exact:
				put(1+level, position, 0)
			case g.fit == aligned || g.rough:
				put(1+level, position+within, 1)
			default:
				put(1+level, position+within, mass)
			}
		}
		below += mass
	}
	put(0, mean, 1e-11*float64(g.cells())/total)
	return figures
}

// byDate gives the figures at each date and the deficit, and also the chance that is still open at the end.
func (b *book) byDate(request Request) (result Result, open float64) {
	n := request.Periods
	work := n * len(b.rates.shrinks)
	g := b.firstGrid(b.window(b.Surplus, n)+b.deepest(request.Deficits), work, nil)
	withSurplus := len(b.rates.shrinks) == 1
	figures, err := refine(g, work, func(g grid) ([]reading, error) {
		losses, rounding, err := b.losses(g, n)
		if err != nil {
			return nil, err
		}
		walker, mixed := walk.New(losses), course{ruin: make([]float64, n), over: make([]float64, len(request.Deficits))}
		for i, shrink := range b.rates.shrinks {
			mixed.add(b.follow(g, walker, shrink, request, withSurplus), b.rates.weights[i])
		}
		open = mixed.open
		if shrink := b.rates.shrinks[0]; shrink > 1 { // A total beyond the window may still ruin a path that has left it.
			rounding += mixed.safe * losses.Beyond * min(1, 2/(shrink-1)/float64(n))
		}
		return b.readings(mixed, rounding), nil
	})
	next := func() (first figure.Figure) {
		if err != nil {
			return figure.Unknown(figure.Unresolved)
		}
		first, figures = figures[0], figures[1:]
		return first
	}

	result.Method, result.Dates = "forward recursion on "+g.name()+b.rates.method, make([]Date, n)
	for i := range result.Dates {
		result.Dates[i].Ruin = probability(next(), b.rates.error).Clear()
		if i > 0 && result.Dates[i].Ruin.Value < result.Dates[i-1].Ruin.Value { // Extrapolation must not make it fall.
			result.Dates[i].Ruin.Value = result.Dates[i-1].Ruin.Value
		}
	}
	result.Deficit.Mean = amount(next())
	for range request.Deficits {
		result.Deficit.Tail = append(result.Deficit.Tail, probability(next(), b.rates.error/max(result.Dates[n-1].Ruin.Value, rare)).Clear())
	}
	for i := range result.Dates {
		date := &result.Dates[i]
		date.Mean = amount(next())
		for j := range date.Quantiles {
			date.Quantiles[j] = amount(next())
		}
	}
	return result, open
}

func (c *course) add(other course, weight float64) {
	for i, ruin := range other.ruin {
		c.ruin[i] += weight * ruin
	}
	for i, over := range other.over {
		c.over[i] += weight * over
	}
	c.deficit, c.open, c.safe, c.surplus = c.deficit+weight*other.deficit, c.open+weight*other.open, c.safe+weight*other.safe, other.surplus
}

// readings lists ruin by each date, the deficit's mean and tail, and then the surplus at each date.
func (b *book) readings(c course, rounding float64) (all []reading) {
	n := len(c.ruin)
	for i, ruin := range c.ruin {
		all = append(all, chance(ruin, float64(i+1)*rounding))
	}
	const randomPrices = "amounts at later dates are not given when the rate of inflation is uncertain"
	ruin, noise := c.ruin[n-1], float64(n)*rounding
	tooRare := reading{Figure: figure.Unknown("ruin by the last date is impossible, or too unlikely to describe")}
	mean := c.deficit / ruin
	switch {
	case ruin < max(rare, 100*noise):
		all = append(all, tooRare)
	case math.IsInf(b.total.mean, 1):
		all = append(all, reading{Figure: figure.Infinite(noMean)})
	case len(b.rates.shrinks) > 1:
		all = append(all, reading{Figure: figure.Unknown(randomPrices)})
	default:
		prices := max(1, math.Pow(b.rates.shrinks[0], -float64(n)))
		all = append(all, reading{figure.Figure{Value: mean, Error: noise * (mean + b.total.mean*prices) / ruin}, 2e-3*mean + 1e-4*b.total.scale/ruin})
	}
	for _, over := range c.over {
		if ruin < max(rare, 100*noise) {
			all = append(all, tooRare)
		} else {
			all = append(all, chance(over/ruin, noise/ruin))
		}
	}
	for i := range n {
		if c.surplus != nil {
			all = append(all, c.surplus[i][:]...)
			continue
		}
		for range 1 + len(Levels) {
			all = append(all, reading{Figure: figure.Unknown(randomPrices)})
		}
	}
	return all
}

func (g grid) name() string {
	if g.fit == exact {
		return "the claims' own lattice"
	}
	return "extrapolated grids"
}
