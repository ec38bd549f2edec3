package table

import (
	"bytes"
	"cmp"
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
	// Dated marks a stored number that the sheet shows as a date, and Formula one that is a formula's saved result.
	Dated, Formula bool
	quoted         bool
	// Currency is the sign or code that the sheet shows with a stored number.
	Currency string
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
	judge            Judge
}

var errEnough = errors.New("no more rows are wanted")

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
	if bytes.HasPrefix(first.Bytes(), []byte(`"`)) && bytes.Contains(first.Bytes(), []byte(`" "`)) {
		separators = append(separators, " ") // as R writes a table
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

// Rows visits every row under the header, but for empty rows and the headers of files that were joined to it.
func (t *Table) Rows(visit func(Row) error) error {
	padded := !slices.ContainsFunc(t.Sample, func(row Row) bool { return len(row.Cells) <= len(t.Header) })
	part := section{table: t, width: len(t.Header)}
	return t.chosenRows(func(row Row) error {
		if row.Number <= t.HeaderRow {
			return nil
		} else if header, err := part.see(row); header || err != nil {
			return err
		}
		if !t.file.Workbook && len(row.Cells) > part.width && !strings.HasPrefix(row.Cells[0].Text, "# ") && !wordsOnly(row) {
			if (Row{Cells: row.Cells[part.width:]}).Filled() > 0 || !padded && t.separator == "," && splitNumber(row) {
				return fmt.Errorf("row %d has %d cells, but the header has %d; put a cell that holds %q in double quotes: %.80q",
					row.Number, len(row.Cells), part.width, t.separator, t.spell(row))
			}
		}
		return visit(part.arrange(row))
	})
}

// chosenRows visits the filled rows in the file's Span.
func (t *Table) chosenRows(visit func(Row) error) error {
	span := t.file.Span
	err := t.rows(func(row Row) error {
		switch {
		case span.Last > 0 && row.Number > span.Last:
			return errEnough
		case row.Number <= t.after || row.Number < span.First || row.Filled() == 0:
			return nil
		}
		return visit(row)
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// Span is the rows that hold the table, with its header. Zero is no bound.
type Span struct{ First, Last int }

// Set reads a flag's value, such as 3-120 or 10-.
func (s *Span) Set(text string) error {
	first, last, found := strings.Cut(text, "-")
	var a, b error
	s.First, a = strconv.Atoi(cmp.Or(first, "0"))
	s.Last, b = strconv.Atoi(cmp.Or(last, "0"))
	if !found || a != nil || b != nil || s.Last != 0 && s.Last < s.First {
		return errors.New("give the first and the last row, such as 3-120, or 10- for all from row 10")
	}
	return nil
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

func (t *Table) spell(row Row) string { return strings.Join(texts(row), t.separator) }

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
