package eventfile

import (
	"fmt"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

// meaning gathers, in the survey, what could make a table's figures other than they seem.
type meaning struct {
	calendars  [fieldCount]calendar
	currencies currencies
	signs      signs
}

func (l *layout) notef(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// seeDate passes over rows that are skipped, and over capital and rates, which may well be far older than the claims.
func (m *meaning) seeDate(l *layout, row table.Row, f field, date spelling.Date) {
	if l.amountsOnly || l.AcceptDates || spelling.Blank(l.text(row, amountField)) {
		return
	} else if l.column[typeField] >= 0 {
		if t, err := eventType(l.text(row, typeField)); err == nil && t != event.Claim && t != event.Premium {
			return
		}
	}
	m.calendars[f].see(row.Number, l.text(row, f), date)
}

func (m *meaning) seeAmount(l *layout, row table.Row) {
	text := l.text(row, amountField)
	if number, ok := spelling.ParseNumber(text); ok {
		m.currencies.see(l, row)
		if strings.ContainsAny(text, "123456789") {
			m.signs.see(l, row, number.Negative())
		}
	}
}

// check gives every doubt. A loss may long precede its report, and a cover long outlast the others.
func (m *meaning) check(l *layout) []error {
	if at := l.column[amountField]; at >= 0 && scaled.MatchString(l.table.Header[at]) {
		l.notef("%q seems to be in thousands or millions: amounts are read as written, so give the surplus and the premium in the same unit", l.table.Header[at])
	}
	return append(m.signs.check(l), m.currencies.check(l),
		m.calendars[timeField].stray(l.Order, 10), m.calendars[occurredField].stray(l.Order, 25), m.calendars[untilField].stray(l.Order, 25))
}

// move turns the amount that a row states into the movement of the ledger, and reports whether there is one.
func (l *layout) move(e *event.Event, row table.Row) bool {
	if !e.Type.HasAmount() {
		return true
	}
	kind := l.kind(row)
	if kind == reserveRow && l.Reserves == ReservesIgnored {
		return false
	} else if kind == premiumRow {
		e.Type, e.Details = event.Premium, event.Details{}
	}
	if earlier, ok := l.earlier[row.Number]; ok {
		if e.Amount = e.Amount.Sub(earlier); e.Amount.IsZero() {
			return false
		}
	}
	credit := l.column[signField] >= 0 && isCredit(l.text(row, signField)) != (e.Type != event.Claim && !l.Premiums)
	if flip := l.Sign < 0 && (e.Type == event.Claim || l.Premiums); flip != (credit || kind == recoveryRow && l.unsignedRecoveries) {
		e.Amount = e.Amount.Neg()
	}
	if len(l.Exchange) > 0 {
		if rate, ok := l.Exchange[l.currency(row)]; ok {
			e.Amount = e.Amount.Mul(rate).Round(6)
		}
	}
	return true
}

// rowType is the type of a row where no column gives it.
func (l *layout) rowType() event.Type {
	if l.Premiums {
		return event.Premium
	}
	return event.Claim
}
