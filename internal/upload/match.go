package upload

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

// A match is what differs in one claim, policy or other row: its stale events, and its rows that the log lacks.
type match struct {
	matchKey
	was, is []int32
	// rest says that the claim has further rows, which the log holds.
	rest bool
}

// matchKey is a claim's number, or else a row's id.
type matchKey struct {
	kind event.Type
	key  string
}

func keyOf(e *event.Event) matchKey {
	if e.Ref == "" && eventfile.IsRow(e.ID) { // Such an id comes again with an equal row, which is another claim.
		return matchKey{e.Type, e.ID}
	}
	return matchKey{e.Type, cmp.Or(e.Ref, baseID(e.ID))}
}

// matches groups the differences, in the order of the file.
func (c *comparison) matches() []*match {
	var all []*match
	byKey := map[matchKey]*match{}
	of := func(key matchKey) *match {
		if byKey[key] == nil {
			byKey[key] = &match{matchKey: key}
			all = append(all, byKey[key])
		}
		return byKey[key]
	}
	var unnumbered []*match
	for i, found := range c.found {
		if found {
			continue
		}
		switch row := c.rows.WithoutAmount(i); {
		case c.cancels[row.ID]:
		case eventfile.IsRow(keyOf(&row).key) && row.Ref == "":
			m := &match{matchKey: keyOf(&row), is: []int32{int32(i)}}
			all, unnumbered = append(all, m), append(unnumbered, m)
		default:
			m := of(keyOf(&row))
			m.is = append(m.is, int32(i))
		}
	}
	for i := range c.stale.Len() {
		m := of(keyOf(new(c.stale.WithoutAmount(i))))
		m.was = append(m.was, int32(i))
	}
	for i, found := range c.found {
		if found && len(byKey) > 0 {
			if m := byKey[keyOf(new(c.rows.WithoutAmount(i)))]; m != nil {
				m.rest = true
			}
		}
	}
	if c.stale.Len() > 0 {
		c.pair(all, unnumbered, true)
		c.pair(all, unnumbered, false)
	}
	return slices.DeleteFunc(all, func(m *match) bool { return len(m.was)+len(m.is) == 0 })
}

// pair matches rows that have no number with stale ones of the same date of loss: those of equal amounts, or else any that is not withdrawn.
func (c *comparison) pair(all, unnumbered []*match, byAmount bool) {
	type likeness struct {
		kind   event.Type
		date   event.Instant
		amount string
	}
	like := func(events []event.Event) likeness {
		l := likeness{kind: events[0].Type, date: lossDate(&events[0])}
		if byAmount {
			l.amount = total(events).String()
		}
		return l
	}
	waiting := map[likeness][]*match{}
	for _, m := range all {
		if len(m.is) == 0 && len(m.was) > 0 && eventfile.IsRow(m.key) {
			if was := unpack(&c.stale, m.was); byAmount || !total(was).IsZero() {
				waiting[like(was)] = append(waiting[like(was)], m)
			}
		}
	}
	for _, m := range unnumbered {
		if len(m.is) == 0 || len(waiting) == 0 {
			continue
		}
		l := like(unpack(&c.rows, m.is))
		if queue := waiting[l]; len(queue) > 0 {
			queue[0].is, m.is, waiting[l] = m.is, nil, queue[1:]
		}
	}
}

// unpack gives some events of a list in order of time, and a row before the differences of its own instant.
func unpack(list *event.Packed, indexes []int32) []event.Event {
	events := make([]event.Event, len(indexes))
	for i, index := range indexes {
		events[i] = list.At(int(index))
	}
	slices.SortFunc(events, func(a, b event.Event) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(b.ID, a.ID)) })
	return events
}

func total(events []event.Event) (sum decimal.Decimal) {
	for i := range events {
		sum = sum.Add(events[i].Amount)
	}
	return sum
}

func lossDate(e *event.Event) event.Instant { return cmp.Or(e.Occurred, e.Time) }
