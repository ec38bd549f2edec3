package backtest

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/judge"
)

// raiseOnLevels gives each assessment the alerts that the ledger would raise on its levels before the next, if their rules had none open.
func (r *replay) raiseOnLevels(ctx context.Context, setup *Setup, assessments []assessed, c *pool) error {
	var running sync.WaitGroup
	defer running.Wait()
	for i := range assessments {
		a, seen := &assessments[i], r.outcomes[i]
		if a.figures == nil || seen.dip.Empty() {
			continue
		}
		err := c.start(ctx, &running, func() {
			a.failure = cmp.Or(a.failure, contain(func() error {
				assessed := judge.Case{Portfolio: r.Portfolio, Experience: &a.known, Assessment: a.figures}
				rules := slices.DeleteFunc(slices.Clone(setup.Rules), func(rule alert.Rule) bool { return rule.OnPath() })
				levels := assessed.Levels(rules, seen.surplus, setup.Options.Slow())
				a.raised = levels.Raise(r.Portfolio, rules, a.figures, seen.dip)
				return nil
			}))
		})
		if err != nil {
			return err
		}
	}
	return nil
}
