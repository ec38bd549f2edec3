package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
)

const maxMerges = 1 << 20

// merge is a cell that reaches down over several rows.
type merge struct{ column, first, last int }

var mergeRange = regexp.MustCompile(`^(?:\w+:)?mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)`)

// merges gives a sheet's merged cells by their first row. They are listed after the rows, so it skims the bytes, at a
// small part of the cost of parsing them.
func (w *workbook) merges(name string) (merges []merge, _ error) {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return nil, nil // Reading the rows reports it.
	}
	source, err := part.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer func() { _ = source.Close() }()
	for tags := bufio.NewReader(source); err == nil || errors.Is(err, bufio.ErrBufferFull); {
		var tag []byte
		if tag, err = tags.ReadSlice('<'); !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		} else if len(merges) == maxMerges {
			return nil, fmt.Errorf("there are more than %d merged cells; save the sheet as CSV", maxMerges)
		}
		if match := mergeRange.FindStringSubmatch(string(tag)); match != nil && match[2] != match[3] {
			first, _ := strconv.Atoi(match[2])
			last, _ := strconv.Atoi(match[3])
			merges = append(merges, merge{min(columnOf(match[1], 0), maxColumns-1), first, last})
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, damaged(err)
	}
	slices.SortFunc(merges, func(a, b merge) int { return cmp.Compare(a.first, b.first) })
	return merges, nil
}

// fillingMerges repeats a merged date or label in each filled row that it covers. A merged number counts once.
func fillingMerges(merges []merge, visit func(Row) error) func(Row) error {
	type covering struct {
		cell Cell
		last int
	}
	open := map[int]covering{}
	return func(row Row) error {
		for ; len(merges) > 0 && merges[0].first <= row.Number; merges = merges[1:] {
			m := merges[0]
			cell := row.At(m.column)
			if _, number := spelling.ParseNumber(cell.Text); m.first == row.Number && (cell.Dated || !number) {
				open[m.column] = covering{cell, m.last}
			}
		}
		filled := len(open) > 0 && row.Filled() > 0
		for column, c := range open {
			if row.Number > c.last {
				delete(open, column)
			} else if filled && row.At(column).Text == "" {
				row.Cells = append(row.Cells, make([]Cell, max(column+1-len(row.Cells), 0))...)
				row.Cells[column] = c.cell
			}
		}
		return visit(row)
	}
}
