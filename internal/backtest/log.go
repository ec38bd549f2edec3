package backtest

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

const (
	maxRejects = 100
	// lookEvery is how many turns a long loop takes between two looks at its context.
	lookEvery = 1 << 14
)

// log is one portfolio's distinct events in the order of the fold. It holds only indexes into the packed events.
type log struct {
	name   string
	events *event.Packed
	count  int64 // of distinct ids

	// entries are the steps of every event but the voids. Voided ones are among them, as they stood for a time.
	entries []entry
	// rates repeats those of the premium_rate events, in no order.
	rates []entry
	// voids are in order of time, and voidedAt holds the earliest for each event that has one.
	voids    []void
	voidedAt map[int32]event.Instant
	// payments holds, for each ref that several claim events share, their places in entries.
	payments groups

	// origin is the first event that stood at its own time, so that no later void moves the times of assessment.
	origin event.Instant
	// first and clock are the first and the last event that stands in the end.
	first, clock           event.Instant
	hasCapital, hasPremium bool
}

// entry is a surplus.Step in 16 bytes.
type entry struct {
	at    event.Instant
	event int32 // an index, or its complement for the end of a spread premium
	group int32 // in payments, or 0 for none
}

func (e entry) ends() bool { return e.event < 0 }

func (e entry) index() int32 { return max(e.event, ^e.event) }

type void struct {
	at     event.Instant // none counts from the start
	target int32         // the index of the event that this void is the first to cancel, or -1
}

// split lists the indexes of each portfolio's events. It counts them first, as a list that grows leaves several times its size behind.
func split(events *event.Packed) map[string][]int32 {
	counts, byName := map[string]int{}, map[string][]int32{}
	for i := range events.Len() {
		counts[events.WithoutAmount(i).Portfolio]++
	}
	for name, count := range counts {
		byName[name] = make([]int32, 0, count)
	}
	for i := range events.Len() {
		name := events.WithoutAmount(i).Portfolio
		byName[name] = append(byName[name], int32(i))
	}
	return byName
}

// newLog orders a portfolio's events, given as they arrived. It hands over each whose id was first used for other content.
func newLog(ctx context.Context, name string, events *event.Packed, members []int32, conflict func(*event.Event)) (*log, error) {
	l := &log{name: name, events: events, voidedAt: map[int32]event.Instant{}}
	ids := newFirsts(len(members), func(index int32) string { return l.outline(index).ID })
	var voids []int32
	distinct, ends, refs := members[:0], 0, 0
	for turn, index := range members {
		if turn%lookEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		e := l.outline(index)
		switch first := ids.enter(e.ID, index); {
		case first != index:
			if again := events.At(int(index)); !again.Equal(new(events.At(int(first)))) {
				conflict(&again)
			}
			continue
		case e.Type == event.Void:
			voids = append(voids, index)
			continue
		case e.Spreads():
			ends++
		case e.Type == event.Claim && e.Ref != "":
			refs++
		}
		distinct = append(distinct, index)
	}
	l.count = int64(len(distinct) + len(voids))
	l.placeVoids(voids, ids)
	l.placeEntries(distinct, ends)
	return l, l.groupPayments(ctx, refs)
}

func (l *log) outline(index int32) event.Event { return l.events.WithoutAmount(int(index)) }

func (l *log) placeVoids(voids []int32, ids *firsts) {
	for _, index := range voids {
		e := l.outline(index)
		target, found := ids.find(e.Ref)
		if !found || l.outline(target).Type == event.Void {
			target = -1
		}
		l.voids = append(l.voids, void{e.Time, target})
	}
	slices.SortFunc(l.voids, func(a, b void) int { return cmp.Compare(a.at, b.at) })
	for i, v := range l.voids {
		if _, gone := l.voidedAt[v.target]; gone {
			l.voids[i].target = -1
		} else if v.target >= 0 {
			l.voidedAt[v.target] = v.at
		}
	}
}

func (l *log) placeEntries(distinct []int32, ends int) {
	l.entries = make([]entry, 0, len(distinct)+ends)
	for _, index := range distinct {
		e := l.outline(index)
		if l.entries = appendEntries(l.entries, index, &e); e.Type == event.PremiumRate {
			l.rates = appendEntries(l.rates, index, &e)
		}
		if l.stands(index, e.Time) {
			l.origin = min(cmp.Or(l.origin, e.Time), e.Time)
		}
		if l.stands(index, event.Forever) {
			l.first, l.clock = min(cmp.Or(l.first, e.Time), e.Time), max(l.clock, e.Time)
			l.hasCapital = l.hasCapital || e.Type == event.Capital
			l.hasPremium = l.hasPremium || e.Type == event.Premium || e.Type == event.PremiumRate
		}
	}
	slices.SortFunc(l.entries, compareEntries)
}

func appendEntries(entries []entry, index int32, e *event.Event) []entry {
	if entries = append(entries, entry{at: e.Time, event: index}); e.Spreads() {
		return append(entries, entry{at: e.Until, event: ^index})
	}
	return entries
}

func compareEntries(a, b entry) int {
	if a.at != b.at {
		return cmp.Compare(a.at, b.at)
	}
	return cmp.Compare(a.event, b.event)
}

// entryOf finds the entry of an event, given its time.
func (l *log) entryOf(index int32, at event.Instant) entry {
	place, _ := slices.BinarySearchFunc(l.entries, entry{at: at, event: index}, compareEntries)
	return l.entries[place]
}

// stands reports whether no void that is known at an instant cancels an event.
func (l *log) stands(index int32, known event.Instant) bool {
	at, voided := l.voidedAt[index]
	return !voided || at > known
}

func (l *log) step(e entry) surplus.Step {
	return surplus.Step{Event: l.events.At(int(e.index())), Ends: e.ends()}
}

// after is the place of the first entry that is later than an instant.
func (l *log) after(at event.Instant) int {
	return sort.Search(len(l.entries), func(i int) bool { return l.entries[i].at > at })
}

// voidsAfter is the place of the first void that is later than an instant.
func (l *log) voidsAfter(at event.Instant) int {
	return sort.Search(len(l.voids), func(i int) bool { return l.voids[i].at > at })
}
