package backtest

import (
	"sort"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/notice"
)

// explain puts an alert that fired into the words of its notice, from the assessments made by then.
func (l *log) explain(a *alert.Alert, assessments []*estimators.Assessment) {
	evidence := &notice.Evidence{Before: latest(assessments, a.Since-1), After: latest(assessments, a.FiredAt)}
	if a.OnPath() {
		evidence.Movements = l.movements(a.Since)
		if evidence.After != nil && event.At(*evidence.After.AsOf) < a.Since { // The claim behind the alert may multiply the capital needed.
			evidence.After = nil
		}
	}
	if contain(func() error { a.Explanation = notice.Explain(a, evidence); return nil }) != nil {
		a.Explanation = &alert.Explanation{Summary: notice.Summary(a), Cause: "The cause could not be worked out."}
	}
}

// latest is the last assessment made up to an instant, or nil.
func latest(assessments []*estimators.Assessment, upTo event.Instant) *estimators.Assessment {
	later := sort.Search(len(assessments), func(i int) bool { return event.At(*assessments[i].AsOf) > upTo })
	if later == 0 {
		return nil
	}
	return assessments[later-1]
}

// movements are the jumps of the surplus at an instant, by type.
func (l *log) movements(at event.Instant) (movements []notice.Movement) {
	for _, kind := range []event.Type{event.Capital, event.Claim, event.Premium} {
		m := notice.Movement{Type: kind}
		var total, largest decimal.Decimal
		for _, e := range l.entries[l.after(at-1):l.after(at)] {
			if outline := l.outline(e.index()); outline.Type != kind || outline.Spreads() || !l.stands(e.index(), event.Forever) {
				continue
			}
			step := l.step(e)
			if order := step.Amount.Abs().Cmp(largest); m.Count == 0 || order > 0 || order == 0 && step.ID < m.Largest {
				largest, m.Largest = step.Amount.Abs(), step.ID
			}
			m.Count, total = m.Count+1, total.Add(step.Amount)
		}
		if m.Change = event.Float(total); kind == event.Claim {
			m.Change = -m.Change
		}
		if m.Count > 0 {
			movements = append(movements, m)
		}
	}
	return movements
}
