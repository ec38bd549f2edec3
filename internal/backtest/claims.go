package backtest

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// view is how much of a log is known: the events up to one instant, and the voids up to another.
type view struct {
	events, voids event.Instant
}

// hindsight is the same events with every void applied.
func (v view) hindsight() view { return view{v.events, event.Forever} }

// groups are lists of places, each in order of time. They are numbered from 1.
type groups struct {
	starts, places []int32
}

func (g *groups) of(group int32) []int32 { return g.places[g.starts[group]:g.starts[group+1]] }

// groupPayments joins the claim events that share a ref, given how many have one.
func (l *log) groupPayments(ctx context.Context, withRef int) error {
	if withRef == 0 {
		return ctx.Err()
	}
	refs := newFirsts(withRef, func(place int32) string { return l.outline(l.entries[place].index()).Ref })
	bounds := []int32{0} // first each group's size, then its end, and at last its start
	for place := range l.entries {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e := l.outline(l.entries[place].index())
		if e.Type != event.Claim || e.Ref == "" {
			continue
		}
		if first := &l.entries[refs.enter(e.Ref, int32(place))]; first != &l.entries[place] {
			if first.group == 0 {
				first.group, bounds = int32(len(bounds)), append(bounds, 1)
			}
			l.entries[place].group = first.group
			bounds[first.group]++
		}
	}
	bounds = append(bounds, 0)
	for group := 1; group < len(bounds); group++ {
		bounds[group] += bounds[group-1]
	}
	l.payments = groups{bounds, make([]int32, bounds[len(bounds)-1])}
	for place, e := range slices.Backward(l.entries) {
		if e.group != 0 {
			bounds[e.group]--
			l.payments.places[bounds[e.group]] = int32(place)
		}
	}
	return nil
}

func (l *log) sees(v view, e entry) bool { return e.at <= v.events && l.stands(e.index(), v.voids) }

// claim gives the claim that an entry is part of, as a view shows it. ok is false if it shows none.
func (l *log) claim(v view, e entry) (claim experience.Claim, ok bool) {
	if e.group == 0 {
		if !l.sees(v, e) {
			return claim, false
		}
		paid := l.events.At(int(e.index()))
		return experience.Claim{At: e.at, Total: event.Float(paid.Amount)}, paid.Type == event.Claim
	}
	var total decimal.Decimal
	for _, place := range l.payments.of(e.group) {
		switch payment := l.entries[place]; {
		case !l.sees(v, payment):
		case ok:
			total = total.Add(l.events.At(int(payment.event)).Amount)
		default:
			claim.At, total, ok = payment.at, l.events.At(int(payment.event)).Amount, true
		}
	}
	claim.Total = event.Float(total)
	return claim, ok
}

// claims visits the claims of a view that are dated after one instant and up to another.
func (l *log) claims(ctx context.Context, v view, after, upTo event.Instant, visit func(experience.Claim)) error {
	for place, end := l.after(after), l.after(min(upTo, v.events)); place < end; place++ {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e := l.entries[place]
		if e.group != 0 && !l.opens(v, place) {
			continue
		}
		if claim, ok := l.claim(v, e); ok {
			visit(claim)
		}
	}
	return nil
}

// opens reports whether a payment is the first of its group that a view shows.
func (l *log) opens(v view, place int) bool {
	if !l.sees(v, l.entries[place]) {
		return false
	}
	places := l.payments.of(l.entries[place].group)
	return int(places[slices.IndexFunc(places, func(p int32) bool { return l.sees(v, l.entries[p]) })]) == place
}

// claimChanges visits each claim that may differ between a view and a later one: as it was with sign -1, and as it is with 1.
func (l *log) claimChanges(ctx context.Context, was, is view, visit func(claim experience.Claim, sign int64)) error {
	var changed []int32 // groups, each to be visited once
	compare := func(e entry) {
		if claim, ok := l.claim(was, e); ok {
			visit(claim, -1)
		}
		if claim, ok := l.claim(is, e); ok {
			visit(claim, 1)
		}
	}
	touch := func(e entry) {
		if e.group == 0 {
			compare(e)
		} else {
			changed = append(changed, e.group)
		}
	}
	for place, end := l.after(was.events), l.after(is.events); place < end; place++ {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		touch(l.entries[place])
	}
	for _, v := range l.voids[l.voidsAfter(was.voids):l.voidsAfter(is.voids)] {
		if v.target < 0 {
			continue
		}
		if e := l.outline(v.target); e.Type == event.Claim && e.Time <= was.events {
			touch(l.entryOf(v.target, e.Time))
		}
	}
	slices.Sort(changed)
	for _, group := range slices.Compact(changed) {
		compare(entry{group: group})
	}
	return nil
}
