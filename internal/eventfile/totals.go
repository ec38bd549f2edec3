package eventfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

const (
	totalWords = " total totals subtotal grandtotal sum summe gesamt gesamtsumme zwischensumme totaal totale totalt totaux summa ialt "
	mostTotals = 100 // that wait for the end of the file
)

type statedTotal struct {
	row    int
	amount decimal.Decimal
}

// totals recognises the rows that sum others, and checks them: a sum that differs means rows were lost or misread.
type totals struct {
	all, atLast, latest decimal.Decimal
	rows, found         int
	exponent            int32 // of the finest amount, which tells how the rows were rounded
	waiting             []statedTotal
}

func (t *totals) add(amount decimal.Decimal) {
	t.all, t.latest, t.rows, t.exponent = t.all.Add(amount), amount, t.rows+1, min(t.exponent, amount.Exponent())
}

// agree allows for a total of amounts that were rounded only for show.
func (t *totals) agree(stated, sum decimal.Decimal) bool {
	unit := math.Pow10(int(t.exponent))
	allowed := unit*math.Sqrt(float64(t.rows)) + math.Pow10(int(min(stated.Exponent(), 0)))/2 + 1e-12*sum.Abs().InexactFloat64()
	return stated.Sub(sum).Abs().InexactFloat64() <= allowed
}

// isTotalLabel accepts "Total" and, if loose, "Total paid" or "Motor total".
func isTotalLabel(text string, loose bool) bool {
	is := func(word string) bool { return strings.Contains(totalWords, " "+plainName(word)+" ") }
	return text != "" && len(text) < 60 && (is(text) || loose && slices.ContainsFunc(strings.Fields(text), is))
}

// take reports whether a row without a date is a totals row.
func (t *totals) take(l *layout, row table.Row) bool {
	timed := l.column[timeField] >= 0
	exact := slices.ContainsFunc(row.Cells, func(c table.Cell) bool { return isTotalLabel(c.Text, false) })
	loose := slices.ContainsFunc(row.Cells, func(c table.Cell) bool { return isTotalLabel(c.Text, true) })
	if !loose && (!timed || l.text(row, timeField) != "") {
		return false
	}
	cell := row.At(l.column[amountField])
	amount, err := readNumber(cell, l.Mark)
	bare := !slices.ContainsFunc(row.Cells, func(c table.Cell) bool { _, ok := spelling.ParseNumber(c.Text); return !ok && c.Text != "" })
	switch sure := exact || isTotalLabel(l.text(row, timeField), true); {
	case err != nil:
		return sure && (spelling.Blank(cell.Text) || strings.HasPrefix(cell.Text, "="))
	case (sure && t.rows > 0 || (loose || bare) && t.rows > 1) && (t.agree(amount, t.all) || t.agree(amount, t.all.Sub(t.atLast))):
	case !sure:
		return false
	case len(t.waiting) < mostTotals:
		t.waiting = append(t.waiting, statedTotal{row.Number, amount})
	}
	t.found, t.atLast = t.found+1, t.all
	return true
}

func (t *totals) check(l *layout, s *Summary) error {
	for _, stated := range t.waiting {
		if t.agree(stated.amount, t.all) {
			continue
		}
		problem := fmt.Sprintf("row %d gives a total of %s, but the rows add up to %s", stated.row, money(stated.amount), money(t.all))
		if !l.IgnoreTotals {
			return fmt.Errorf("%s; look for lost rows, or pass --ignore-totals", problem)
		}
		s.notef("%s", problem)
		return nil
	}
	if t.found > 0 {
		s.notef("left out %s, in agreement with the other rows", counted(t.found, "totals row"))
	} else if l.column[timeField] < 0 && t.rows > 5 && !l.IgnoreTotals && t.latest.IsPositive() && t.latest.Equal(t.all.Sub(t.latest)) {
		return fmt.Errorf("the last amount, %s, is the sum of the others; delete that row, or pass --ignore-totals if it is a claim", money(t.latest))
	}
	return nil
}
