package periods

import (
	"errors"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// A book is a model made ready for the recursions.
type book struct {
	Model
	total *total
	rates rates
	// income holds the sum of the first 0, 1, … listed premiums.
	income []float64
}

// Solve gives the figures of a model. It fails only for input that is not a model.
func Solve(model Model, request Request) (*Result, error) {
	if err := errors.Join(model.check(), request.check()); err != nil {
		return nil, err
	}
	total, err := newTotal(model)
	if err != nil {
		return nil, err
	}
	b := &book{Model: model, total: total, income: []float64{0}}
	for n, premium := range model.Premiums {
		b.income = append(b.income, b.income[n]+premium)
	}
	b.chooseRates(request.Periods)

	result, _ := b.byDate(request)
	result.Capital = b.capitalBy(request.Periods, request.Target)
	result.Adjustment = b.adjustment()
	result.Lundberg = b.lundberg(result.Adjustment)
	b.ever(&result, request)
	result.order()
	return &result, nil
}

// order keeps ruin by each date under ruin ever, and that under Lundberg's bound, where errors would have them cross.
func (r *Result) order() {
	r.Ever = r.Ever.Under(r.Lundberg)
	for i := range r.Dates {
		ruin := r.Dates[i].Ruin.Under(r.Lundberg)
		if ruin.Value > r.Ever.Value {
			r.Ever.Value, r.Ever.Error = ruin.Value, max(r.Ever.Error, ruin.Error)
		}
		r.Dates[i].Ruin = ruin
	}
}

// paid is the sum of the premiums of so many periods.
func (b *book) paid(periods int) float64 {
	listed := min(periods, len(b.Premiums))
	return b.income[listed] + float64(periods-listed)*b.lastPremium()
}

// window is a surplus that a start does not pass within so many periods, but for a negligible chance.
// With falling prices it is one from which ruin has become negligible.
func (b *book) window(start float64, periods int) float64 {
	growth := 1.0
	if b.Inflation < 0 {
		if growth = math.Pow(1+b.Inflation, -float64(periods)); growth > 1000 { // The later surplus is out of reach, so only ruin matters.
			growth = 1.5
		}
		growth = min(growth, 16)
		periods = min(periods, len(b.Premiums)+int(min(-2/b.Inflation, MaxPeriods)))
		start = max(start, 0) + max(float64(periods)*b.total.middle-b.paid(periods), 0)
	}
	// The highest of Σ(pⱼ − cost) over the dates, and over any run of dates where inflation wears early losses away.
	highest := func(cost float64) (most float64) {
		sum := 0.0
		for n := range periods {
			if sum += b.Premium(n) - cost; b.inflated() {
				sum = max(sum, 0)
			}
			most = max(most, sum)
		}
		return most
	}
	// Chernoff's bound, for each s: the rise passes highest(−ln E exp(−sX)/s) + y with a chance under exp(−sy).
	rise := highest(b.total.floor)
	for i, s := 0, 16/b.total.scale; i < 12; i, s = i+1, s/2 {
		if cost := -b.total.cumulant(-s) / s; !math.IsInf(cost, 0) {
			rise = min(rise, highest(cost)+30/s)
		}
	}
	return growth * (max(start, 0) + rise + b.total.scale)
}

// losses is a period's total on a grid, far enough up to ruin every surplus that the grid holds.
func (b *book) losses(g grid, periods int) (walk.Step, float64, error) {
	premium := 0.0
	for n := range min(periods, len(b.Premiums)) {
		premium = max(premium, b.Premiums[n])
	}
	if (premium+math.Abs(b.Surplus))/g.step > 1e15 {
		return walk.Step{}, 0, errors.New(figure.Unresolved)
	}
	return b.total.onLattice(g.step, min((g.window+8*g.step)/min(1+b.Inflation, 1)+premium, b.total.floor+4*mostCells*g.step))
}

// probability keeps a chance between 0 and 1, adds an error to it, and withdraws one that means nothing.
func probability(f figure.Figure, more float64) figure.Figure {
	if f.Reason != "" {
		return f
	}
	if f.Error += more; !(f.Error <= 0.05) || math.IsNaN(f.Value) {
		return figure.Unknown(figure.Unresolved)
	}
	f.Value = min(max(f.Value, 0), 1)
	return f
}

// amount keeps an amount from zero up, and withdraws one that is beyond the floats.
func amount(f figure.Figure) figure.Figure {
	if f.Reason == "" && (math.IsNaN(f.Value+f.Error) || math.IsInf(f.Value+f.Error, 0)) {
		return figure.Unknown(figure.Unresolved)
	}
	f.Value = max(f.Value, 0)
	return f
}
