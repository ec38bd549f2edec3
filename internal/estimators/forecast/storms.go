package forecast

import (
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
)

const (
	// neighbours is how many days with claims, on each side of a day, show what is usual. Days with none are left
	// out, so that a book whose claims are entered weekly or monthly does not seem to have a storm each time.
	neighbours = 20
	// stormGap is the most days from one day of a storm to the next.
	stormGap = 3
)

// losses are dated amounts. Those of one day are not told apart in time.
type losses struct {
	entries []daybook.Entry
	// catastrophes counts the losses that are of several claims, and largest is the largest of those.
	catastrophes int
	largest      float64
	// kinds are those of the losses that were joined, and apart the claims that were not.
	kinds []Kind
	apart [][]daybook.Claims
	lines int
}

func (l *losses) join(day int64, claims []daybook.Claims) {
	count, cost := (&daybook.Entry{Claims: claims}).Totals()
	l.entries = append(l.entries, daybook.Entry{Day: day, Claims: []daybook.Claims{{Amount: cost, Count: 1}}})
	if l.kinds = append(l.kinds, kindOf(claims, l.lines)); count > 1 {
		l.catastrophes, l.largest = l.catastrophes+1, max(l.largest, cost)
	}
}

func (l *losses) keep(entries ...daybook.Entry) {
	l.entries = append(l.entries, entries...)
	for _, entry := range entries {
		l.apart = append(l.apart, entry.Claims)
	}
}

// separately takes each claim as a loss.
func separately(r *daybook.Record) (l losses) {
	l.lines = r.Lines
	l.keep(r.Days...)
	l.keep(r.Catastrophes...)
	return l
}

// joined makes one loss of the claims that share a catastrophe code, and of what each storm added to the usual claims.
// A storm is a run of days with well over the usual count, of which one has far more than chance could bring.
func joined(r *daybook.Record) (l losses) {
	l.lines = r.Lines
	for _, entry := range r.Catastrophes {
		l.join(entry.Day, entry.Claims)
	}
	counts := make([]float64, len(r.Days))
	for i := range r.Days {
		counts[i], _ = r.Days[i].Totals()
	}
	var near []float64
	usual := func(i int) float64 {
		from := max(min(i-neighbours, len(counts)-2*neighbours-1), 0)
		near = append(near[:0], counts[from:min(from+2*neighbours+1, len(counts))]...)
		slices.Sort(near)
		// The mean, with other storms cut down to size. A median alone is too coarse for counts of one and two.
		median, sum := near[(len(near)-1)/2], 0.0
		for _, count := range near {
			sum += min(count, 3*median)
		}
		return sum / float64(len(near))
	}
	// backlog is what the usual pace would have left waiting since the last day with claims, as when a feed turns monthly.
	gap := func(i int) float64 { return float64(r.Days[i].Day - r.Days[max(i-1, 0)].Day) }
	backlog := func(i int) float64 {
		near = near[:0]
		for j := max(i-neighbours, 1); j < min(i+neighbours+1, len(counts)); j++ {
			near = append(near, counts[j]/gap(j))
		}
		if slices.Sort(near); len(near) == 0 {
			return 0
		}
		return near[(len(near)-1)/2] * gap(i)
	}
	// A peak is three times the usual, which no weekday is, and four of Poisson's deviations more.
	isPeak := func(count, usual float64) bool { return count >= 3*usual+4*math.Sqrt(usual) }
	for next, i := 0, 0; i <= len(counts); i++ {
		if i == len(counts) {
			l.keep(r.Days[next:]...)
			break
		}
		if !isPeak(counts[i], 1) || !isPeak(counts[i], slices.Min(counts[max(i-neighbours, 0):min(i+neighbours+1, len(counts))])) {
			continue // That needs no sorting.
		}
		base := usual(i)
		if !isPeak(counts[i], max(base, backlog(i))) {
			continue
		}
		first, last := i, i
		for j := i - 1; j >= next && r.Days[first].Day-r.Days[j].Day <= stormGap; j-- {
			if counts[j] >= 1.5*base {
				first = j
			}
		}
		for j := i + 1; j < len(counts) && r.Days[j].Day-r.Days[last].Day <= stormGap; j++ {
			if counts[j] >= 1.5*base {
				last = j
			}
		}
		l.keep(r.Days[next:first]...)
		l.storm(r.Days[first:last+1], r.Days[i].Day, base)
		next, i = last+1, last
	}
	return l
}

// storm leaves each of its days the usual count of claims, and joins the rest.
func (l *losses) storm(days []daybook.Entry, peak int64, usual float64) {
	var added []daybook.Claims
	for _, day := range days {
		count, _ := day.Totals()
		left := min(usual/count, 1)
		day.Claims = slices.Clone(day.Claims)
		for i, c := range day.Claims {
			day.Claims[i].Count *= left
			c.Count *= 1 - left
			added = append(added, c)
		}
		l.keep(day)
	}
	l.join(peak, added)
}
