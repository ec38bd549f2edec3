package eventfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

const (
	valuationWords = "valuation valued evaluat asat asof snapshot extract stichtag"
	toDateWords    = "todate cumul runningtotal"
	mostBalances   = 5_000_000
)

// Amounts says whether a claim's rows add up, or each restate it.
type Amounts int

// The readings of a claim's amounts. Zero is decided from the table.
const (
	Incremental Amounts = iota + 1
	Cumulative
)

// balance is a row that restates a claim's amount to date, or its reserve.
type balance struct {
	claim  string
	at     event.Instant
	row    int
	amount decimal.Decimal
}

// findMovements works out what each row that restates a claim has added to it.
func (l *layout) findMovements() error {
	header := l.table.Header[l.column[amountField]]
	name, valued := plainName(header), l.column[valuationField] >= 0
	reserves := l.Reserves == ReserveBalances && l.column[kindField] >= 0
	toDate := l.Amounts == Cumulative || l.Amounts == 0 && !l.Premiums && (holds(name, toDateWords) ||
		valued && !holds(name, "movement change increment period month quarter") && len(l.datesOf(transactionWords+" "+paymentWords)) == 0)
	if !toDate && !reserves {
		if valued && len(l.bookings()) == 0 {
			l.bookAtValuations()
		}
		return nil
	}
	all, err := l.balances(toDate)
	if err != nil {
		return err
	}
	if l.column[refField] < 0 {
		if reserves || l.Amounts == Cumulative || holds(name, "cumul running") || valued && slices.ContainsFunc(all, func(b balance) bool { return b.at != all[0].at }) {
			return fmt.Errorf("the amounts in %q may be cumulative, but no column tells the claims apart; name it with --ref-column, or pass --incremental if the rows add up", header)
		}
		return nil
	}
	slices.SortFunc(all, func(a, b balance) int {
		return cmp.Or(cmp.Compare(a.claim, b.claim), cmp.Compare(a.at, b.at), a.row-b.row)
	})
	l.earlier = map[int]decimal.Decimal{}
	var standing decimal.Decimal
	for i, b := range all {
		switch {
		case i == 0 || b.claim != all[i-1].claim:
			standing = b.amount
		case b.at != all[i-1].at || !toDate:
			l.earlier[b.row], standing = standing, b.amount
		case valued: // The parts of one claim at one valuation.
			standing = standing.Add(b.amount)
		default:
			return fmt.Errorf("rows %d and %d give one claim cumulative amounts on the same date; name their dates with --valuation-column, "+
				"or pass --incremental if the rows add up", all[i-1].row, b.row)
		}
	}
	if len(l.earlier) > 0 && toDate {
		l.notef("%q is cumulative, so the movements between a claim's rows are read (--incremental adds the rows up)", header)
		l.bookAtValuations()
	}
	return nil
}

// bookAtValuations makes the valuation date the time, unless a flag has named another.
func (l *layout) bookAtValuations() {
	if l.column[valuationField] < 0 || l.TimeColumn != "" || l.amountsOnly {
		return
	}
	if l.column[occurredField] < 0 && l.OccurredColumn == "" && slices.Contains(l.datesOf(lossWords), l.column[timeField]) {
		l.column[occurredField] = l.column[timeField]
	}
	l.column[timeField], l.column[clockField], l.column[valuationField] = l.column[valuationField], -1, -1
}

func (l *layout) balances(toDate bool) (all []balance, err error) {
	by := timeField
	if l.column[valuationField] >= 0 {
		by = valuationField
	}
	err = l.table.Rows(func(row table.Row) error {
		var e event.Event
		date, dated := l.date(row, timeField)
		if blank, err := l.fill(&e, row, date, dated); blank || err != nil || e.Type != event.Claim || !toDate && l.kind(row) != reserveRow {
			return nil //nolint:nilerr // The reading that follows tells a total from a bad row.
		} else if e.Ref == "" && l.column[refField] >= 0 {
			if by == timeField && toDate {
				return nil // It is a claim of its own.
			}
			return fmt.Errorf("row %d has no claim number to tell which claim it restates; add it, or pass --incremental if the rows add up", row.Number)
		} else if len(all) == mostBalances {
			return fmt.Errorf("there are more than %d cumulative rows; split the file by claim", mostBalances)
		}
		b := balance{claim: fmt.Sprint(e.Portfolio, "\x00", e.Ref, "\x00", l.kind(row)), at: e.Time, row: row.Number, amount: e.Amount}
		if by == valuationField {
			date, dated := l.date(row, by)
			var err error
			if b.at, err = l.instant(row, by, date, dated); err != nil {
				return fmt.Errorf("row %d: %w; or pass --valuation-column none", row.Number, err)
			}
		}
		all = append(all, b)
		return nil
	})
	if err == nil && l.undated && l.column[refField] >= 0 {
		err = errors.New("the order of the dates decides which cumulative amount is the latest; pass --day-first or --month-first")
	}
	return all, err
}
