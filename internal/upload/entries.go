package upload

import (
	"context"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// An id can be used once, so a row whose id is spent gets that id with this mark and a version of the log.
const reissued = "~upload-"

// Prefixes of the ids of the events that are no row's.
const (
	voidPrefix       = "void"
	differencePrefix = "difference"
)

// formerID takes the last mark off an id. A file may hold marked ones itself, as an exported log does.
func formerID(id string) string {
	if at := strings.LastIndex(id, reissued); at > 0 {
		return id[:at]
	}
	return id
}

// baseID takes every mark off.
func baseID(id string) string {
	base, _, _ := strings.Cut(id, reissued)
	return base
}

func isDifference(id string) bool { return baseID(id) == differencePrefix }

// entries are the events that a revision adds to a log, with their effect on the surplus.
type entries struct {
	revision *postgres.Revision
	events   event.Packed

	// spent holds hashes of the ids that are stored or voided. A chance match only reissues an id that was free.
	spent map[uint64]struct{}
	seed  maphash.Seed
	// voidedBy holds the upload, or else 0, that voided each id. Of several, one that is 0 stands.
	voidedBy map[string]int64

	clock     event.Instant
	rates     []event.Event   // those that stood before
	voidedSum decimal.Decimal // what the claims and capital that are voided here had moved
	voided    event.Packed    // the premiums and rates, whose effect waits for the clock
	serial    int
}

func newEntries(r *postgres.Revision) *entries {
	return &entries{revision: r, spent: map[uint64]struct{}{}, seed: maphash.MakeSeed(), voidedBy: map[string]int64{}}
}

// read goes through the log, and visits each event but the voids.
func (n *entries) read(ctx context.Context, visit func(e *event.Event, origin postgres.Origin, stands bool)) error {
	return n.revision.Events(ctx, func(e *event.Event, origin postgres.Origin) {
		n.spend(e.ID)
		if e.Type == event.Void {
			if _, again := n.voidedBy[e.Ref]; !again || origin.MadeBy == 0 {
				n.voidedBy[e.Ref] = origin.MadeBy
			}
			n.spend(e.Ref)
			return
		}
		_, voided := n.voidedBy[e.ID]
		if !voided {
			if n.clock = max(n.clock, e.Time); e.Type == event.PremiumRate {
				n.rates = append(n.rates, *e)
			}
		}
		visit(e, origin, !voided)
	})
}

// spend reports whether an id was free.
func (n *entries) spend(id string) bool {
	before := len(n.spent)
	n.spent[maphash.String(n.seed, id)] = struct{}{}
	return len(n.spent) > before
}

func (n *entries) reissue(base string) string {
	n.serial++
	mark := reissued + strconv.FormatInt(n.revision.Version, 10) + "-" + strconv.Itoa(n.serial)
	return strings.ToValidUTF8(base[:min(len(base), event.MaxTextBytes-len(mark))], "") + mark
}

// add enters an event under its own id if that is free, and gives the id that it got.
func (n *entries) add(e event.Event) string {
	for base := e.ID; !n.spend(e.ID); {
		e.ID = n.reissue(base)
	}
	n.events.Add(&e)
	n.clock = max(n.clock, e.Time)
	return e.ID
}

// addAgain enters an event that was stored and is voided.
func (n *entries) addAgain(e event.Event) string {
	e.ID = n.reissue(formerID(e.ID))
	return n.add(e)
}

// void has no time, so a backtest, like the live ledger, takes the event as never sent.
func (n *entries) void(e *event.Event) {
	if e.Type == event.Premium || e.Type == event.PremiumRate {
		n.voided.Add(e)
	} else {
		n.voidedSum = n.voidedSum.Add(n.moved(e))
	}
	n.add(event.Event{Portfolio: e.Portfolio, ID: n.reissue(voidPrefix), Type: event.Void, Ref: e.ID})
}

// surplusChange is the surplus with the entries less that without, both at the later of their clocks.
func (n *entries) surplusChange() decimal.Decimal {
	change, rates := n.voidedSum.Neg(), slices.Clone(n.rates)
	for i := range n.voided.Len() {
		e := n.voided.At(i)
		if change = change.Sub(n.moved(&e)); e.Type == event.PremiumRate {
			rates = append(rates, event.Event{Type: event.Void, Ref: e.ID})
		}
	}
	for i := range n.events.Len() {
		e := n.events.At(i)
		if change = change.Add(n.moved(&e)); e.Type == event.PremiumRate {
			rates = append(rates, e)
		}
	}
	return change.Add(n.flowed(rates)).Sub(n.flowed(n.rates)).Round(max(flowDecimals, -change.Exponent()))
}

// flowDecimals are those to which the ledger shows premium that flows.
const flowDecimals = 9

// moved is what an event other than a rate has added to the surplus by the clock.
func (n *entries) moved(e *event.Event) decimal.Decimal {
	switch {
	case e.Type == event.Claim:
		return e.Amount.Neg()
	case e.Spreads() && e.Until > n.clock:
		return e.Amount.Mul(decimal.NewFromInt(int64(n.clock-e.Time))).DivRound(decimal.NewFromInt(int64(e.Until-e.Time)), flowDecimals)
	case e.Type == event.Premium || e.Type == event.Capital:
		return e.Amount
	}
	return decimal.Zero
}

// flowed is the premium that rates have earned by the clock.
func (n *entries) flowed(rates []event.Event) decimal.Decimal {
	var ledger surplus.Ledger
	for _, step := range surplus.Steps(append(slices.Clip(rates), event.Event{Type: event.Tick, Time: n.clock})) {
		ledger.Apply(&step)
	}
	return ledger.Surplus()
}
