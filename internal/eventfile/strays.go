package eventfile

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
)

// yearRows counts a column's dates in one year, and keeps the first.
type yearRows struct {
	count, row int
	text       string
}

// calendar finds the mistyped dates and the placeholders of a column. While the order of the dates is undecided,
// the year may be written last or first.
type calendar struct{ last, first map[int]*yearRows }

func (c *calendar) see(row int, text string, date spelling.Date) {
	if c.last == nil {
		c.last, c.first = map[int]*yearRows{}, map[int]*yearRows{}
	}
	count := func(years map[int]*yearRows, at time.Time) {
		if years[at.Year()] == nil {
			years[at.Year()] = &yearRows{row: row, text: text}
		}
		years[at.Year()].count++
	}
	if at, ok := date.In(spelling.DayFirst, time.UTC); ok {
		count(c.last, at)
	} else if at, ok := date.In(spelling.MonthFirst, time.UTC); ok {
		count(c.last, at)
	}
	if at, ok := date.In(spelling.YearFirst, time.UTC); ok {
		count(c.first, at)
	}
}

// stray names a placeholder, or one of a few dates that lie at least leastGap years from the rest, and 20 times
// as far as those lie from each other.
func (c *calendar) stray(order spelling.Order, leastGap int) error {
	rows := c.last
	if order == spelling.YearFirst {
		rows = c.first
	}
	years, all, before := slices.Sorted(maps.Keys(rows)), 0, 0
	refuse := func(year int, why string) error {
		return fmt.Errorf("row %d: the date %.40q %s; correct it, or pass --accept-dates", rows[year].row, rows[year].text, why)
	}
	for _, year := range years {
		if all += rows[year].count; year <= 1901 || year >= 2999 {
			return refuse(year, "looks like a placeholder")
		}
	}
	for i := 1; i < len(years); i++ {
		before += rows[years[i-1]].count
		gap, few, odd, span := years[i]-years[i-1], before, years[i-1], years[len(years)-1]-years[i]+1
		if 2*before > all {
			few, odd, span = all-before, years[i], years[i-1]-years[0]+1
		}
		if gap >= leastGap && 2*few < all && (few <= max(2, all/20) || gap >= 40) && gap*(all-few) >= 20*span {
			return refuse(odd, fmt.Sprintf("is %d years from the other rows", gap))
		}
	}
	return nil
}
