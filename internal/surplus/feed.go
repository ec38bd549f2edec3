package surplus

import (
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A Feed restates a member's path as movements, which are events for its group's ledger: one for each jump, and a
// spread premium for what flowed between two instants. They add up to the member's surplus to the last digit, and stop
// at its clock. So a group needs to know nothing of its members' premium rates or reinsurance.
type Feed struct {
	Member string
	// Movements name no portfolio, and have distinct ids.
	Movements event.Packed
}

// Apply is the ledger's Apply, and notes what moved. A nil feed notes nothing.
func (f *Feed) Apply(l *Ledger, step *Step) (settled Stretch, moved bool) {
	if f == nil {
		return l.Apply(step)
	}
	from, at, before := l.Clock, step.At(), l.Surplus()
	change := func() decimal.Decimal {
		was := before
		before = l.Surplus()
		return before.Sub(was)
	}
	if from != 0 && at > from {
		settled, moved = l.Apply(&Step{Event: event.Event{Type: event.Tick, Time: at}})
		if flow := change(); !flow.IsZero() {
			f.Movements.Add(&event.Event{ID: f.Member + " to " + strconv.FormatInt(int64(at), 10), Type: event.Premium, Time: from, Until: at, Amount: flow})
		}
	}
	l.Apply(step)
	jump := event.Event{ID: f.Member + "/" + step.ID, Type: step.Type, Time: at, Amount: change()}
	if step.Ends {
		jump.ID = f.Member + " ends " + step.ID
	}
	switch {
	case step.Type == event.Claim:
		if jump.Amount = jump.Amount.Neg(); step.Ref != "" {
			jump.Ref = f.Member + "/" + step.Ref
		}
	case step.Type == event.Capital:
	case !jump.Amount.IsZero():
		jump.Type = event.Premium
	case at > from:
		jump.Type = event.Tick
	default:
		return settled, moved
	}
	f.Movements.Add(&jump)
	return settled, moved
}
