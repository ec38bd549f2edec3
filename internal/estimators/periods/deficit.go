package periods

import (
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// Deficit describes the deficit at ruin, given that ruin comes.
type Deficit struct {
	Mean figure.Figure
	// Tail is the chance of a deficit over each amount requested.
	Tail []figure.Figure
}

const (
	tooRareEver = "ruin is impossible, or too unlikely to describe"
	noVariance  = "the claims' tail is so heavy that they have no finite variance"
)

func noDeficit(reason string, amounts []float64) Deficit {
	return Deficit{figure.Unknown(reason), slices.Repeat([]figure.Figure{figure.Unknown(reason)}, len(amounts))}
}

// deepest is the room that a grid needs for the deficits requested.
func (b *book) deepest(amounts []float64) (deepest float64) {
	for _, amount := range amounts {
		deepest = max(deepest, min(amount, b.total.ceiling))
	}
	return deepest
}

// deficitEver reads the mean and the tail off one grid. The forward recursion goes through the listed
// premiums, and from there the surplus is followed from one record low to the next.
func (b *book) deficitEver(s *steady, amounts []float64) []reading {
	g := s.grid
	c := b.follow(g, s.walker, 1, Request{Periods: len(b.Premiums), Deficits: amounts}, false)
	farArea, farDoubt := 0.0, 0.0
	if s.losses.Beyond > 0 && b.total.mean < b.lastPremium() {
		farArea, farDoubt = b.total.areaBeyond(float64(s.losses.Last()) * g.step)
	}
	descent := s.split.Descent(farArea / (g.step * g.step))
	records, falls := descent.Records(c.alive), walk.New(descent.Fall)
	later := falls.Ruin(records, 0)
	ruin := c.ruin[len(c.ruin)-1] + later
	if !(ruin >= max(rare, 100*s.noise)) {
		return slices.Repeat([]reading{{Figure: figure.Unknown(tooRareEver)}}, 1+len(amounts))
	}

	mean := (c.deficit + (falls.Deficit(records)-c.offset*later)*g.step) / ruin
	doubt := s.noise*(mean+b.total.scale) + farDoubt*records.Total()*descent.Fall.Excess*g.step
	all := []reading{{figure.Figure{Value: mean, Error: doubt / ruin}, 2e-3*mean + 1e-4*b.total.scale/ruin}}
	switch {
	case math.IsInf(b.total.mean, 1):
		all[0].Figure = figure.Infinite(noMean)
	case math.IsInf(b.Claims.Moment(2), 1) && b.total.mean <= b.lastPremium():
		all[0].Figure = figure.Infinite(noVariance)
	}
	for i, amount := range amounts {
		all = append(all, chance((c.over[i]+g.ruinOver(falls, records, amount/g.step, c.offset))/ruin, s.noise/ruin))
	}
	return all
}

// areaBeyond is E((X − level)⁺)²/2 for a level far in the tail, and its relative error. A sum gets there by one large claim.
func (t *total) areaBeyond(level float64) (area, doubt float64) {
	count := 1.0
	if t.summed {
		count, level = t.mean/t.claims.Moment(1), level-t.mean
	}
	capped, err := law.Bound(t.claims, 0, level)
	if err != nil || t.claims.Survival(level) == 0 {
		return 0, 0
	}
	excess := t.claims.Moment(1) - capped.Moment(1)
	return count * max((t.claims.Moment(2)-capped.Moment(2))/2-level*excess, 0), min(64*t.scale*t.scale/(level*level), 1)
}

// deficitOf takes the mean and then the tail.
func deficitOf(figures []figure.Figure) Deficit {
	d := Deficit{Mean: amount(figures[0])}
	if d.Mean.Error > d.Mean.Value/2 && d.Mean.Value > 0 {
		d.Mean = figure.Unknown(figure.Unresolved)
	}
	for _, over := range figures[1:] {
		d.Tail = append(d.Tail, probability(over, 0).Clear())
	}
	return d
}
