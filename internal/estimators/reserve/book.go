// Package reserve estimates what is still to be booked for losses that have already happened: the claims that are
// incurred but not reported (IBNR), and the development of those that are known.
package reserve

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
)

// delayEdges are the days at which the bands of reporting delay start. The last band has no end.
var delayEdges = func() (edges []float64) {
	for edge := 0.0; edge < 7500; edge = max(edge+1, math.Round(1.3*edge)) {
		edges = append(edges, edge)
	}
	return edges
}()

// A table is one of a book's three ways to sum claims, each by a row and a column.
type table int64

const (
	// byDelay counts claims, and sums their amounts, by week of loss and band of delay.
	byDelay table = iota
	// byReport sums movements by month of report and months since. A claim's first day is column -1.
	byReport
	// byLoss sums movements by month of loss and months since.
	byLoss
)

type key struct {
	table       table
	row, column int64
}

// A sum is exact, so that it does not depend on the order of its terms.
type sum struct{ count, whole, fraction int64 }

const fractionUnit = 1 << 30

func (s sum) amount() float64 { return float64(s.whole) + float64(s.fraction)/fractionUnit }

// Book sums the claims that have a loss date. Its size goes with the time that they span, and not with their number.
type Book struct{ cells map[key]sum }

// NewBook is empty.
func NewBook() *Book { return &Book{cells: map[key]sum{}} }

// Empty tells that no claim has a loss date. A nil book is empty.
func (b *Book) Empty() bool { return b == nil || len(b.cells) == 0 }

func (b *Book) add(at key, amount float64, sign int64) {
	whole, fraction := math.Modf(min(max(amount, -1e16), 1e16))
	s := b.cells[at]
	s = sum{s.count + sign, s.whole + sign*int64(whole), s.fraction + sign*int64(math.Round(fraction*fractionUnit))}
	if b.cells[at] = s; s == (sum{}) {
		delete(b.cells, at)
	}
}

func day(at event.Instant) int64 { return int64(at / event.Day) }

// month counts calendar months from the year 0.
func month(at event.Instant) int64 {
	year, month, _ := at.Time().Date()
	return int64(year)*12 + int64(month) - 1
}

// Count adds a claim (sign 1) or takes it out (sign -1). One with no loss date is no part of the book.
func (b *Book) Count(claim *history.Claim, sign int64) {
	if claim.Occurred == 0 {
		return
	}
	occurred := min(claim.Occurred, claim.At)
	if delay := float64(day(claim.At) - day(occurred)); claim.Total > 0 {
		band := sort.Search(len(delayEdges), func(i int) bool { return delayEdges[i] > delay }) - 1
		b.add(key{byDelay, day(occurred) / 7, int64(band)}, claim.Total, sign)
	}
	lost, reported := month(occurred), month(claim.At)
	for _, payment := range claim.Movements() {
		at, amount := payment.At, payment.Amount
		booked, sinceReport := reported, int64(-1)
		if day(at) > day(claim.At) {
			booked = month(at)
			sinceReport = booked - reported
		}
		b.add(key{byReport, reported, sinceReport}, amount, sign)
		b.add(key{byLoss, lost, booked - lost}, amount, sign)
	}
}

type cell struct {
	key
	sum
}

// sorted lists the cells by table, row and column, so that sums of floats over them come out the same each time.
func (b *Book) sorted() []cell {
	cells := make([]cell, 0, len(b.cells))
	for at, s := range b.cells {
		cells = append(cells, cell{at, s})
	}
	slices.SortFunc(cells, func(a, b cell) int {
		return cmp.Or(cmp.Compare(a.table, b.table), cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	return cells
}

func only(cells []cell, t table) []cell {
	from := sort.Search(len(cells), func(i int) bool { return cells[i].table >= t })
	return cells[from:sort.Search(len(cells), func(i int) bool { return cells[i].table > t })]
}

// MarshalBinary gives the book's stored form.
func (b *Book) MarshalBinary() (stored []byte, _ error) {
	var row int64
	for _, c := range b.sorted() {
		for _, number := range [...]int64{int64(c.table), c.row - row, c.column, c.count, c.whole, c.fraction} {
			stored = binary.AppendVarint(stored, number)
		}
		row = c.row
	}
	return stored, nil
}

// UnmarshalBinary reads what MarshalBinary gave.
func (b *Book) UnmarshalBinary(stored []byte) error {
	b.cells = map[key]sum{}
	for row := int64(0); len(stored) > 0; {
		var n [6]int64
		for i := range n {
			var size int
			if n[i], size = binary.Varint(stored); size <= 0 {
				return errors.New("the stored triangles are damaged")
			}
			stored = stored[size:]
		}
		row += n[1]
		b.cells[key{table(n[0]), row, n[2]}] = sum{n[3], n[4], n[5]}
	}
	return nil
}
