// Package daybook holds a window's claims by day and by size, which is all that a forecast reads of them.
package daybook

import (
	"cmp"
	"encoding/binary"
	"errors"
	"hash/fnv"
	"maps"
	"math"
	"slices"
)

const (
	// fractionBits of each amount are kept, so that sums are exact.
	fractionBits = 30
	// codeSlots bounds the catastrophes that are told apart. Two codes in one slot make one larger loss, which is safe.
	codeSlots = 1 << 20
	// atLimit is the class of the claims that reach the limit. Any other's is its amount's power of two.
	atLimit = 1 << 11
)

// Book is all integer sums, so it depends on the set of claims alone, and removing one leaves no trace. Its size
// goes with the days in the window and the catastrophe codes, and not with the number of claims.
type Book struct {
	limit float64
	// pages are by day from zero up, and by the complement of a catastrophe's slot below that.
	pages map[int64][]cell
}

// A cell sums the claims of one class on a page.
type cell struct{ class, count, fractions, days int64 }

// New gives an empty book of claims that are paid up to a limit, or 0 for none.
func New(limit float64) *Book { return &Book{limit: limit, pages: map[int64][]cell{}} }

// Count adds a claim (sign 1) or takes it out (sign -1). Its day is not negative, and its catastrophe code may be empty.
func (b *Book) Count(day int64, amount float64, catastrophe string, sign int64) {
	if !(amount > 0 && amount <= math.MaxFloat64) {
		return
	}
	page, change := day, cell{class: atLimit, count: sign}
	if b.limit == 0 || amount < b.limit {
		fraction, power := math.Frexp(amount)
		change.class, change.fractions = int64(power), sign*int64(math.Round(fraction*(1<<fractionBits)))
	}
	if catastrophe != "" {
		hash := fnv.New64a()
		_, _ = hash.Write([]byte(catastrophe)) // It never fails.
		page, change.days = ^int64((hash.Sum64()*0x9e3779b97f4a7c15>>32)%codeSlots), sign*day
	}
	cells := b.pages[page]
	at, found := slices.BinarySearchFunc(cells, change.class, func(c cell, class int64) int { return cmp.Compare(c.class, class) })
	if !found {
		b.pages[page] = slices.Insert(cells, at, change)
		return
	}
	c := &cells[at]
	c.count, c.fractions, c.days = c.count+change.count, c.fractions+change.fractions, c.days+change.days
	if *c != (cell{class: c.class}) {
		return
	}
	if b.pages[page] = slices.Delete(cells, at, at+1); len(cells) == 1 {
		delete(b.pages, page)
	}
}

// Claims stands for Count claims of about one Amount, which is their mean.
type Claims struct {
	Amount, Count float64
	// Line is the record that they came from, in a merged one.
	Line int
}

// Entry is the claims of one day that have no catastrophe code, or those of one catastrophe at their mean day.
type Entry struct {
	Day    int64
	Claims []Claims
	// slot stands for a catastrophe's code.
	slot int64
}

// Totals gives the number of an entry's claims, and their cost.
func (e *Entry) Totals() (count, cost float64) {
	for _, c := range e.Claims {
		count, cost = count+c.Count, cost+c.Count*c.Amount
	}
	return count, cost
}

// Record is a book as it stood at one time.
type Record struct {
	// Days are in order, and leave out those with no claim.
	Days, Catastrophes []Entry
	// Lines is how many records were merged into it, or 0.
	Lines int
}

// Count is the number of claims. A nil record has none.
func (r *Record) Count() int64 {
	if r == nil {
		return 0
	}
	var all float64
	for _, entries := range [][]Entry{r.Days, r.Catastrophes} {
		for i := range entries {
			count, _ := entries[i].Totals()
			all += count
		}
	}
	return int64(all)
}

// Record shares nothing with the book.
func (b *Book) Record() *Record {
	r, size := &Record{}, 0
	for _, cells := range b.pages {
		size += len(cells)
	}
	all := make([]Claims, 0, size)
	for _, page := range slices.Sorted(maps.Keys(b.pages)) {
		var count, days int64
		first := len(all)
		for _, c := range b.pages[page] {
			amount := b.limit
			if c.class != atLimit {
				amount = math.Ldexp(float64(c.fractions)/float64(c.count), int(c.class)-fractionBits)
			}
			all, count, days = append(all, Claims{Amount: amount, Count: float64(c.count)}), count+c.count, days+c.days
		}
		if claims := slices.Clip(all[first:]); page >= 0 {
			r.Days = append(r.Days, Entry{Day: page, Claims: claims})
		} else if count > 0 {
			r.Catastrophes = append(r.Catastrophes, Entry{days / count, claims, page})
		}
	}
	return r
}

// MarshalBinary gives the book's stored form, which leaves out the limit.
func (b *Book) MarshalBinary() (stored []byte, _ error) {
	var last int64
	for _, page := range slices.Sorted(maps.Keys(b.pages)) {
		stored, last = binary.AppendVarint(binary.AppendVarint(stored, page-last), int64(len(b.pages[page]))), page
		for _, c := range b.pages[page] {
			for _, number := range [...]int64{c.class, c.count, c.fractions, c.days} {
				stored = binary.AppendVarint(stored, number)
			}
		}
	}
	return stored, nil
}

// UnmarshalBinary reads what MarshalBinary gave.
func (b *Book) UnmarshalBinary(stored []byte) (err error) {
	next := func() int64 {
		number, size := binary.Varint(stored)
		if size <= 0 {
			err, size = errors.New("the stored daybook is damaged"), len(stored)
		}
		stored = stored[size:]
		return number
	}
	b.pages = map[int64][]cell{}
	for page := int64(0); len(stored) > 0; {
		page += next()
		cells := make([]cell, max(min(next(), int64(len(stored))), 0))
		for i := range cells {
			cells[i] = cell{next(), next(), next(), next()}
		}
		b.pages[page] = cells
	}
	return err
}

// BySize gives every claim, in classes of a quarter of a doubling, from the largest down.
func (r *Record) BySize() []Claims {
	classes := map[uint64]Claims{} // Amount holds the cost, until the end.
	for _, entry := range slices.Concat(r.Days, r.Catastrophes) {
		for _, c := range entry.Claims {
			class := math.Float64bits(c.Amount) >> 50
			classes[class] = Claims{Amount: classes[class].Amount + c.Count*c.Amount, Count: classes[class].Count + c.Count}
		}
	}
	var bySize []Claims
	for _, class := range slices.Backward(slices.Sorted(maps.Keys(classes))) {
		bySize = append(bySize, Claims{Amount: classes[class].Amount / classes[class].Count, Count: classes[class].Count})
	}
	return bySize
}

// Merge puts the claims of several lines in one record, from a day on. Claims that share a catastrophe code come together, whatever their line.
func Merge(lines []*Record, from int64) *Record {
	pages := map[int64]*Entry{}
	for line, r := range lines {
		for _, entry := range slices.Concat(r.Days, r.Catastrophes) {
			page := cmp.Or(entry.slot, entry.Day)
			if entry.Day < from {
				continue
			} else if pages[page] == nil {
				pages[page] = &Entry{Day: entry.Day, slot: entry.slot}
			}
			for _, c := range entry.Claims {
				c.Line = line
				pages[page].Claims = append(pages[page].Claims, c)
			}
		}
	}
	merged := &Record{Lines: len(lines)}
	for _, page := range slices.Sorted(maps.Keys(pages)) {
		if page >= 0 {
			merged.Days = append(merged.Days, *pages[page])
		} else {
			merged.Catastrophes = append(merged.Catastrophes, *pages[page])
		}
	}
	return merged
}
