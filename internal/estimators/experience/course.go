package experience

import (
	"math"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

const (
	// fairOdds is the log-odds at which the claims settle a doubt, and strongOdds that at which they overrule the policies.
	fairOdds, strongOdds = 3, 8
	// termMonths is how long a list of policies may take to become whole, if it lacks those written before its start.
	termMonths = 14
	// The delay in reporting is judged from paceMonths, and is at most longestDelay years.
	paceMonths, longestDelay = 4, 2
)

// A course is one account of a book's size, month by month, beside the claims that can tell it from another.
type course struct {
	months []Month
	now    float64
	// claims are those of each month, and years the part of it in which they were counted.
	claims, years []float64
	// delay is the mean years from a loss to its report.
	delay float64
}

// newCourse takes the policies at their word from one instant on. The claims are those from another.
func newCourse(from, claimsFrom event.Instant, ledger *surplus.Ledger, g gauge, claims *daybook.Record) course {
	c, clock := course{now: g.size(ledger.InForce())}, ledger.Clock
	least := leastSize * max(g.size(meanCover(ledger, from, clock)), leastSize*c.now)
	for from < clock { // The first month takes all that is older than the ledger's marks.
		to := min(max(from/surplus.MarkEvery+1, clock/surplus.MarkEvery-surplus.MostMarks)*surplus.MarkEvery, clock)
		c.months = append(c.months, Month{From: from, To: to, Size: max(g.size(meanCover(ledger, from, to)), least)})
		c.years, from = append(c.years, max(to.YearsSince(max(from, claimsFrom)), 0)), to
	}
	c.now, c.claims = max(c.now, least), make([]float64, len(c.months))
	for i := range claims.Days {
		count, _ := claims.Days[i].Totals()
		at := event.Instant(claims.Days[i].Day) * event.Day
		c.claims[sort.Search(len(c.months)-1, func(m int) bool { return c.months[m].To > at })] += count
	}
	return c
}

// awaitReports sets the delay by Little's law, from the claims still to be reported and the recent pace of reports.
func (c *course) awaitReports(unreported float64) {
	var claims, years float64
	for i := max(len(c.months)-paceMonths, 0); i < len(c.months); i++ {
		claims, years = claims+c.claims[i], years+c.years[i]
	}
	c.delay = min(unreported*years/max(claims, 1), longestDelay)
}

// reported gives the size that each month's reports come from, if delays are exponential.
func (c course) reported() []float64 {
	sizes, level := make([]float64, len(c.months)), c.months[0].Size
	for i, m := range c.months {
		if sizes[i] = m.Size; c.delay > 0 {
			delays := m.To.YearsSince(m.From) / c.delay
			closed := -math.Expm1(-delays) * (m.Size - level)
			sizes[i], level = m.Size-closed/delays, level+closed
		}
	}
	return sizes
}

// fit gives the Poisson log-likelihood of the claims, and how many times Poisson's their variance is, if that is more.
func (c course) fit() (logLik, dispersion float64) {
	var claims, risk float64
	sizes := c.reported()
	for i, size := range sizes {
		claims, risk = claims+c.claims[i], risk+size*c.years[i]
	}
	for i, size := range sizes {
		if expected := claims * size * c.years[i] / risk; expected > 0 {
			logLik += c.claims[i] * math.Log(expected)
			dispersion += (c.claims[i] - expected) * (c.claims[i] - expected) / max(expected, c.claims[i])
		}
	}
	return logLik, max(dispersion/float64(max(len(c.months)-1, 1)), 1)
}

// oddsAgainst is the log-odds that the claims give this course against another.
func (c course) oddsAgainst(other course) float64 {
	own, ownDispersion := c.fit()
	others, othersDispersion := other.fit()
	return (own - others) / min(ownDispersion, othersDispersion)
}

// raised is the course with the months from one up to another at a size, or their own if that is more.
func (c course) raised(from, to int, size float64) course {
	c.months = slices.Clone(c.months)
	for i := from; i < to; i++ {
		c.months[i].Size = max(c.months[i].Size, size)
	}
	return c
}

// heldFrom is the course of a book that has not fallen below a size in the whole months since an instant.
func (c course) heldFrom(since event.Instant, size float64) course {
	c.now = max(c.now, size)
	return c.raised(sort.Search(len(c.months), func(i int) bool { return c.months[i].From >= since }), len(c.months), size)
}

// likeliest takes the best of some other courses if the claims strongly favour it, and gives its number, or else 0.
func (c *course) likeliest(count int, other func(i int) course) (chosen int) {
	best, most := *c, math.Inf(-1)
	for i := range count {
		next := other(i)
		if logLik, _ := next.fit(); logLik > most {
			best, most, chosen = next, logLik, i
		}
	}
	if best.oddsAgainst(*c) < strongOdds {
		return 0
	}
	*c = best
	return chosen
}

// completeStart allows for a list of policies that begins later than the claims do, and so shows growth where there
// was none. It gives the number of months that the list does not explain.
func (c *course) completeStart() int {
	first := max(slices.IndexFunc(c.months, func(m Month) bool { return m.Size > 1.01*c.months[0].Size }), 0)
	return c.likeliest(min(first+termMonths, len(c.months))+1, func(i int) course {
		if i == len(c.months) {
			return c.raised(0, i, c.now)
		}
		return c.raised(0, i, c.months[i].Size)
	})
}

// completeEnd allows for policies that have dwindled while the claims have not.
func (c *course) completeEnd() {
	c.likeliest(len(c.months), func(i int) course { return c.heldFrom(c.months[i].To, c.months[i].Size) })
}
