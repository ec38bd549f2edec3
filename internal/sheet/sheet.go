// Package sheet writes tables as CSV that is safe to open in a spreadsheet:
// text never becomes a formula, and numbers stay numbers.
package sheet

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Table is a header and its rows. A cell is a string, a bool, an int, an int64, a float64,
// a decimal.Decimal or an event.Instant; a *string or *float64; or nil, which leaves it empty.
type Table struct {
	Header []string
	Rows   [][]any
}

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, cells) }

// WriteCSV writes the table in UTF-8, with commas between cells and a decimal point.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := make([]string, len(t.Header))
	for i, name := range t.Header {
		record[i] = text(name)
	}
	err := out.Write(record)
	for i := 0; i < len(t.Rows) && err == nil; i++ {
		if err = fill(record, t.Rows[i]); err != nil {
			return fmt.Errorf("row %d: %w", i+1, err)
		}
		err = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

func fill(record []string, cells []any) (err error) {
	if len(cells) != len(record) {
		return fmt.Errorf("it has %d cells under %d headings", len(cells), len(record))
	}
	for i := 0; i < len(cells) && err == nil; i++ {
		record[i], err = spell(cells[i])
	}
	return err
}

func spell(cell any) (string, error) {
	switch value := cell.(type) {
	case nil:
	case string:
		return text(value), nil
	case float64:
		return number(value), nil
	case bool, int, int64, decimal.Decimal:
		return fmt.Sprint(value), nil
	case *string:
		if value != nil {
			return text(*value), nil
		}
	case *float64:
		if value != nil {
			return number(*value), nil
		}
	case event.Instant:
		if value != 0 {
			return value.String(), nil
		}
	default:
		return "", fmt.Errorf("a cell cannot hold a %T", cell)
	}
	return "", nil
}

// formulaStart finds a formula's sign wherever a cell may begin. That is also after a semicolon, a tab
// or a line end: a spreadsheet that is set to cut at those takes no notice of our quotes.
var formulaStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(^|[;\t\r\n])([\pZ\pC"]*?)([=+\-@＝＋－＠])`)
})

// text puts an apostrophe, the spreadsheets' mark for text, before whatever could start a formula.
func text(value string) string {
	return formulaStart().ReplaceAllString(strings.ToValidUTF8(value, "\uFFFD"), "$1$2'$3")
}

func number(value float64) string {
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return ""
	case math.IsInf(value, 1):
		return "infinite"
	case math.IsInf(value, -1):
		return "minus infinite"
	case size != 0 && size < 1e-6, size >= 1e21:
		return strconv.FormatFloat(value, 'e', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
