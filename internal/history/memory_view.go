package history

import (
	"context"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// Known is how much of a Memory is known: the events dated up to one instant, and the voids up to another.
type Known struct {
	Events, Voids event.Instant
}

// Hindsight is the same events with every void applied.
func (k Known) Hindsight() Known { return Known{k.Events, event.Forever} }

// A MemoryView is the View of a Memory. Its clock is Known.Events, as if a tick had come then.
type MemoryView struct {
	*Memory
	Known Known
}

var _ Versioned[Known] = MemoryView{}

// View shows what was known.
func (m *Memory) View(known Known) MemoryView { return MemoryView{m, known} }

// Final shows the log as it stands in the end.
func (m *Memory) Final() MemoryView { return m.View(Known{m.Clock, event.Forever}) }

func (m *Memory) sees(k Known, e entry) bool { return e.at <= k.Events && m.stands(e.index(), k.Voids) }

// Steps implements View.
func (v MemoryView) Steps(ctx context.Context, after, upTo event.Instant, visit func(*surplus.Step)) error {
	var step surplus.Step
	claims := unfinished{}
	for place, end := v.after(after), v.after(min(upTo, v.Known.Events)); place < end; place++ {
		if place%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if e := v.entries[place]; v.sees(v.Known, e) {
			if step = v.step(e); e.group != 0 && v.Programme != nil {
				step.Earlier = v.earlier(claims, place)
			}
			visit(&step)
		}
	}
	return nil
}

// Arrivals counts the distinct events, voids and voided ones too, that are dated after one instant and up to another.
// A void with no time is dated zero.
func (m *Memory) Arrivals(after, upTo event.Instant) int64 {
	count := m.voidsAfter(upTo) - m.voidsAfter(after)
	for _, e := range m.entries[m.after(after):m.after(upTo)] {
		if !e.ends() {
			count++
		}
	}
	return int64(count)
}
