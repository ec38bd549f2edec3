package eventfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
)

// Words that tell what a column of dates is the date of.
const (
	lossWords        = "loss accident occur incident event schaden sinistre siniestro sinistro skade" //nolint:misspell // French
	transactionWords = "trans txn movement booking booked posting posted accounting buchung"
	reportWords      = "report notif fnol advised advice received registered registration opened opendate lodged filed melde declar déclar"
	paymentWords     = "payment paid"
)

// datesOf gives the columns of dates whose names hold one of the words.
func (l *layout) datesOf(words string) (found []int) {
	for i, header := range l.table.Header {
		name := plainName(header)
		if name == "dol" {
			name = "lossdate"
		}
		if holds(name, words) && (likeness(timeField, header) > 0 && sampled(l.table, i, timeField) || l.allDates(i)) {
			found = append(found, i)
		}
	}
	return found
}

// allDates reports whether a column's first rows hold dates alone. A number counts only under a name such as
// "Reported", as an amount or a claim number may look like a serial date.
func (l *layout) allDates(column int) (seen bool) {
	name := plainName(l.table.Header[column])
	numbers := name == "dol" || strings.HasPrefix(name, "as") || slices.Contains([]string{"valuation", "inception", "effective", "start", "end", "from", "to", "until"}, name) ||
		slices.ContainsFunc([]string{"ed", "on", "at", "dt", "expiry"}, func(end string) bool { return strings.HasSuffix(name, end) }) &&
			likeness(amountField, name) == 0
	for _, row := range l.table.Sample {
		text := row.At(column).Text
		if spelling.Blank(text) || isTotalLabel(text, true) {
			continue
		}
		_, dated := spelling.ParseDate(text, false)
		if _, number := spelling.ParseNumber(text); !dated || number && !numbers && strings.Count(text, ".") < 2 {
			return false
		}
		seen = true
	}
	return seen
}

// bookings gives the columns that best tell when the ledger moved.
func (l *layout) bookings() []int {
	for _, words := range [...]string{transactionWords, reportWords, paymentWords} {
		if found := l.datesOf(words); len(found) > 0 {
			return found
		}
	}
	return nil
}

// pairDates gives the candidates for the time and for the loss date, given those that their names alone suggest.
func (l *layout) pairDates(times, losses []int) (_, _ []int) {
	if l.amountsOnly {
		return times, nil
	}
	bookings := l.bookings()
	if l.OccurredColumn == "" {
		losses = slices.DeleteFunc(l.datesOf(lossWords), func(i int) bool {
			return slices.Contains(bookings, i) || holds(plainName(l.table.Header[i]), reportWords)
		})
	}
	isLoss := func(i int) bool { return slices.Contains(losses, i) }
	plain := slices.ContainsFunc(times, func(i int) bool { return likeness(timeField, l.table.Header[i]) == 2 && sampled(l.table, i, timeField) })
	switch bookings = slices.DeleteFunc(bookings, isLoss); {
	case l.OccurredColumn != "" && l.TimeColumn != "":
		return times, losses
	case len(losses) > 0 && l.TimeColumn == "" && len(bookings) > 0 && (!plain || l.OccurredColumn != "" && slices.ContainsFunc(times, isLoss)):
		return bookings, losses
	case l.OccurredColumn != "":
		return slices.DeleteFunc(times, isLoss), losses
	case len(losses) == 1 && plain && l.TimeColumn == "" && plainName(l.table.Header[losses[0]]) == "occurred":
		return times, losses
	case len(times) == 1 && (len(losses) > 0 && !isLoss(times[0]) || len(bookings) > 0 && !slices.Contains(bookings, times[0])):
		l.notes = append(l.notes, fmt.Sprintf("only the date %q is read, so late claims are not estimated; "+
			"for that, give the loss date with --occurred-column and the report date with --time-column", l.table.Header[times[0]]))
	}
	return times, nil
}
