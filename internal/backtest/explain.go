package backtest

import (
	"context"
	"slices"
	"sort"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// explain puts an alert that fired into the words of its notice, from the assessments made by then.
func (r *replay) explain(ctx context.Context, a *alert.Alert, assessments []*estimators.Assessment) {
	evidence := &notice.Evidence{Before: latest(assessments, a.Since-1), After: latest(assessments, a.FiredAt)}
	if a.OnPath() {
		evidence.Movements = movements(ctx, r.Final(), a.Since)
	}
	if evidence.After != nil && event.At(*evidence.After.AsOf) < a.Since { // The claim behind the alert may multiply the capital needed.
		evidence.After = nil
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
func movements(ctx context.Context, view history.View, at event.Instant) (movements []notice.Movement) {
	kinds := []event.Type{event.Capital, event.Claim, event.Premium}
	jumps := make([]struct {
		notice.Movement
		total, largest decimal.Decimal
	}, len(kinds))
	_ = view.Steps(ctx, at-1, at, func(step *surplus.Step) { // It fails only if the run is cancelled, which the run reports.
		kind := slices.Index(kinds, step.Type)
		if kind < 0 || step.Spreads() {
			return
		}
		j := &jumps[kind]
		if order := step.Amount.Abs().Cmp(j.largest); j.Count == 0 || order > 0 || order == 0 && step.ID < j.Largest {
			j.largest, j.Largest = step.Amount.Abs(), step.ID
			if step.Type == event.Claim {
				j.Claim = step.Ref
			}
		}
		j.Count, j.total = j.Count+1, j.total.Add(step.Amount)
	})
	for kind, j := range jumps {
		if j.Type, j.Change = kinds[kind], event.Float(j.total); j.Type == event.Claim {
			j.Change = -j.Change
		}
		if j.Count > 0 {
			movements = append(movements, j.Movement)
		}
	}
	return movements
}
