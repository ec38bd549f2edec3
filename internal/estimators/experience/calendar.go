package experience

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
)

const (
	// mostPeriods bounds the periods that a window is cut into.
	mostPeriods = 64
	// logSteps is the steps in one unit of an amount's logarithm, which is rounded so that its sums are exact.
	logSteps = 256
)

// periodFor is the shortest of a day, a week, two weeks, four and so on that cuts a span into few enough periods.
// Whole weeks hide the pattern of weekdays, and each length divides the next, so periods can be joined.
func periodFor(span event.Instant) event.Instant {
	if span <= mostPeriods*event.Day {
		return event.Day
	}
	period := 7 * event.Day
	for span/mostPeriods > period {
		period *= 2
	}
	return period
}

// Calendar counts the claims of a window by period. Like the tally, it is a sum over claims.
type Calendar struct {
	// Days is the length of a period.
	Days int64
	// Sums holds, by the number of the period, the count of claims and the sums of their logarithms and of the squares of those.
	Sums map[int64][3]int64
}

func (c *Calendar) count(claim history.Claim, limit float64, sign int64) {
	if limit > 0 {
		claim.Total = min(claim.Total, limit)
	}
	log := int64(math.Round(logSteps * math.Log(claim.Total)))
	c.add(int64(claim.At/c.period()), [3]int64{sign, sign * log, sign * log * log})
}

func (c *Calendar) period() event.Instant { return event.Instant(c.Days) * event.Day }

func (c *Calendar) add(number int64, change [3]int64) {
	sums := c.Sums[number]
	for i := range sums {
		sums[i] += change[i]
	}
	if c.Sums[number] = sums; sums == [3]int64{} {
		delete(c.Sums, number)
	}
}

// recut changes the length of the periods. Longer ones are joined from those held. For shorter ones, which
// only a stray date, a void of the first or last event or a new setting calls for, it empties the calendar and returns false.
func (c *Calendar) recut(period event.Instant) (kept bool) {
	old := *c
	if period == old.period() {
		return true
	}
	*c = newCalendar(period)
	if period < old.period() {
		return false
	}
	for number, sums := range old.Sums {
		c.add(number/int64(period/old.period()), sums)
	}
	return true
}

func newCalendar(period event.Instant) Calendar {
	return Calendar{Days: int64(period / event.Day), Sums: map[int64][3]int64{}}
}

// periods lists those that start after one instant, up to the one under way at the clock.
func (c *Calendar) periods(after, clock event.Instant) uncertainty.Periods {
	var periods uncertainty.Periods
	length := c.period()
	for number := max(after/length+1, clock/length-mostPeriods); number <= clock/length; number++ {
		start, sums := number*length, c.Sums[int64(number)]
		periods = append(periods, uncertainty.Period{
			Years: min(start+length, clock).YearsSince(start), Claims: float64(sums[0]),
			Logs: float64(sums[1]) / logSteps, LogSquares: float64(sums[2]) / (logSteps * logSteps),
		})
	}
	return periods
}
