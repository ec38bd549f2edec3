package reserve

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// The constants were chosen on real files, and none for a particular one; docs/forecast.md has the score.
const (
	// memoryDays is the half-life of what the past says of delays.
	memoryDays = 1000
	// batchClaims discounts a band of delay that holds only a few claims: very late ones come in one-off clear-outs.
	batchClaims = 2
	// The rate is smoothed with a half-life of leastSmoothing days, or as long as it takes for smoothedClaims to come.
	leastSmoothing, smoothedClaims = 30, 500
	// unseenShare is added for delays longer than a record of one year shows. It falls with the record's length.
	unseenShare = 0.2
	// sizeClaims, times the claims' second moment over their squared mean, is how many it takes to half believe that late claims differ in size.
	sizeClaims = 5
	// amountError is how far real reserves strayed from their estimates, on a log scale, beyond chance.
	amountError = 0.45
)

// A week holds the claims whose loss fell in it.
type week struct {
	// first is its first day, and days how many of its days have passed.
	first, days float64
	// counts and costs are by band of delay.
	counts, costs []float64
	known         float64
}

// delays is the law of the days from a loss to its report.
type delays struct {
	weeks []week
	today float64
	// shorter is the chance of a delay under each edge, and lastly 1.
	shorter []float64
}

// mostWeeks bounds the weeks of loss that are followed.
const mostWeeks = 20 * 53

// newDelays estimates the law by reverse hazards (Lagakos and others, 1988): a loss of some age shows only the delays
// up to that age, but it does show how often a delay that is within a band's end lies in that band. Recent reports count for more.
// Losses before the record starts, on a day, show only their long delays, and are left out.
func newDelays(cells []cell, start, today float64) *delays {
	d := &delays{today: today, shorter: make([]float64, len(delayEdges)+1)}
	last := int64(today) / 7
	first := min(max(int64(start)/7, last-mostWeeks), last)
	if len(cells) > 0 {
		first = min(max(first, cells[0].row), last)
	}
	store := make([]float64, 2*len(delayEdges)*int(last-first+1))
	for row := first; row <= last; row++ {
		w := week{first: float64(7 * row), days: min(today-float64(7*row)+1, 7)}
		w.counts, w.costs, store = store[:len(delayEdges)], store[len(delayEdges):2*len(delayEdges)], store[2*len(delayEdges):]
		d.weeks = append(d.weeks, w)
	}
	for _, c := range cells {
		if c.row >= first && c.row <= last && c.column >= 0 && c.column < int64(len(delayEdges)) {
			w := &d.weeks[c.row-first]
			w.counts[c.column], w.costs[c.column], w.known = float64(c.count), c.amount(), w.known+float64(c.count)
		}
	}
	in, within := make([]float64, len(delayEdges)), make([]float64, len(delayEdges))
	for _, w := range d.weeks {
		var sofar float64
		for band := 0; band+1 < len(delayEdges); band++ {
			sofar += w.counts[band]
			// A band counts once all the week's losses have lived through it.
			past := today - w.first - 3 + 1 - delayEdges[band]
			width := delayEdges[band+1] - delayEdges[band]
			if past < width+3 {
				break
			}
			weight := math.Exp2(-(past - width) / memoryDays)
			in[band], within[band] = in[band]+weight*w.counts[band], within[band]+weight*sofar
		}
	}
	d.shorter[len(delayEdges)] = 1
	for band := len(delayEdges) - 1; band > 0; band-- {
		d.shorter[band] = d.shorter[band+1] * (1 - in[band]/(within[band]+0.5)*in[band]/(in[band]+batchClaims))
	}
	return d
}

// reported is the chance that a loss of some age, in whole days, is known.
func (d *delays) reported(age float64) float64 {
	band := sort.Search(len(delayEdges), func(i int) bool { return delayEdges[i] > age }) - 1
	if band+1 == len(delayEdges) {
		return 1
	}
	part := (age + 1 - delayEdges[band]) / (delayEdges[band+1] - delayEdges[band])
	return d.shorter[band] + part*(d.shorter[band+1]-d.shorter[band])
}

// unreported is the claims still to come.
type unreported struct {
	count float64
	// relativeVariance is that of its expected value, from the claims behind the rate.
	relativeVariance float64
	// size is their mean size, against that of the known claims.
	size       float64
	unfinished bool
}

// unreported gives each week the rate of those around it, over their exposure so far (the Cape Cod method), since the newest weeks show next to nothing themselves.
func (d *delays) unreported(variation float64) (u unreported) {
	seen := make([]float64, len(d.weeks))
	for i, w := range d.weeks {
		for back := range int(w.days) {
			seen[i] += d.reported(d.today - w.first - float64(back))
		}
	}
	counts, known := make([]float64, len(d.weeks)), 0.0
	for i, w := range d.weeks {
		counts[i], known = w.known, known+w.known
	}
	halfLife := max(leastSmoothing, smoothedClaims*floats.Sum(seen)/max(known, 1))
	counts, exposures := smoothed(counts, halfLife), smoothed(seen, halfLife)
	u.unfinished = d.reported(0.6*(d.today-d.weeks[0].first)) < 1-unfinishedShare
	sizes := d.sizesBeyond(sizeClaims * (1 + variation))
	var cost, doubt float64
	for i, w := range d.weeks {
		if exposures[i] <= 0 {
			continue
		}
		coming := (1 + unseenShare*365/max(d.today-d.weeks[0].first, 365)) * counts[i] / exposures[i] * (w.days - seen[i])
		band := sort.Search(len(delayEdges), func(j int) bool { return delayEdges[j] > max(d.today-w.first-3, 0) }) - 1
		u.count, cost, doubt = u.count+coming, cost+coming*sizes[band], doubt+coming/math.Sqrt(counts[i]+1)
	}
	if u.size = 1; u.count > 0 {
		u.size, u.relativeVariance = cost/u.count, doubt*doubt/(u.count*u.count)
	}
	return u
}

// smoothed sums each week's neighbours, with weights that fall by half every so many days.
func smoothed(values []float64, halfLife float64) []float64 {
	decay, sums := math.Exp2(-7/halfLife), make([]float64, len(values))
	var before, after float64
	for i := range values {
		j := len(values) - 1 - i
		before, after = decay*before+values[i], decay*after+values[j]
		sums[i] += before
		sums[j] += after - values[j]
	}
	return sums
}

// sizesBeyond gives, for each band, the size of the claims that are at least that late, against the size of all.
// The prior, a count of claims of the usual size, keeps one giant claim from swaying it.
func (d *delays) sizesBeyond(prior float64) []float64 {
	counts, costs := make([]float64, len(delayEdges)+1), make([]float64, len(delayEdges)+1)
	for band := len(delayEdges) - 1; band >= 0; band-- {
		counts[band], costs[band] = counts[band+1], costs[band+1]
		for _, w := range d.weeks {
			counts[band], costs[band] = counts[band]+w.counts[band], costs[band]+w.costs[band]
		}
	}
	sizes := make([]float64, len(delayEdges))
	for band := range sizes {
		if sizes[band] = 1; costs[0] > 0 {
			sizes[band] = (costs[band]*counts[0]/costs[0] + prior) / (counts[band] + prior)
		}
	}
	return sizes
}

// backlog is about how many claims were lost before a day and reported from it on.
func backlog(cells []cell, day float64) (count float64) {
	for _, c := range cells {
		lost := float64(7 * c.row)
		if lost >= day || c.column < 0 || c.column >= int64(len(delayEdges)) {
			continue
		}
		least, most := lost+delayEdges[c.column], lost+7+1.3*delayEdges[c.column]
		count += float64(c.count) * min((day-lost)/7, 1) * min(max((most-day)/(most-least), 0), 1)
	}
	return count
}
