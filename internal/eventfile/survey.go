package eventfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

// layout is what a first reading decides about a table of events.
type layout struct {
	Options
	table  *table.Table
	column columns
	rows   int
	// undated says that the dates tell claims from totals, but that their order is unknown and not needed.
	undated bool
	notes   []string
	styles  map[int]spelling.Style // by column
	// earlier is, by row, the amount that the row restates.
	earlier            map[int]decimal.Decimal
	unsignedRecoveries bool
}

func (l *layout) text(row table.Row, f field) string { return row.At(l.column[f]).Text }

func (l *layout) date(row table.Row, f field) (spelling.Date, bool) {
	return l.Serials.Parse(l.text(row, f), l.style(l.column[f]), l.table.Dates1904)
}

func eventType(text string) (event.Type, error) {
	return event.ParseType(strings.ReplaceAll(strings.ReplaceAll(strings.ToLower(text), " ", "_"), "-", "_"))
}

// survey decides the formats from the whole of each column.
func (l *layout) survey() error {
	var amounts spelling.Numbers
	var dates spelling.Dates
	var cells cellDoubts
	var typed, dated bool
	var m meaning
	err := l.table.Rows(func(row table.Row) error {
		l.rows++
		if text := l.text(row, typeField); text != "" && !typed {
			_, err := eventType(text)
			typed = err == nil
		}
		cell := row.At(l.column[amountField])
		if cell.Text == "" && row.Filled() == 1 {
			return nil // A lone date under the table is a note.
		}
		for _, f := range [...]field{timeField, untilField, occurredField, valuationField} {
			if date, ok := l.date(row, f); ok {
				dates.See(row.Number, l.text(row, f), date)
				cells.see(l, row, f, date)
				m.seeDate(l, row, f, date)
				dated = true
			}
		}
		m.seeAmount(l, row)
		number, ok := spelling.ParseNumber(cell.Text)
		if !ok || cell.Stored {
			return nil
		}
		amounts.See(row.Number, cell.Text, number)
		return nil
	})
	if err != nil {
		return err
	} else if l.rows == 0 {
		return errors.New("there is no row under the header")
	}
	if m.signs.ledger() && l.column[typeField] == l.column[kindField] {
		l.column[typeField] = -1
	} else if !typed && l.column[typeField] >= 0 && l.TypeColumn == "" {
		l.notes = append(l.notes, fmt.Sprintf("the column %q names no type of event, so every row is a claim", l.table.Header[l.column[typeField]]))
		l.column[typeField] = -1
	}
	if !dated && l.amountsOnly {
		l.column[timeField], l.column[clockField] = -1, -1
	}
	cellErr := cells.check(l)
	var markErr, orderErr error
	if l.Mark == 0 {
		l.Mark, markErr = amounts.Decide()
	}
	if l.Order == 0 {
		if l.Order, orderErr = dates.Decide(); orderErr != nil && l.amountsOnly {
			l.undated, orderErr = true, nil
		}
	}
	return l.doubt(append(m.check(l), cellErr, markErr, orderErr)...)
}

// describe names the columns that are read, and those that could have been.
func (l *layout) describe(s *Summary) {
	var parts, others []string
	for f, i := range l.column {
		if i >= 0 {
			parts = append(parts, fmt.Sprintf("%s from %q", fieldNames[f], l.table.Header[i]))
		}
	}
	if l.Order != 0 {
		parts = append(parts, "dates "+l.Order.String())
	}
	if l.Mark == spelling.Comma {
		parts = append(parts, "decimal comma")
	}
	if l.column[timeField] >= 0 {
		parts = append(parts, "time zone "+l.Zone.String())
	}
	for i, name := range l.table.Header {
		if i != l.column[amountField] && l.AmountColumn == "" && likeness(amountField, name) > 0 && sampled(l.table, i, amountField) {
			others = append(others, name)
		}
	}
	if len(others) > 0 {
		s.notef("%.40q not read; --amount-column chooses another column", others)
	}
	s.Columns = l.roles()
	s.format, s.columns, s.notes = l.table.String(), strings.Join(parts, ", "), append(s.notes, l.notes...)
}
