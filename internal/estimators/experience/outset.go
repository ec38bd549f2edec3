package experience

import (
	"cmp"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

const (
	// Strays are fewStrays claims, or one in strayShare if that is more, on at most mostStrayDays days.
	fewStrays, strayShare, mostStrayDays = 5, 20, 20
	// The quiet after them lasts leastQuiet days, and quietFactor times the longest since, so that batches and seasons
	// explain none. Evenly scattered days of claims would leave it with a chance under quietChance.
	leastQuiet, quietFactor, quietChance = 14, 2, 1e-5
	// longestStorm is how long claims must go on to show a start, in a book that earned premium before them.
	longestStorm = 60 * event.Day
)

// An outset is where a book's claims begin in earnest, if that is long after its window opens. Otherwise it is zero.
type outset struct {
	at event.Instant
	// strays counts the claims dated earlier.
	strays int64
}

// outsetOf reads a window that runs from one instant to the clock. Its answer depends on the set of claims alone.
func outsetOf(claims *daybook.Record, from, clock event.Instant) (found outset) {
	days := slices.Concat(claims.Days, claims.Catastrophes)
	slices.SortStableFunc(days, func(a, b daybook.Entry) int { return cmp.Compare(a.Day, b.Day) })
	// From each entry on, longest is the longest wait for a day of claims, and waits is how many there are.
	longest, waits := make([]int64, len(days)), make([]float64, len(days))
	for i := len(days) - 2; i >= 0; i-- {
		wait := days[i+1].Day - days[i].Day
		longest[i], waits[i] = max(longest[i+1], wait), waits[i+1]+float64(min(wait, 1))
	}
	mostStrays := max(fewStrays, claims.Count()/strayShare)
	before, strays := int64(from/event.Day), int64(0)
	for i := 0; i < len(days) && i <= mostStrayDays && strays <= mostStrays; i++ {
		quiet, span := days[i].Day-before, float64(days[len(days)-1].Day-days[i].Day)
		if quiet >= max(leastQuiet, quietFactor*longest[i]) && math.Pow(span/(span+float64(quiet)), waits[i]) < quietChance {
			found = outset{min(event.Instant(days[i].Day)*event.Day, clock), strays}
		}
		count, _ := days[i].Totals()
		before, strays = days[i].Day, strays+int64(count)
	}
	return found
}

// outset is that of the law's window. There is none if a longer rate window shows claims before it.
func (t *Tally) outset(claims *daybook.Record, clock event.Instant) outset {
	if t.RateClaims > claims.Count()+fewStrays {
		return outset{}
	}
	return outsetOf(claims, clock-event.Instant(t.Frame.LawSpan), clock)
}
