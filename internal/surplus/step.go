package surplus

import (
	"cmp"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
)

// Step is an event taking effect, or a spread premium running out. The end is a
// step of its own so that a ledger need not remember every policy in force.
type Step struct {
	event.Event
	Ends bool
	// Earlier is the payments before this one under its ref. Only a ledger with a programme needs it.
	Earlier reinsurance.Claim
}

// At is when the step happens.
func (s *Step) At() event.Instant {
	if s.Ends {
		return s.Until
	}
	return s.Time
}

// Steps puts a portfolio's events, given in any order and with distinct ids, in the order
// of the fold. It leaves out voids, what they cancel, and ends that lie past the clock.
func Steps(events []event.Event) []Step {
	voided := map[string]bool{}
	for i := range events {
		if events[i].Type == event.Void {
			voided[events[i].Ref] = true
		}
	}
	var steps []Step
	var clock event.Instant
	for _, e := range events {
		if e.Type == event.Void || voided[e.ID] {
			continue
		}
		clock = max(clock, e.Time)
		steps = append(steps, Step{Event: e})
		if e.Spreads() {
			steps = append(steps, Step{Event: e, Ends: true})
		}
	}
	steps = slices.DeleteFunc(steps, func(s Step) bool { return s.At() > clock })
	slices.SortFunc(steps, func(a, b Step) int { return cmp.Compare(a.At(), b.At()) })
	claims := map[string]reinsurance.Claim{}
	for i := range steps {
		if s := &steps[i]; s.Type == event.Claim && s.Ref != "" {
			s.Earlier = claims[s.Ref]
			claims[s.Ref] = s.Earlier.With(&s.Event)
		}
	}
	return steps
}
