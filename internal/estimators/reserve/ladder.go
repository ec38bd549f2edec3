package reserve

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// mostRows bounds a triangle. Earlier losses are left out of it.
const mostRows = 240

// Triangle is what had been incurred for the losses of each calendar period, by the end of it and of each later one.
type Triangle struct {
	// Months is the length of a period, and Origins the first day of each, oldest first.
	Months  int         `json:"months"`
	Origins []string    `json:"origins"`
	Rows    [][]float64 `json:"rows"`
}

// ParseGrain gives the months in a triangle's period, or 0 for no text.
func ParseGrain(text string) (int, error) {
	months, ok := map[string]int{"": 0, "1mo": 1, "3mo": 3, "1y": 12}[text]
	if !ok {
		return 0, fmt.Errorf("%.20q is not one of 1mo, 3mo and 1y", text)
	}
	return months, nil
}

// Triangle gives the book's at a clock, in periods of 1, 3 or 12 months. The last of each row is the period under way.
func (b *Book) Triangle(clock event.Instant, months int) *Triangle {
	cells, grain := only(b.sorted(), byLoss), int64(months)
	t := &Triangle{Months: months, Origins: []string{}, Rows: [][]float64{}}
	if len(cells) == 0 {
		return t
	}
	last := month(clock) / grain
	first := min(max(cells[0].row/grain, last-mostRows+1), last)
	for origin := first; origin <= last; origin++ {
		t.Origins = append(t.Origins, time.Date(0, time.Month(origin*grain+1), 1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
		t.Rows = append(t.Rows, make([]float64, last-origin+1))
	}
	for _, c := range cells {
		if origin, booked := c.row/grain, (c.row+c.column)/grain; origin >= first && booked <= last {
			t.Rows[origin-first][booked-origin] += c.amount()
		}
	}
	accumulate(t.Rows)
	return t
}

// BookedSince is what has been booked after an instant's month, for the losses up to the end of that month.
func (b *Book) BookedSince(at event.Instant) (amount float64) {
	for _, c := range only(b.sorted(), byLoss) {
		if c.row <= month(at) && c.row+c.column > month(at) {
			amount += c.amount()
		}
	}
	return amount
}

func accumulate(rows [][]float64) {
	for _, row := range rows {
		for k := 1; k < len(row); k++ {
			row[k] += row[k-1]
		}
	}
}

// ChainLadder gives the reserve of a triangle by volume-weighted factors, with no tail, and its standard error by Mack (1993).
func (t *Triangle) ChainLadder() (total, standardError figure.Figure) {
	if len(t.Rows) < 2 {
		unknown := figure.Unknown("the chain ladder needs two periods or more; try a finer grain")
		return unknown, unknown
	}
	reserve, variance := chainLadder(t.Rows)
	if len(t.Rows) < 4 {
		return figure.Figure{Value: reserve}, figure.Unknown("Mack's standard error needs four periods or more; try a finer grain")
	}
	return figure.Figure{Value: reserve}, figure.Figure{Value: math.Sqrt(variance)}
}

// chainLadder takes cumulative rows, the longest first. It carries the mean squared error forward step by step, which sums
// to Mack's formula: with C the amount still developing and S that behind a factor f, a step makes it f²·mse + σ²(C + C²/S).
func chainLadder(rows [][]float64) (reserve, variance float64) {
	var developing float64
	var sigmas []float64 // squared
	for k := 0; k < len(rows[0])-1; k++ {
		var from, to, count float64
		for _, row := range rows {
			switch {
			case len(row) == k+1:
				developing += row[k]
			case len(row) > k+1:
				from, to = from+row[k], to+row[k+1]
			}
		}
		factor, sigma := 1.0, 0.0
		if from > 0 {
			factor = to / from
		}
		for _, row := range rows {
			if len(row) > k+1 && row[k] > 0 {
				gap := row[k+1] - factor*row[k]
				sigma, count = sigma+gap*gap/row[k], count+1
			}
		}
		if sigma /= max(count-1, 1); count < 2 && k >= 2 && sigmas[k-2] > 0 { // Mack's rule for a factor that rests on one row.
			sigma = min(sigmas[k-1]*sigmas[k-1]/sigmas[k-2], slices.Min(sigmas[k-2:]))
		}
		if sigmas = append(sigmas, sigma); from > 0 {
			variance = factor*factor*variance + sigma*(math.Abs(developing)+developing*developing/from)
		}
		reserve, developing = reserve+developing*(factor-1), developing*factor
	}
	return reserve, variance
}

// development is what the known claims will still move by, by the chain ladder on months since their report.
type development struct {
	amount, variance float64
	unfinished       bool
}

// unfinishedShare is how much of the whole may come in the last quarter of the ages seen, before later ages matter too.
const unfinishedShare = 0.03

func develop(cells []cell, clock event.Instant) development {
	if !slices.ContainsFunc(cells, func(c cell) bool { return c.column >= 0 }) {
		return development{}
	}
	// The month under way is incomplete. It would pull every factor down, so the ladder stands at the last month's
	// end, with this month's reports at their first day, and what this month has booked so far is taken off.
	now := month(clock + event.Day)
	first := min(max(cells[0].row, now-mostRows), now)
	rows := make([][]float64, now-first+1)
	for i := range rows {
		rows[i] = make([]float64, len(rows)-i)
	}
	var booked float64
	for _, c := range cells {
		switch {
		case c.row < first || c.row > now:
		case c.row+c.column < now:
			rows[c.row-first][c.column+1] += c.amount()
		default:
			booked += c.amount()
		}
	}
	accumulate(rows)
	amount, variance := chainLadder(rows)
	if rest := amount - booked; rest*amount > 0 && math.Abs(rest) < math.Abs(amount) { // A surprise this month changes nothing to come.
		amount = max(math.Abs(rest), math.Abs(amount)/2) * math.Copysign(1, amount)
	}
	var early, whole float64
	for _, row := range rows[:(len(rows)+7)/8] {
		early, whole = early+row[(len(row)-1)*3/4], whole+row[len(row)-1]
	}
	return development{amount, variance, whole > (1+unfinishedShare)*early}
}
