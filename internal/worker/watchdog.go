package worker

import (
	"context"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// watch applies the built-in rules. It never reports work, since it runs by the clock and not until done.
func watch(ctx context.Context, work *postgres.Work, s *settings.Settings) (bool, error) {
	recent := time.Duration(min(s.Watchdog.Rejects, 100) * years.Micros * 1e3)
	vitals, now, err := work.ClaimVitals(ctx, recent)
	for _, v := range vitals {
		rules := s.BuiltInRules(v.Portfolio)
		breached := func(rule alert.Rule) bool { return v.Readings[rule.Measure] > rule.Threshold() }
		if len(v.Open) > 0 || slices.ContainsFunc(rules, breached) {
			read := func(c *alert.Condition) (float64, bool) { return v.Readings[c.Measure], true }
			work.SaveAlerts(v.Log, postgres.FromWatchdog, slices.DeleteFunc(alert.Judge(v.Portfolio, rules, v.Open, now, read), creeping(v.Open)))
		}
	}
	return false, err
}

// creeping picks out the changes that only add a little to a value. A silence grows at every look, and is not worth a write each time.
func creeping(open []alert.Alert) func(alert.Change) bool {
	return func(c alert.Change) bool {
		return c.State == c.Was && c.Measure != alert.Rejects &&
			slices.ContainsFunc(open, func(a alert.Alert) bool { return a.ID == c.ID && c.Value < 1.05*a.Value })
	}
}
