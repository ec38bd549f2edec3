package forecast

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// A future is one course of the losses over a horizon, under one tail and one level. Its large losses come from
// LePage's series, and the many small ones are a Brownian motion, so it costs the same at any size of book.
// Its largest loss is left open: what that does is integrated exactly, after Asmussen and Kroese (2006).
type future struct {
	*draw
	table *table
	// expected is the number of losses, and room the chance of one that is larger than the second largest.
	expected, room float64
	losses         [large]float64
	// mean and deviation are those of the small losses together.
	mean, deviation float64
	// small and shortfall are the parts of mean that are those losses, and the error of the reserve.
	small, shortfall float64
	// before and after are the deepest falls of the surplus on either side of the largest loss, leaving that loss out.
	before, after float64
}

// A horizon is every future over some years.
type horizon struct {
	years   float64
	futures []future
	// growth is how much prices rise. The whole rise is taken to come at the start, which errs on the safe side.
	growth float64
	// premium is the one at which the falls were last worked out.
	premium float64
}

const (
	// widestLevel bounds the standard deviation of the level's logarithm, and furthestLevel that logarithm.
	widestLevel, furthestLevel = 1.5, 6
	// blur is the relative width over which a future passes from safe to ruined, so that ruin is continuous in the surplus.
	blur = 0.02
)

func newHorizon(m *Model, tables []table, years float64) *horizon {
	h := &horizon{
		years: years, futures: make([]future, futures), growth: math.Min(math.Pow(1+max(m.Inflation, 0), years), 1e20), premium: math.NaN(),
	}
	// The mean of a random walk over a span has a third of the variance of its end.
	spread := min(math.Sqrt(m.LevelError*m.LevelError+m.Drift*m.Drift*years/3), widestLevel)
	draws := design()
	for i := range h.futures {
		f, d := &h.futures[i], &draws[i]
		f.draw, f.table = d, &tables[d.tail]
		f.expected = m.Rate * years * f.table.rate * math.Exp(min(spread*d.level, furthestLevel))
		each := 1 / f.expected
		for k := 1; k < large; k++ {
			f.losses[k] = f.table.amount(d.ranks[k] * each)
		}
		f.room = d.ranks[1] * each
		// The reserve's error comes out as its claims are settled, which is taken to be evenly within a year.
		shortfall := min(years, 1) * (max(d.reserve, 0)*m.ReserveShort + min(d.reserve, 0)*m.ReserveOver)
		sum, square := f.table.above(d.ranks[large-1] * each)
		f.mean = f.expected * max(f.table.mean-sum, 0)
		square = max(f.table.square-square, 0)
		f.deviation = math.Sqrt(f.expected * (square + (m.Dispersion-1)*min(f.table.ordinary, square)))
		// Cornish and Fisher's term for their skew, with a third moment of the second times a loss between the usual and the most.
		if z := d.stretches[large].noise; f.mean > 0 {
			f.mean += math.Sqrt(f.losses[large-1]*min(f.expected*square/f.mean, f.losses[large-1])) * (z*z - 1) / 6
		}
		f.small, f.shortfall, f.mean = f.mean, shortfall, f.mean+shortfall
	}
	return h
}

// price works out the falls at a premium a year.
func (h *horizon) price(premium float64) {
	if premium == h.premium {
		return
	}
	h.premium = premium
	for i := range h.futures {
		f := &h.futures[i]
		net, variance := f.mean-premium*h.years, f.deviation*f.deviation
		var paid, start, deepest float64
		for j := range f.stretches {
			s := &f.stretches[j]
			end := paid + net*s.end + f.deviation*s.noise
			deepest = max(deepest, (start+end+math.Sqrt((end-start)*(end-start)+variance*s.peak))/2)
			if j == f.largest {
				f.before, deepest = deepest, math.Inf(-1)
			}
			paid, start = paid+f.losses[s.loss], end+f.losses[s.loss]
		}
		f.after = deepest
	}
}

// exceeds is the chance that the future's largest loss is over an amount.
func (f *future) exceeds(amount float64) float64 {
	if amount < f.losses[1] {
		return 1
	}
	if chance := f.table.chance(amount); chance < f.room {
		return chance / f.room
	}
	return 1
}

// ruin is the chance of falling below zero.
func (h *horizon) ruin(surplus, premium float64) figure.Figure {
	if surplus < 0 {
		return figure.Figure{Value: 1}
	}
	h.price(premium)
	surplus /= h.growth
	return h.average(func(f *future) float64 { return f.ruin(surplus) })
}

func (f *future) ruin(surplus float64) float64 {
	return max(f.exceeds(surplus-f.after), ruinedBy(max(f.before, f.after+f.losses[1]), surplus))
}

// ruinedBy is 1 if a fall is deeper than the surplus, and 0 if it is not, but for the blur.
func ruinedBy(fall, surplus float64) float64 {
	if fall <= (1-blur/2)*surplus {
		return 0
	}
	return min(max((fall-surplus)/(blur*fall)+0.5, 0), 1)
}

// A mean is over weights that add up to 1. Its error is the standard error that independent futures would have; the lattice does better.
type mean struct{ sum, weights, cross, squares float64 }

func (m *mean) add(weight, value float64) {
	term := weight * value
	m.sum, m.weights, m.cross, m.squares = m.sum+term, m.weights+weight*weight, m.cross+term*weight, m.squares+term*term
}

func (m *mean) figure() figure.Figure {
	return figure.Figure{Value: m.sum, Error: math.Sqrt(max(m.squares-2*m.sum*m.cross+m.sum*m.sum*m.weights, 0))}
}

func (h *horizon) average(of func(*future) float64) figure.Figure {
	var m mean
	for i := range h.futures {
		m.add(h.futures[i].weight, of(&h.futures[i]))
	}
	return m.figure()
}

// belowAt is the chance of being below zero at a part of the horizon, at today's prices.
func (h *horizon) belowAt(part, surplus, premium float64) float64 {
	return h.average(func(f *future) float64 {
		below, _ := f.below(part, surplus, premium*h.years)
		return below
	}).Value
}

// fallAt is how far the surplus has fallen at a part of the horizon, but for the largest loss, and whether that has come.
// The noise is that of the end, scaled: at any one time it has the same law.
func (f *future) fallAt(part, earned float64) (fall float64, largestHasCome bool) {
	fall = (f.mean-earned)*part + f.deviation*math.Sqrt(part)*f.stretches[large].noise
	for j := 0; j < large && f.stretches[j].end <= part; j++ {
		fall += f.losses[f.stretches[j].loss]
	}
	return fall, f.stretches[f.largest].end <= part
}

// below gives the chance that the book is below zero at a part of the horizon, and its expected deficit then.
func (f *future) below(part, surplus, earned float64) (chance, deficit float64) {
	fall, largestHasCome := f.fallAt(part, earned)
	left := surplus - fall
	if !largestHasCome {
		if left < 0 {
			return 1, -left
		}
		return 0, 0
	}
	chance = f.exceeds(left)
	sum, _ := f.table.above(chance * f.room)
	return chance, max(sum/f.room-chance*left, 0)
}

// belowZero gives the expected years below zero, and the expected recovery cost.
func (h *horizon) belowZero(surplus, premium float64) (timeBelow, cost figure.Figure) {
	surplus /= h.growth
	costs := make([]float64, 0, len(h.futures))
	timeBelow = h.average(func(f *future) (chances float64) {
		var deficits float64
		for _, look := range f.looks { // The looks crowd toward the start, when a profitable book is most often below zero.
			chance, deficit := f.below(look*look, surplus, premium*h.years)
			chances, deficits = chances+2*look*chance/looks, deficits+2*look*deficit/looks
		}
		costs = append(costs, deficits)
		return chances
	})
	cost = h.average(func(*future) (deficits float64) {
		deficits, costs = costs[0], costs[1:]
		return deficits
	})
	timeBelow.Value = min(timeBelow.Value, 1)
	return timeBelow.Scaled(h.years), cost.Scaled(h.years * h.growth)
}

// expectedClaims is their cost over the horizon, at today's prices.
func (h *horizon) expectedClaims() figure.Figure {
	return h.average(func(f *future) float64 { return f.expected * f.table.mean })
}
