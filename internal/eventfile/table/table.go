package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// sampleRows is how many filled rows are searched for the header.
const sampleRows = 200

// Cell is one cell's text, without the space around it.
type Cell struct {
	Text string
	// Stored marks a workbook's number, whose text is plain whatever the sheet shows.
	Stored bool
}

// Row is a row with the number that a spreadsheet shows beside it. A visitor must not keep Cells.
type Row struct {
	Number int
	Cells  []Cell
}

// At gives a column's cell, which is empty for a negative column or a short row.
func (r Row) At(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Filled counts the cells that hold something.
func (r Row) Filled() (count int) {
	for _, cell := range r.Cells {
		if cell.Text != "" {
			count++
		}
	}
	return count
}

// Judge scores a row as a header, with 0 for no likeness, and says whether it names every column that is needed.
type Judge func(Row) (score int, complete bool)

// Table is the rows under a header.
type Table struct {
	Header []string
	// HeaderRow is 0 where the first row already holds figures. The columns are then named 1, 2 and so on.
	HeaderRow int
	Sample    []Row // the first rows under the header
	Dates1904 bool  // Serial dates count from 1904.

	file             *File
	separator, sheet string
	rows             func(visit func(Row) error) error
	after            int // the row after which the data starts
	score            int
	complete         bool
}

var errEnough = errors.New("the sample is full")

// Table finds the table: the sheet or the separator, and the row, that give the best header. The sheet may be empty.
func (f *File) Table(sheet string, judge Judge) (*Table, error) {
	if f.Workbook {
		return f.workbookTable(sheet, judge)
	}
	separators, after := []string{",", ";", "\t", "|"}, 0
	first := NewLines(bytes.NewReader(f.Head))
	first.Scan()
	if line := strings.Trim(first.Text(), `" `); len(line) > 4 && strings.EqualFold(line[:4], "sep=") {
		separators, after = []string{line[4:5]}, 1
	}
	var best *Table
	for _, separator := range separators {
		t := &Table{file: f, separator: separator, after: after}
		t.rows = func(visit func(Row) error) error { return f.separated(f.Text(), t.separator, visit) }
		// A wrong separator may well break the quoting. What breaks the right one is met again when the rows are read.
		if err := t.findHeader(judge); err != nil && len(t.Header) == 0 && best == nil && separator == separators[len(separators)-1] {
			return nil, err
		}
		if len(t.Header) > 0 && (best == nil || t.score > best.score || t.score == best.score && t.evenness() > best.evenness()) {
			best = t
		}
	}
	if best == nil {
		return nil, errors.New("the file has no rows")
	}
	if len(best.Header) == 1 && best.HeaderRow > 0 && best.score > 0 {
		best.separator = "" // In a single column, a comma is part of the number.
		return best, best.findHeader(judge)
	}
	return best, nil
}

// evenness counts the sampled rows that are cut as the header is.
func (t *Table) evenness() (count int) {
	if len(t.Header) == 1 {
		return 0
	}
	for _, row := range t.Sample {
		if len(row.Cells) == len(t.Header) {
			count++
		}
	}
	return count + 1
}

func (t *Table) findHeader(judge Judge) error {
	var rows []Row
	size := 0
	err := t.rows(func(row Row) error {
		if row.Number > t.after && row.Filled() > 0 {
			rows, size = append(rows, Row{row.Number, slices.Clone(row.Cells)}), size+len(row.Cells)
		}
		if len(rows) == sampleRows || size > MaxRowBytes {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	if len(rows) == 0 {
		return err
	}
	at, widest := 0, 0
	t.score, t.complete = 0, false
	for i, row := range rows {
		if row.Filled() > rows[widest].Filled() {
			widest = i
		}
		// Of two rows as good, the narrower is a title.
		if score, complete := judge(row); score > t.score || score == t.score && row.Filled() > rows[at].Filled() {
			at, t.score, t.complete = i, score, complete
		}
	}
	if t.score == 0 {
		at = widest
	}
	t.Header, t.HeaderRow, t.Sample = nil, rows[at].Number, rows[at+1:]
	if t.score == 0 && slices.ContainsFunc(rows[0].Cells, figure) {
		at, t.HeaderRow, t.Sample = 0, 0, rows
	}
	for i, cell := range rows[at].Cells {
		if t.HeaderRow == 0 {
			cell.Text = strconv.Itoa(i + 1)
		}
		t.Header = append(t.Header, cell.Text)
	}
	return err
}

// figure reports whether a cell holds digits and only the signs of numbers.
func figure(cell Cell) bool {
	return strings.ContainsAny(cell.Text, "0123456789") && strings.Trim(cell.Text, "0123456789.,-+eE$€£() ") == ""
}

// Rows visits every row under the header, but for empty rows and repeats of the header.
func (t *Table) Rows(visit func(Row) error) error {
	padded := !slices.ContainsFunc(t.Sample, func(row Row) bool { return len(row.Cells) <= len(t.Header) })
	return t.rows(func(row Row) error {
		switch {
		case row.Number <= max(t.after, t.HeaderRow) || row.Filled() == 0:
			return nil
		case t.HeaderRow > 0 && slices.EqualFunc(row.Cells, t.Header, func(c Cell, name string) bool { return c.Text == name }):
			return nil
		case !t.file.Workbook && len(row.Cells) > len(t.Header) && !strings.HasPrefix(row.Cells[0].Text, "# "):
			if (Row{Cells: row.Cells[len(t.Header):]}).Filled() > 0 || !padded && t.separator == "," && splitNumber(row) {
				return fmt.Errorf("row %d has %d cells, but the header has %d; put a cell that holds %q in double quotes: %.80q",
					row.Number, len(row.Cells), len(t.Header), t.separator, t.spell(row))
			}
		}
		return visit(row)
	})
}

// splitNumber reports whether two neighbours could be one number, cut at its comma.
func splitNumber(row Row) bool {
	for i := 1; i < len(row.Cells); i++ {
		if left := row.Cells[i-1]; figure(left) && strings.Count(left.Text, "-") < 2 && figure(row.Cells[i]) {
			return true
		}
	}
	return false
}

func (t *Table) spell(row Row) string {
	texts := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		texts[i] = cell.Text
	}
	return strings.Join(texts, t.separator)
}

// String says how the table is stored.
func (t *Table) String() string {
	kind := map[string]string{"": "one column", ",": "comma-separated", ";": "semicolon-separated", "\t": "tab-separated"}[t.separator]
	if t.file.Workbook {
		kind = fmt.Sprintf("workbook, sheet %q", t.sheet)
	} else if kind == "" {
		kind = fmt.Sprintf("separated by %q", t.separator)
	}
	switch kind = t.file.Describe(kind); t.HeaderRow {
	case 0:
		return kind + ", no header"
	case 1:
		return kind
	}
	return fmt.Sprintf("%s, header in row %d", kind, t.HeaderRow)
}

// Describe adds the file's packing and encoding to the name of its format.
func (f *File) Describe(format string) string {
	if f.Gzipped {
		format += ", gzipped"
	}
	if f.Encoding != "" {
		format += ", " + f.Encoding
	}
	return format
}
