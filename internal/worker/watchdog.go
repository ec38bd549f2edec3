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
func (p *Pool) watch(ctx context.Context, tx *postgres.Tx, s *settings.Settings) (bool, error) {
	if err := tx.EndStalled(ctx); err != nil {
		return false, err
	}
	vitals, now, err := tx.LeaseVitals(ctx, wallTime(s.Watchdog.Rejects))
	if err != nil || vitals == nil {
		return false, err
	}
	whole := &vitals[slices.IndexFunc(vitals, func(v postgres.Vitals) bool { return v.Portfolio == "" })]
	if p.outside.Bus != nil && s.Watchdog.Lag > 0 { // Postgres cannot know of events that ingest has not taken.
		if wait, err := p.outside.Bus.OldestWait(ctx); err == nil {
			whole.Readings[alert.Lag] = float64(wait.Microseconds()) / years.Micros
		} else {
			delete(whole.Readings, alert.Lag) // The connection and /readyz report an outage of NATS.
		}
	}
	faults, err := tx.ReceiverFaults(ctx, wallTime(s.Watchdog.Receiver))
	if err != nil {
		return false, err
	}
	poolLag(vitals, whole, s.Watchdog.Lag)
	for _, v := range vitals {
		if v.Archived {
			tx.SaveAlerts(v.Log, postgres.FromWatchdog, alert.Retire(v.Open, now))
			continue
		}
		rules := s.BuiltInRules(v.Portfolio)
		read := func(c *alert.Condition) alert.Observation {
			value, known := v.Readings[c.Measure]
			if faults[s.ReceiverKey(c.Receiver)] != "" {
				value = 1
			} else if !known && c.Measure != alert.Delivery {
				return alert.Missing("it cannot be measured now")
			}
			return alert.Observation{Value: value}
		}
		breached := func(rule alert.Rule) bool { return read(&rule.Condition).Value > rule.Threshold() }
		if len(v.Open) > 0 || slices.ContainsFunc(rules, breached) {
			tx.SaveAlerts(v.Log, postgres.FromWatchdog, slices.DeleteFunc(alert.Judge(v.Portfolio, rules, v.Open, now, read), creeping(v.Open)))
		}
	}
	return false, nil
}

func wallTime(span float64) time.Duration { return time.Duration(min(span, 100) * years.Micros * 1e3) }

// manyLagging is the most portfolios that each get an alert for lagging.
const manyLagging = 10

// poolLag makes one alert of a backlog, in place of one for each portfolio in it.
func poolLag(vitals []postgres.Vitals, whole *postgres.Vitals, threshold float64) {
	lagging := slices.DeleteFunc(slices.Clone(vitals), func(v postgres.Vitals) bool { return v.Portfolio == "" || v.Readings[alert.Lag] <= threshold })
	if len(lagging) > manyLagging || slices.ContainsFunc(whole.Open, func(a alert.Alert) bool { return a.Measure == alert.Lag }) {
		for _, v := range lagging {
			whole.Readings[alert.Lag] = max(whole.Readings[alert.Lag], v.Readings[alert.Lag])
			delete(v.Readings, alert.Lag)
		}
	}
}

// creeping picks out the changes that only add a little to a value. A silence grows at every look, and is not worth a write each time.
func creeping(open []alert.Alert) func(alert.Change) bool {
	return func(c alert.Change) bool {
		return c.State == c.Was && c.Measure != alert.Rejects &&
			slices.ContainsFunc(open, func(a alert.Alert) bool { return a.ID == c.ID && c.Value < 1.05*a.Value })
	}
}
