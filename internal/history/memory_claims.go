package history

import (
	"context"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// groups are lists of places, each in order of time. They are numbered from 1.
type groups struct {
	starts, places []int32
}

func (g *groups) of(group int32) []int32 { return g.places[g.starts[group]:g.starts[group+1]] }

// groupPayments lists the claim events that share a ref, given how many have one.
func (m *Memory) groupPayments(ctx context.Context, withRef int) error {
	if withRef == 0 {
		return ctx.Err()
	}
	refs := newIndex(withRef, func(place int32) string { return m.outline(m.entries[place].index()).Ref })
	bounds := []int32{0} // first each group's size, then its end, and at last its start
	for place := range m.entries {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e := m.outline(m.entries[place].index())
		if e.Type != event.Claim || e.Ref == "" {
			continue
		}
		if first := &m.entries[refs.enter(e.Ref, int32(place))]; first != &m.entries[place] {
			if first.group == 0 {
				first.group, bounds = int32(len(bounds)), append(bounds, 1)
			}
			m.entries[place].group = first.group
			bounds[first.group]++
		}
	}
	bounds = append(bounds, 0)
	for group := 1; group < len(bounds); group++ {
		bounds[group] += bounds[group-1]
	}
	m.payments = groups{bounds, make([]int32, bounds[len(bounds)-1])}
	for place, e := range slices.Backward(m.entries) {
		if e.group != 0 {
			bounds[e.group]--
			m.payments.places[bounds[e.group]] = int32(place)
		}
	}
	return nil
}

// pay gives a joiner the known payments of the claim that an entry is part of, if it is part of one.
func (m *Memory) pay(joiner *Joiner, k Known, e entry) {
	if e.group != 0 {
		for _, place := range m.payments.of(e.group) {
			m.pay(joiner, k, entry{at: m.entries[place].at, event: m.entries[place].event})
		}
	} else if m.sees(k, e) {
		if payment := m.events.At(int(e.index())); payment.Type == event.Claim {
			joiner.Add(&payment)
		}
	}
}

// Claims implements View.
func (v MemoryView) Claims(ctx context.Context, after, upTo event.Instant, visit func(Claim)) error {
	joiner := Join(visit)
	for place, end := v.after(after), v.after(min(upTo, v.Known.Events)); place < end; place++ {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if e := v.entries[place]; e.group == 0 || v.opens(place) {
			v.pay(joiner, v.Known, e)
		}
	}
	joiner.Flush()
	return nil
}

// opens reports whether a payment is the first of its group that the view shows.
func (v MemoryView) opens(place int) bool {
	if !v.sees(v.Known, v.entries[place]) {
		return false
	}
	places := v.payments.of(v.entries[place].group)
	return int(places[slices.IndexFunc(places, func(p int32) bool { return v.sees(v.Known, v.entries[p]) })]) == place
}

// ClaimChanges implements Versioned.
func (v MemoryView) ClaimChanges(ctx context.Context, since Known, visit func(claim Claim, sign int64)) error {
	was, is := Join(func(claim Claim) { visit(claim, -1) }), Join(func(claim Claim) { visit(claim, 1) })
	compare := func(e entry) {
		v.pay(was, since, e)
		v.pay(is, v.Known, e)
	}
	var changed []int32 // groups, each to be visited once
	touch := func(e entry) {
		if e.group == 0 {
			compare(e)
		} else {
			changed = append(changed, e.group)
		}
	}
	for place, end := v.after(since.Events), v.after(v.Known.Events); place < end; place++ {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		touch(v.entries[place])
	}
	for _, void := range v.voids[v.voidsAfter(since.Voids):v.voidsAfter(v.Known.Voids)] {
		if void.target < 0 {
			continue
		}
		if e := v.outline(void.target); e.Type == event.Claim && e.Time <= since.Events {
			touch(v.entryOf(void.target, e.Time))
		}
	}
	slices.Sort(changed)
	for _, group := range slices.Compact(changed) {
		compare(entry{group: group})
	}
	was.Flush()
	is.Flush()
	return nil
}
