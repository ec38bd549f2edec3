package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
)

func (t *Table) findHeader(judge Judge) error {
	var rows []Row
	size := 0
	err := t.chosenRows(func(row Row) error {
		rows, size = append(rows, Row{row.Number, slices.Clone(row.Cells)}), size+len(row.Cells)
		if len(rows) == sampleRows || size > MaxRowBytes {
			return errEnough
		}
		return nil
	})
	if len(rows) == 0 {
		return err
	}
	t.judge = judge
	at, widest := t.bestRow(rows), 0
	for i, row := range rows {
		if row.Filled() > rows[widest].Filled() {
			widest = i
		}
	}
	if t.score == 0 {
		at = widest
	}
	t.Header, t.HeaderRow, t.Sample = nil, rows[at].Number, rows[at+1:]
	if t.score == 0 && (slices.ContainsFunc(rows[0].Cells, figure) || widest == 0 && slices.ContainsFunc(rows[0].Cells, value)) {
		at, t.HeaderRow, t.Sample = 0, 0, rows
	}
	for i, cell := range rows[at].Cells {
		if t.HeaderRow == 0 {
			cell.Text = strconv.Itoa(i + 1)
		}
		t.Header = append(t.Header, cell.Text)
	}
	if t.hasRowNames() {
		t.Header = slices.Insert(t.Header, 0, "")
	}
	return err
}

// bestRow gives the row most like a header, and scores the table by it. It completes a header of two tiers in place.
func (t *Table) bestRow(rows []Row) (at int) {
	t.score, t.complete = 0, false
	first := -1 // the first header with figures under it
	for i, row := range rows {
		score, complete := t.judge(row)
		if !complete && i > 0 && rows[i-1].Number == row.Number-1 && rows[i-1].Filled() > 1 && wordsOnly(row) {
			both := stacked(rows[i-1], row)
			if better, whole := t.judge(both); whole && better > t.score {
				rows[i], row, score, complete = both, both, better, true
			}
		}
		if complete && first < 0 && i+1 < len(rows) && slices.ContainsFunc(rows[i+1].Cells, value) {
			first = i
		}
		// Of two rows as good, the narrower is a title.
		if score > t.score || score == t.score && row.Filled() > rows[at].Filled() {
			at, t.score, t.complete = i, score, complete
		}
	}
	if first < 0 || first >= at {
		return at
	}
	// A table above the best header is passed over only as a summary: shorter, narrower, and with other names.
	_, joined := placesOf(texts(rows[first]), rows[at])
	if !joined && at-first < len(rows)-at && rows[first].Filled() < rows[at].Filled() {
		return at
	}
	t.complete = true
	return first
}

// stacked gives the lower tier of a header, with the upper's names where it has none.
func stacked(upper, lower Row) Row {
	cells := make([]Cell, max(len(upper.Cells), len(lower.Cells)))
	for i := range cells {
		cells[i].Text = cmp.Or(lower.At(i).Text, upper.At(i).Text)
	}
	return Row{lower.Number, cells}
}

// hasRowNames reports whether each row starts with a number that the header has no cell for, as R writes.
func (t *Table) hasRowNames() bool {
	seen, filled := map[string]bool{}, false
	for _, row := range t.Sample {
		name := row.Cells[0]
		if _, err := strconv.Atoi(name.Text); err != nil || seen[name.Text] || len(row.Cells) != len(t.Header)+1 || t.separator == "," && !name.quoted {
			return false
		}
		seen[name.Text], filled = true, filled || row.At(len(t.Header)).Text != ""
	}
	return filled && !t.file.Workbook && t.HeaderRow > 0 && (len(t.Header) > 1 || t.Sample[0].Cells[0].quoted)
}

// figure reports whether a cell holds digits and only the signs of numbers.
func figure(cell Cell) bool {
	return strings.ContainsAny(cell.Text, "0123456789") && strings.Trim(cell.Text, "0123456789.,-+eE$€£() ") == ""
}

// value reports whether a cell is a number or a date in any spelling.
func value(cell Cell) bool {
	_, number := spelling.ParseNumber(cell.Text)
	_, date := spelling.ParseDate(cell.Text, false)
	return number || date
}

func startsWithDigit(cell Cell) bool {
	return cell.Text != "" && cell.Text[0] >= '0' && cell.Text[0] <= '9'
}

func wordsOnly(row Row) bool {
	return !slices.ContainsFunc(row.Cells, startsWithDigit) && !slices.ContainsFunc(row.Cells, value)
}

func texts(row Row) []string {
	texts := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		texts[i] = cell.Text
	}
	return texts
}
