package verify

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/worker"
)

// refold is a fold from the start that never resumes from anything stored. Where checkpoints fall
// depends on the order in which events came, so it leaves none, and checks the stored ones where they are.
type refold struct {
	portfolio string
	rules     []alert.Rule
	ledger    surplus.Ledger
	follower  *alert.Follower
	alerts    alertSums
	low, high surplus.Point // since the last checkpoint
	// outdated tells that the ledger waits to be folded afresh. It may be of an earlier format, so only its figures are compared.
	outdated bool
}

func (f *refold) apply(step *surplus.Step) {
	stretch, moved := f.ledger.Apply(step)
	if !moved {
		return
	}
	f.follower.Follow(&stretch)
	f.alerts.add(f.follower.TakeResolved()...)
	for _, point := range stretch.Ends() {
		if f.low.Time == 0 || point.Surplus < f.low.Surplus {
			f.low = point
		}
		if f.high.Time == 0 || point.Surplus > f.high.Surplus {
			f.high = point
		}
	}
}

// compare says how a stored book differs from the fold, if it does. A checkpoint keeps its extremes beside its state.
func (f *refold) compare(state []byte, checkpoint *book.Checkpoint) string {
	stored, err := book.Open(f.portfolio, f.rules, state)
	if err != nil {
		return "it cannot be read"
	}
	low, high := stored.Extremes()
	if checkpoint != nil {
		low, high = checkpoint.Low, checkpoint.High
	}
	var wholeState string
	if !f.outdated {
		wholeState = contrast("the state", &stored.Ledger, &f.ledger)
	}
	return cmp.Or(
		contrast("the clock", stored.Ledger.Clock, f.ledger.Clock),
		contrast("the surplus", stored.Ledger.Surplus(), f.ledger.Surplus()),
		contrast("observed", stored.Ledger.Observed(), f.ledger.Observed()),
		contrast("reinsurance", stored.Ledger.Reinsurance(), f.ledger.Reinsurance()),
		wholeState,
		contrast("the open alerts", stored.Alerts(), f.follower.Found(&f.ledger)),
		contrast("the lowest point", low, f.low),
		contrast("the highest point", high, f.high))
}

// ledger compares the ledger, its checkpoints and its alerts, and gives the ledger as it should be.
func (v *verification) ledger(ctx context.Context) (*surplus.Ledger, error) {
	a := v.audit
	f := &refold{portfolio: a.Portfolio, rules: v.settings.LedgerRules(), alerts: alertSums{}}
	if a.Archived {
		f.rules = nil
	}
	sameRules := a.Ledger.Key == worker.RulesKey(f.rules, v.settings.Reinsurance)
	if !sameRules {
		if f.rules, f.outdated = nil, true; a.Ledger.Generation == a.Generation {
			v.differ(Ledger, "it was made under other rules or treaties than those in force")
		}
		v.Unchecked = append(v.Unchecked, Alerts)
		if stored, err := book.Open(a.Portfolio, nil, a.Ledger.State); err == nil {
			v.settings.Reinsurance = stored.Ledger.Programme()
		}
	}
	f.ledger.Reinsure(v.settings.Reinsurance)
	a.Net = v.settings.Reinsurance != nil
	f.follower = alert.NewFollower(a.Portfolio, f.rules, nil)

	wrong, first := 0, ""
	err := a.Walk(ctx, a.Ledger.Version, event.Forever, f.apply, func(c *book.Checkpoint) {
		if how := cmp.Or(contrast("its time", c.At, f.ledger.Clock), f.compare(c.State, c)); how != "" {
			wrong, first = wrong+1, cmp.Or(first, fmt.Sprintf("at %s: %s", c.At, how))
		}
		f.low, f.high = surplus.Point{}, surplus.Point{}
	})
	if err != nil {
		return nil, err
	}
	if how := cmp.Or(f.compare(a.Ledger.State, nil), contrast("the clock", a.Clock, f.ledger.Clock)); how != "" {
		v.differ(Ledger, "%s", how)
	}
	if wrong > 0 {
		v.differ(Checkpoints, "%d wrong, the first %s", wrong, first)
	}
	if sameRules {
		err = v.alerts(ctx, f)
	}
	return &f.ledger, err
}

func (v *verification) alerts(ctx context.Context, f *refold) error {
	f.alerts.add(f.follower.Found(&f.ledger)...)
	inForce := map[string]bool{}
	for _, rule := range f.rules {
		inForce[ruleKey(rule.Name, rule.Condition)] = true
	}
	stored := alertSums{}
	err := v.audit.LedgerAlerts(ctx, func(a *alert.Alert) {
		if a.State != alert.Resolved || inForce[ruleKey(a.Rule, a.Condition)] { // Those of a rule that is gone stay on record.
			stored.add(*a)
		}
	})
	either := maps.Clone(stored)
	maps.Copy(either, f.alerts)
	for _, rule := range slices.Sorted(maps.Keys(either)) {
		switch got, want := stored[rule], f.alerts[rule]; {
		case got.count != want.count || got.open != want.open:
			v.differ(Alerts, "rule %s has %d stored, %d of them open, but the log gives %d and %d", rule, got.count, got.open, want.count, want.open)
		case got != want:
			v.differ(Alerts, "rule %s has the right number, but not the times, values or severities that the log gives", rule)
		}
	}
	return err
}

func ruleKey(name string, condition alert.Condition) string {
	text, _ := json.Marshal(condition) // Checked settings hold finite numbers only.
	return name + " " + string(text)
}

// alertSums stands for each rule's alerts in any order, in a space that does not grow with their number.
type alertSums map[string]struct{ count, open, digest uint64 }

func (s alertSums) add(alerts ...alert.Alert) {
	for _, a := range alerts {
		digest := fnv.New64a()
		_, _ = fmt.Fprintf(digest, "%s %d %d %d %.9g %s", a.State, a.Since, a.FiredAt, a.Until, float64(a.Value), a.Severity)
		sums := s[a.Rule]
		if sums.count, sums.digest = sums.count+1, sums.digest+digest.Sum64(); a.State != alert.Resolved {
			sums.open++
		}
		s[a.Rule] = sums
	}
}
