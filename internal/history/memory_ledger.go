package history

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// checkpointSteps is the fewest steps between two saved ledgers.
const checkpointSteps = 1024

// checkpoint is the ledger after an instant, with every void applied.
type checkpoint struct {
	at    event.Instant
	state []byte
}

// Fold visits the path as it stands in the end, up to the open instant, and gives the ledger. It leaves checkpoints, which
// make a view's ledger quick to find, and calls pause at each. It is called once, while no view is being read.
func (m *Memory) Fold(ctx context.Context, visit func(*surplus.Stretch), pause func(*surplus.Ledger)) (*surplus.Ledger, error) {
	ledger, unsaved := &surplus.Ledger{}, 0
	ledger.Reinsure(m.Programme)
	var stretch surplus.Stretch
	var saveErr error
	err := m.Final().Steps(ctx, 0, event.Forever, func(step *surplus.Step) {
		if unsaved++; unsaved > checkpointSteps && step.At() > ledger.Clock {
			state, err := json.Marshal(ledger)
			m.checkpoints, unsaved, saveErr = append(m.checkpoints, checkpoint{ledger.Clock, state}), 0, cmp.Or(saveErr, err)
			pause(ledger)
		}
		var moved bool
		if stretch, moved = ledger.Apply(step); moved {
			visit(&stretch)
		}
	})
	return ledger, cmp.Or(err, saveErr)
}

// Ledger gives the balances at the view's clock.
func (v MemoryView) Ledger() (*surplus.Ledger, error) {
	return v.ledgerAt(context.Background(), v.Known)
}

// LedgerAt implements View.
func (v MemoryView) LedgerAt(ctx context.Context, at event.Instant) (*surplus.Ledger, error) {
	return v.ledgerAt(ctx, Known{at, v.Known.Voids})
}

// ledgerAt gives the balances of what is known. What it observed of the path is not to be read.
func (m *Memory) ledgerAt(ctx context.Context, k Known) (*surplus.Ledger, error) {
	if m.Programme != nil {
		return m.netLedgerAt(ctx, k)
	}
	ledger, err := m.savedBy(k.Events)
	if err != nil {
		return nil, err
	}
	m.fold(ledger, m.entries[m.after(ledger.Clock):m.after(k.Events)], k.Hindsight())

	// The checkpoints lack the events whose voids are still to come. Those are folded apart,
	// as going back to the earliest for each assessment could take the whole log each time.
	var voidedLater, rates []entry
	for _, later := range m.voids[m.voidsAfter(k.Voids):] {
		if later.target < 0 {
			continue
		}
		switch e := m.outline(later.target); {
		case e.Time > k.Events:
		case e.Type == event.PremiumRate:
			rates = m.rates
		default:
			voidedLater = appendEntries(voidedLater, later.target, &e)
		}
	}
	voidedLater = append(voidedLater, rates...)
	slices.SortFunc(voidedLater, compareEntries)
	var with, without surplus.Ledger
	m.fold(&with, voidedLater, k)
	m.fold(&without, voidedLater, k.Hindsight())
	ledger.Amend(&with, &without)
	return ledger, nil
}

// fold applies those of some entries that are known, and a tick at the end.
func (m *Memory) fold(ledger *surplus.Ledger, entries []entry, k Known) {
	for _, e := range entries {
		if m.sees(k, e) {
			ledger.Apply(new(m.step(e)))
		}
	}
	ledger.Apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: k.Events}})
}

// savedBy gives the last checkpoint's ledger up to an instant, or else an empty one.
func (m *Memory) savedBy(at event.Instant) (*surplus.Ledger, error) {
	ledger := &surplus.Ledger{}
	if i := sort.Search(len(m.checkpoints), func(i int) bool { return m.checkpoints[i].at > at }) - 1; i >= 0 {
		return ledger, json.Unmarshal(m.checkpoints[i].state, ledger)
	}
	ledger.Reinsure(m.Programme)
	return ledger, nil
}

// netLedgerAt goes back before the earliest event whose void is still to come, as what a treaty pays of one claim depends on the others.
func (m *Memory) netLedgerAt(ctx context.Context, k Known) (*surplus.Ledger, error) {
	sound := k.Events
	for _, later := range m.voids[m.voidsAfter(k.Voids):] {
		if later.target >= 0 {
			sound = min(sound, m.outline(later.target).Time-1)
		}
	}
	ledger, err := m.savedBy(sound)
	if err != nil {
		return nil, err
	}
	err = m.View(k).Steps(ctx, ledger.Clock, k.Events, func(step *surplus.Step) { ledger.Apply(step) })
	m.fold(ledger, nil, k)
	return ledger, err
}
