package backtest

import (
	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// watch is one rule on one portfolio, and the record of its alerts.
type watch struct {
	portfolio string
	rules     []alert.Rule    // the one rule, as package alert takes it
	follower  *alert.Follower // for a rule on the ledger

	firings []span        // of every alert that fired
	falls   []*fall       // that followed each of those
	listed  []alert.Alert // the first of them, and the one that is open at the clock
	blind   int
}

func newWatch(portfolio string, rule alert.Rule) *watch {
	w := &watch{portfolio: portfolio, rules: []alert.Rule{rule}}
	if rule.OnPath() {
		w.follower = alert.NewFollower(portfolio, w.rules, nil)
	}
	return w
}

func firing(a *alert.Alert) span {
	if a.State == alert.Resolved {
		return span{a.FiredAt, a.Until}
	}
	return span{a.FiredAt, event.Forever}
}

// record takes the next alert, in the state that it keeps to the end.
func (w *watch) record(a *alert.Alert) {
	if a.State != alert.Pending {
		w.firings = append(w.firings, firing(a))
	}
	if len(w.listed) < MaxListed || a.State != alert.Resolved {
		w.listed = append(w.listed, *a)
	}
}

// settle records the alerts that ended before the ledger's open instant, so that the follower need not hold millions.
func (w *watch) settle(ledger *surplus.Ledger) {
	for _, a := range w.follower.Found(ledger) {
		if a.State == alert.Resolved && a.Until < ledger.Clock {
			w.record(&a)
		}
	}
	w.follower = alert.NewFollower(w.portfolio, w.rules, w.follower.Open())
}

// finish records the rest of a rule on the ledger, and marks as history what the live service would.
func (w *watch) finish(ledger *surplus.Ledger) {
	for _, a := range w.follower.Found(ledger) {
		w.record(&a)
	}
	for i, change := range alert.Reconcile(w.rules, nil, w.listed, ledger.Clock) {
		w.listed[i] = change.Alert
	}
}

// judge applies a rule that is not on the ledger to each assessment in turn.
//
// An alert with a wait fires at the assessment that finds the wait over. To date it from the
// end of the wait would credit the rule with a warning that rests on what was learnt later.
func (w *watch) judge(assessments []assessed) {
	var open []alert.Alert
	for i := range assessments {
		at := assessments[i].at
		read := func(c *alert.Condition) (float64, bool) {
			value, ok := assessments[i].figures.Watched(c.Measure, c.Horizon, c.MinClaims)
			if !ok {
				w.blind++
			}
			return value, ok
		}
		for _, change := range alert.Judge(w.portfolio, w.rules, open, at, read) {
			if change.State == alert.Firing && change.Was != alert.Firing {
				change.FiredAt = at
			}
			if open = nil; change.State == alert.Resolved {
				w.record(&change.Alert)
			} else if !change.Dropped {
				open = []alert.Alert{change.Alert}
			}
		}
	}
	for i := range open {
		w.record(&open[i])
	}
}
