package alert

import (
	"cmp"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// HistoryAge is how long before the clock an alert must have ended to be history when found.
const HistoryAge = 30 * event.Day

// Now is where a portfolio stands.
type Now struct {
	Clock event.Instant
	// NewsFrom is the clock that its watchers last saw, or none during a first load. What ended since is news, however long ago.
	NewsFrom event.Instant
}

func (n Now) isHistory(ended event.Instant) bool {
	return ended < n.Clock-HistoryAge && (n.NewsFrom == 0 || ended < n.NewsFrom)
}

// Change is an alert to record.
type Change struct {
	Alert
	Was     State // empty for a new alert
	Dropped bool  // a pending alert whose breach is over: forget it

	regradedAt event.Instant // set if it goes on firing with another severity
	remeasured bool          // it goes on firing under its rule's new measure, and must be explained again
}

// Notices gives the alert as each notice of this change should show it. A dip that
// was over when it was found has two, unless it is history. So has a change of severity, by which receivers route.
func (c *Change) Notices() []Alert {
	now := c.Alert
	now.Explanation = nil
	switch {
	case c.regradedAt != 0:
		closed := now
		closed.State, closed.Until, closed.Retired = Resolved, c.regradedAt, true
		return []Alert{closed, now}
	case c.remeasured:
		return []Alert{now}
	case c.Dropped || c.State == c.Was || c.State == Pending:
		return nil
	case c.State == Firing || c.Was == Firing:
		return []Alert{now}
	case c.History:
		return nil
	}
	fired := now
	fired.State, fired.Until = Firing, 0
	return []Alert{fired, now}
}

// An Observation is what is known of the figure that a condition watches.
type Observation struct {
	// Value is NaN if the figure is missing. That neither raises an alert nor ends one.
	Value float64
	// Doubted marks a figure that may be too good. It can raise an alert, and cannot end one.
	Doubted bool
	// Reason says why the figure is missing, or what a built-in rule found.
	Reason string
}

// Missing is the observation of no figure.
func Missing(reason string) Observation { return Observation{Value: math.NaN(), Reason: reason} }

// Known tells whether there is a figure.
func (o Observation) Known() bool { return !math.IsNaN(o.Value) }

// A Reading observes the figure that a condition watches.
type Reading func(c *Condition) Observation

// Judge applies rules to one set of figures, such as an assessment. It is given the
// alerts that those rules have open; one whose rule is gone is resolved.
func Judge(portfolio string, rules []Rule, open []Alert, clock event.Instant, read Reading) []Change {
	stored := byRule(open)
	var changes []Change
	for i := range rules {
		rule := &rules[i]
		key := ruleKey(rule.Name, &rule.Condition)
		if rule.Formerly != "" && len(stored[key]) == 0 {
			key = rule.formerKey()
		}
		var before, current *Alert
		if alerts := stored[key]; len(alerts) > 0 {
			before, current = &alerts[0], new(alerts[0])
			current.Since, current.FiredAt = min(current.Since, clock), min(current.FiredAt, clock) // A void can turn the clock back.
		}
		delete(stored, key)
		seen := read(&rule.Condition)
		if !seen.Known() { // Not knowing is no reason to stand down.
			if current != nil {
				changes = append(changes, update(before, *current, Now{Clock: clock})...)
			}
			continue
		}
		if current != nil && current.Measure != rule.Measure {
			current.Condition, current.Value = rule.Condition, Value(seen.Value)
		}
		if after := cmp.Or(rule.observe(portfolio, current, clock, seen)); after != nil {
			after.Withdrawn = after.State == Resolved && before.FiredAt > clock
			changes = append(changes, update(before, *after, Now{Clock: clock})...)
		} else if before != nil {
			changes = append(changes, Change{Alert: *before, Was: Pending, Dropped: true})
		}
	}
	return append(retire(stored, clock), changes...)
}

// Reconcile brings the stored alerts on some last part of the path in line with those that a
// Follower found there. An alert keeps its identity when a late event only shifts its ends.
func Reconcile(rules []Rule, stored, found []Alert, now Now) []Change {
	storedBy, foundBy := byRule(stored), byRule(found)
	var changes []Change
	for i := range rules {
		key := ruleKey(rules[i].Name, &rules[i].Condition)
		changes = append(changes, reconcileRule(storedBy[key], foundBy[key], now)...)
		delete(storedBy, key)
	}
	return append(retire(storedBy, now.Clock), changes...)
}

func reconcileRule(stored, found []Alert, now Now) []Change {
	matches := make([]*Alert, len(found))
	var changes []Change
	// The open alert chooses first, so that when two breaches merge, the one that people are watching goes on.
	// The others are matched from the latest back, each to the earliest breach that it overlaps.
	next := len(found)
	for i := len(stored) - 1; i >= 0; i-- {
		old := &stored[i]
		first, _ := slices.BinarySearchFunc(found[:next], old.Since, func(a Alert, since event.Instant) int {
			return cmp.Compare(a.end(), since)
		})
		if first < next && found[first].Since <= old.end() && (old.State == Pending || found[first].State != Pending) {
			matches[first], next = old, first
		} else {
			changes = append(changes, withdraw(*old, now.Clock))
		}
	}
	for i := range found {
		changes = append(changes, update(matches[i], found[i], now)...)
	}
	return changes
}

// update gives the change, if there is one, from an alert as stored (nil for none) to what it is now.
func update(before *Alert, after Alert, now Now) []Change {
	change := Change{Alert: after}
	change.History = after.State == Resolved && now.isHistory(after.Until)
	if before == nil {
		return []Change{change}
	}
	change.ID, change.Was = before.ID, before.State
	if before.State != Pending {
		change.History = before.History && change.History
	}
	if before.State == Firing && after.State == Firing && before.Severity != after.Severity {
		change.regradedAt = max(now.Clock, after.FiredAt)
	}
	change.remeasured = before.State == Firing && after.State == Firing && before.Measure != after.Measure
	if before.Measure == after.Measure && before.State == after.State && before.Since == after.Since && before.Until == after.Until &&
		before.FiredAt == after.FiredAt && before.Value == after.Value && before.Severity == after.Severity && before.Reason == after.Reason {
		return nil
	}
	return []Change{change}
}

// Withdraw ends open alerts that nothing is left to support.
func Withdraw(open []Alert) (changes []Change) {
	for _, a := range open {
		changes = append(changes, withdraw(a, 0))
	}
	return changes
}

func withdraw(a Alert, clock event.Instant) Change {
	change := end(a, clock)
	change.Withdrawn = true
	return change
}

// end closes an alert for some other reason than its figure's recovery.
func end(a Alert, clock event.Instant) Change {
	change := Change{Alert: a, Was: a.State, Dropped: a.State == Pending}
	if a.State == Firing {
		change.State, change.Until = Resolved, max(clock, a.FiredAt)
	}
	return change
}

// Retire ends open alerts that no rule watches.
func Retire(open []Alert, clock event.Instant) []Change { return retire(byRule(open), clock) }

// retire ends the open alerts of rules that are no longer set. It goes before other
// changes, so that the last word on an edited rule is that of its new alert.
func retire(stored map[string][]Alert, clock event.Instant) []Change {
	var changes []Change
	for _, alerts := range stored {
		for _, a := range alerts {
			if a.State != Resolved {
				change := end(a, clock)
				change.Retired = true
				changes = append(changes, change)
			}
		}
	}
	slices.SortFunc(changes, func(a, b Change) int { return cmp.Compare(a.ID, b.ID) })
	return changes
}

// byRule groups alerts by their rule's key, oldest first.
func byRule(alerts []Alert) map[string][]Alert {
	groups := map[string][]Alert{}
	for _, a := range alerts {
		key := a.key()
		groups[key] = append(groups[key], a)
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b Alert) int { return cmp.Compare(a.Since, b.Since) })
	}
	return groups
}
