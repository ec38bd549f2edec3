package reserve

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Evidence is what an estimate rests on.
type Evidence struct {
	Book *Book
	// Sizes are the claims of the window that the claim law rests on, as they stand.
	Sizes *daybook.Record
	// Start is when the record began, and RateFrom when the window of the claim rate does.
	Start, RateFrom, Clock event.Instant
}

// Estimate is what is still to be booked.
type Estimate struct {
	// Total is Unreported and Development together, but not below zero. Low and High are the ends of its 90% interval.
	Total, Low, High        float64
	Unreported, Development float64
	UnreportedClaims        float64
	// RateClaims is how many more losses happened in the window of the claim rate than were reported in it.
	RateClaims float64
	// SizeFactor takes the known claims, together, to what they will come to.
	SizeFactor float64
	// Unfinished tells that claims still came, or moved, at the greatest ages that the record shows.
	Unfinished bool `json:",omitzero"`
}

// Estimate works out the reserve of a book that is not empty.
func (e Evidence) Estimate() Estimate {
	cells := e.Book.sorted()
	sizes := newSizes(e.Sizes)
	late := newDelays(only(cells, byDelay), float64(day(e.Start)), float64(day(e.Clock))).unreported(sizes.variation())
	known := develop(only(cells, byReport), e.Clock)
	r := Estimate{UnreportedClaims: late.count, Development: known.amount, SizeFactor: 1, Unfinished: late.unfinished || known.unfinished}
	r.RateClaims = late.count - backlog(only(cells, byDelay), float64(day(e.RateFrom)))
	if sizes.cost > 0 {
		r.SizeFactor = max(1+known.amount/sizes.cost, 0.1)
		r.Unreported = late.count * late.size * r.SizeFactor * sizes.cost / sizes.count
	}
	r.Total = max(r.Unreported+r.Development, 0)

	spread := math.Sqrt(math.Log1p(late.relativeVariance) + amountError*amountError)
	developmentError := math.Sqrt(known.variance + leastDevelopmentError*leastDevelopmentError*known.amount*known.amount)
	totals := make([]float64, outcomes)
	for i, o := range design() {
		totals[i] = late.size*r.SizeFactor*sizes.total(late.count*math.Exp(spread*o.count), &o) + known.amount + developmentError*o.development
	}
	slices.Sort(totals)
	r.Low, r.High = min(max(totals[outcomes/20], 0), r.Total), max(totals[outcomes-1-outcomes/20], r.Total)
	return r
}

const (
	// leastDevelopmentError allows for a change in how claims are first estimated, which Mack's error does not.
	leastDevelopmentError = 0.15
	// outcomes is how many stand for all that may come, and large how many of its largest claims each has one by one.
	outcomes, large = 1000, 12
)

// An outcome is the chance behind one total. The scores are standard normal, and the ranks those of a unit Poisson stream.
type outcome struct {
	count, small, development float64
	ranks                     [large]float64
}

// design is fixed, so that the interval is the same each time and moves smoothly.
var design = sync.OnceValue(func() []outcome {
	random, all := rand.New(rand.NewPCG(1, 2)), make([]outcome, outcomes)
	orders := [...][]int{random.Perm(outcomes), random.Perm(outcomes), random.Perm(outcomes), random.Perm(outcomes)}
	for i := range all {
		stratum := func(axis int) float64 { return (float64(orders[axis][i]) + 0.5) / outcomes }
		o := &all[i]
		o.count, o.small, o.development = distuv.UnitNormal.Quantile(stratum(0)), distuv.UnitNormal.Quantile(stratum(1)), distuv.UnitNormal.Quantile(stratum(2))
		o.ranks[0] = -math.Log(stratum(3))
		for k := 1; k < large; k++ {
			o.ranks[k] = o.ranks[k-1] + random.ExpFloat64()
		}
	}
	return all
})

// sizes is the law of the known claims, in classes from the largest down.
type sizes struct {
	count, cost float64
	// amounts are the classes' means. larger counts the claims up to the end of each, and sums and squares add up those after it.
	amounts, larger, sums, squares []float64
}

func newSizes(record *daybook.Record) (s sizes) {
	for _, class := range record.BySize() {
		s.count, s.cost = s.count+class.Count, s.cost+class.Count*class.Amount
		s.amounts, s.larger = append(s.amounts, class.Amount), append(s.larger, s.count)
	}
	s.sums, s.squares = make([]float64, len(s.amounts)), make([]float64, len(s.amounts))
	for i := len(s.amounts) - 1; i > 0; i-- {
		cost := (s.larger[i] - s.larger[i-1]) * s.amounts[i]
		s.sums[i-1], s.squares[i-1] = s.sums[i]+cost, s.squares[i]+cost*s.amounts[i]
	}
	return s
}

// variation is the square of the claims' coefficient of variation.
func (s *sizes) variation() float64 {
	if s.count == 0 {
		return 0
	}
	return max((s.squares[0]+s.larger[0]*s.amounts[0]*s.amounts[0])*s.count/(s.cost*s.cost)-1, 0)
}

// total is that of a Poisson number of claims: the largest one by one, and the rest by the normal law.
func (s *sizes) total(expected float64, o *outcome) (total float64) {
	class, place := 0, 0.0
	for _, rank := range o.ranks {
		if place = rank / expected * s.count; !(place < s.count) {
			return total
		}
		for s.larger[class] < place {
			class++
		}
		total += s.amounts[class]
	}
	rest, each := (s.larger[class]-place)*s.amounts[class], expected/s.count
	return total + max(each*(s.sums[class]+rest)+o.small*math.Sqrt(each*(s.squares[class]+rest*s.amounts[class])), 0)
}
