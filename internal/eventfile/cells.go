package eventfile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

// style gives the way in which a column writes its times, as its first rows show it.
func (l *layout) style(column int) spelling.Style {
	if column < 0 {
		return spelling.Days
	}
	style, known := l.styles[column]
	if !known {
		var cells []string
		for _, row := range l.table.Sample {
			cells = append(cells, row.At(column).Text)
		}
		if style = spelling.StyleOf(l.table.Header[column], cells); l.styles == nil {
			l.styles = map[int]spelling.Style{}
		}
		l.styles[column] = style
	}
	return style
}

// cellDoubts finds the columns whose cells can each be read, but together show that they mean something else.
type cellDoubts struct {
	dates       [fieldCount]spelling.Doubts
	zeroFormula int  // the first row whose amount is a formula that is saved as 0
	calculated  bool // Some formula has another result.
}

// see takes in a row with one of its dates.
func (c *cellDoubts) see(l *layout, row table.Row, f field, date spelling.Date) {
	c.dates[f].See(row.Number, l.text(row, f), date, row.At(l.column[f]).Dated)
	c.calculated = c.calculated || slices.ContainsFunc(row.Cells, func(cell table.Cell) bool { return cell.Formula && cell.Text != "0" })
	if row.At(l.column[amountField]).Formula {
		c.zeroFormula = cmp.Or(c.zeroFormula, row.Number)
	}
}

// check comes before the order of the dates is decided, as only the user's own choice settles a doubt.
func (c *cellDoubts) check(l *layout) error {
	var doubts []error
	if c.zeroFormula > 0 && !c.calculated {
		doubts = append(doubts, fmt.Errorf("row %d: the amount is a formula, and every formula is saved as 0, as by a program that does not calculate; "+
			"recalculate the workbook in a spreadsheet and save it, or name a column of values with --amount-column", c.zeroFormula))
	}
	for f, column := range l.column {
		if l.amountsOnly || column < 0 {
			continue
		}
		doubts = append(doubts, c.dates[f].Check(l.Order, l.Serials))
		if period := map[spelling.Style]string{spelling.Months: "month", spelling.Quarters: "quarter"}[l.styles[column]]; period != "" {
			l.notes = append(l.notes, fmt.Sprintf("the column %q holds %ss, each read as its first day", l.table.Header[column], period))
		}
	}
	return l.doubt(doubts...)
}
