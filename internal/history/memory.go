package history

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// lookEvery is how many turns a long loop takes between two looks at its context.
const lookEvery = 1 << 14

// Memory is one portfolio's distinct events in the order of the fold. It holds only indexes into the packed events.
type Memory struct {
	Portfolio string
	// Count is the number of distinct ids.
	Count int64
	// Origin is the first event that stood at its own time, which no later void moves.
	Origin event.Instant
	// First and Clock are the first and the last event that stands in the end.
	First, Clock           event.Instant
	HasCapital, HasPremium bool
	// Programme is what its ledgers are net of.
	Programme reinsurance.Programme

	events *event.Packed
	// entries are the steps of every event but the voids. Voided ones are among them, as they stood for a time.
	entries []entry
	// rates repeats those of the premium_rate events, in no order.
	rates []entry
	// voids are in order of time, and voidedAt holds the earliest for each event that has one.
	voids    []void
	voidedAt map[int32]event.Instant
	// payments holds, for each ref that several claim events share, their places in entries.
	payments    groups
	checkpoints []checkpoint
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

// Split lists the indexes of each portfolio's events. It counts them first, as a list that grows leaves several times its size behind.
func Split(events *event.Packed) map[string][]int32 {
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

// NewMemory orders a portfolio's events, given as they arrived. It hands over each whose id was first used for other content.
func NewMemory(ctx context.Context, name string, events *event.Packed, members []int32, conflict func(*event.Event)) (*Memory, error) {
	m := &Memory{Portfolio: name, events: events, voidedAt: map[int32]event.Instant{}}
	ids := newIndex(len(members), func(index int32) string { return m.outline(index).ID })
	var voids []int32
	distinct, ends, refs := members[:0], 0, 0
	for turn, index := range members {
		if turn%lookEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		e := m.outline(index)
		switch first := ids.enter(e.ID, index); {
		case first != index:
			if again := events.At(int(index)); !again.Repeats(new(events.At(int(first)))) {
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
	m.Count = int64(len(distinct) + len(voids))
	m.placeVoids(voids, ids)
	m.placeEntries(distinct, ends)
	return m, m.groupPayments(ctx, refs)
}

func (m *Memory) outline(index int32) event.Event { return m.events.WithoutAmount(int(index)) }

func (m *Memory) placeVoids(voids []int32, ids *keyIndex) {
	for _, index := range voids {
		e := m.outline(index)
		target, found := ids.find(e.Ref)
		if !found || m.outline(target).Type == event.Void {
			target = -1
		}
		m.voids = append(m.voids, void{e.Time, target})
	}
	slices.SortFunc(m.voids, func(a, b void) int { return cmp.Compare(a.at, b.at) })
	for i, v := range m.voids {
		if _, gone := m.voidedAt[v.target]; gone {
			m.voids[i].target = -1
		} else if v.target >= 0 {
			m.voidedAt[v.target] = v.at
		}
	}
}

func (m *Memory) placeEntries(distinct []int32, ends int) {
	m.entries = make([]entry, 0, len(distinct)+ends)
	for _, index := range distinct {
		e := m.outline(index)
		if m.entries = appendEntries(m.entries, index, &e); e.Type == event.PremiumRate {
			m.rates = appendEntries(m.rates, index, &e)
		}
		if m.stands(index, e.Time) {
			m.Origin = min(cmp.Or(m.Origin, e.Time), e.Time)
		}
		if m.stands(index, event.Forever) {
			m.First, m.Clock = min(cmp.Or(m.First, e.Time), e.Time), max(m.Clock, e.Time)
			m.HasCapital = m.HasCapital || e.Type == event.Capital
			m.HasPremium = m.HasPremium || e.Type == event.Premium || e.Type == event.PremiumRate
		}
	}
	slices.SortFunc(m.entries, compareEntries)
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
func (m *Memory) entryOf(index int32, at event.Instant) entry {
	place, _ := slices.BinarySearchFunc(m.entries, entry{at: at, event: index}, compareEntries)
	return m.entries[place]
}

// stands reports whether no void that is known at an instant cancels an event.
func (m *Memory) stands(index int32, known event.Instant) bool {
	at, voided := m.voidedAt[index]
	return !voided || at > known
}

func (m *Memory) step(e entry) surplus.Step {
	return surplus.Step{Event: m.events.At(int(e.index())), Ends: e.ends()}
}

// after is the place of the first entry that is later than an instant.
func (m *Memory) after(at event.Instant) int {
	return sort.Search(len(m.entries), func(i int) bool { return m.entries[i].at > at })
}

// voidsAfter is the place of the first void that is later than an instant.
func (m *Memory) voidsAfter(at event.Instant) int {
	return sort.Search(len(m.voids), func(i int) bool { return m.voids[i].at > at })
}
