package surplus

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

const (
	// MostPaydays is how many a ledger keeps: a year of monthly payments, and the day under way.
	MostPaydays = 13
	// paydayAge is for how long it keeps one.
	paydayAge = 6 * 366 * event.Day
)

// A Payday is the sum of one day's premiums that have no until.
type Payday struct {
	// Micros is the instant of the first.
	Micros int64
	Amount decimal.Decimal
}

// At is when the first was paid.
func (p Payday) At() event.Instant { return event.Instant(p.Micros) }

// paydays holds the latest and the largest of the others, in order of time.
type paydays []Payday

// with takes a payment that is no earlier than any before it.
func (p paydays) with(at event.Instant, amount decimal.Decimal) paydays {
	if last := len(p) - 1; last >= 0 && p[last].At()/event.Day == at/event.Day {
		p[last].Amount = p[last].Amount.Add(amount)
		return p
	}
	if p = slices.DeleteFunc(p, func(old Payday) bool { return old.At() < at-paydayAge }); len(p) >= MostPaydays {
		least := slices.Index(p, slices.MinFunc(p, func(a, b Payday) int { return a.Amount.Cmp(b.Amount) }))
		p = slices.Delete(p, least, least+1)
	}
	return append(p, Payday{int64(at), amount})
}

// Paydays gives the latest and the largest of recent years, in order of time. Callers must not change them.
func (l *Ledger) Paydays() []Payday { return l.paydays }
