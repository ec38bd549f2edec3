package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// section follows the headers further down a table. One with all the table's names starts a file that was joined to it,
// whose columns may be more or in another order. Any other starts a second table, which is refused.
type section struct {
	table  *Table
	width  int
	places []int // of the table's columns, if they have moved
	cells  []Cell
	last   int   // the latest row with figures
	titled bool  // The row above has one cell, of words.
	other  error // waits for figures under the second table's header
}

// weighty matches the name of a column that changes what an amount means, and so cannot be left unread.
var weighty = regexp.MustCompile(`(?i)curr|ccy|type|debit|credit|dr.?cr|portfolio`)

// see reports whether a row is a header.
func (s *section) see(row Row) (header bool, err error) {
	t := s.table
	if t.HeaderRow > 0 && slices.EqualFunc(row.Cells, t.Header, func(c Cell, name string) bool { return c.Text == name }) {
		s.places, s.width = nil, len(t.Header)
		return true, nil
	} else if !wordsOnly(row) {
		s.last, s.titled = row.Number, false
		return false, s.other
	}
	titled := s.titled
	s.titled = row.Filled() == 1
	if _, complete := t.judge(row); !complete || s.last == 0 || len(t.Header) == 1 || row.Filled() == 1 {
		return false, nil
	}
	places, joined := placesOf(t.Header, row)
	for i, cell := range row.Cells {
		joined = joined && (slices.Contains(places, i) || !weighty.MatchString(cell.Text))
	}
	if joined && !titled {
		s.places, s.width = places, len(row.Cells)
	} else {
		s.other = fmt.Errorf("row %d is the header of a second table, %.80q; choose one with --rows %d-%d or --rows %[1]d-",
			row.Number, texts(row)[:min(len(row.Cells), 20)], max(t.HeaderRow, 1), s.last)
	}
	return true, nil
}

// placesOf finds each of a header's names in a row, and reports whether it has them all.
func placesOf(header []string, row Row) (places []int, all bool) {
	at := map[string][]int{}
	for i, cell := range row.Cells {
		name := strings.ToLower(cell.Text)
		at[name] = append(at[name], i)
	}
	for _, name := range header {
		name = strings.ToLower(name)
		if found := at[name]; len(found) > 0 {
			places, at[name] = append(places, found[0]), found[1:]
		} else if places = append(places, -1); name != "" {
			return nil, false
		}
	}
	return places, true
}

// arrange puts a row's cells in the order of the table's header.
func (s *section) arrange(row Row) Row {
	if s.places == nil {
		return row
	}
	s.cells = s.cells[:0]
	for _, place := range s.places {
		s.cells = append(s.cells, row.At(place))
	}
	return Row{row.Number, s.cells}
}
