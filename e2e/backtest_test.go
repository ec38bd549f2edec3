package e2e

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestBacktestEndsWhereTheLiveServiceDoes(t *testing.T) {
	t.Parallel()
	config := file(t, "settings.yaml", `
defaults: {window: 2y, rate_window: 1y, horizons: [1y], above: 2, limit: 105}
rules:
  - {name: insolvent, measure: surplus, below: 0}
  - {name: thin, measure: surplus, below: 200, clear: 300, for: 7d}
`)
	random := rand.New(rand.NewPCG(6, 6))
	log := events.Random(random, "mixed", 1500) // with voids, shared refs and spread premiums
	// Capital keeps the surplus near zero, for alerts, and the book ends profitable, for intervals other than [1, 1].
	log = append(log, event.Event{Portfolio: "mixed", ID: "rate", Type: event.PremiumRate, Time: events.Start + 1090*event.Day, Amount: decimal.New(9000, 0)})
	for at := events.Start; at <= events.Start+1100*event.Day; at += 100 * event.Day {
		log = append(log, event.Event{Portfolio: "mixed", ID: "top-up-" + at.String(), Type: event.Capital, Time: at})
		var ledger surplus.Ledger
		for _, step := range surplus.Steps(log) {
			if step.At() <= at {
				ledger.Apply(&step)
			}
		}
		log[len(log)-1].Amount = decimal.New(400, 0).Sub(ledger.Surplus().Round(0))
	}
	// The last covers the reserve too.
	log[len(log)-1].Amount = log[len(log)-1].Amount.Add(decimal.New(4800, 0))
	var lines []byte
	for _, e := range events.Scrambled(random, log) {
		lines = append(e.AppendJSON(lines), '\n')
	}

	monitor := start(t, "monitor", "serve", "--data", t.TempDir(), "--config", config)
	publish(t, monitor.nats, "mixed", string(lines))
	stdout, stderr, status := run(t, "monitor", "backtest", file(t, "log.jsonl", string(lines)), "--config", config, "--every", "6mo", "--json")
	require.Zero(t, status, stderr)
	var result struct {
		Portfolios []map[string]json.RawMessage
		Alerts     []alert.Alert
	}
	require.NoError(t, json.Unmarshal([]byte(stdout), &result))
	require.Len(t, result.Portfolios, 1)

	finished := until(monitor, "/api/v1/portfolios/mixed", func(got *portfolio) bool {
		return got.Assessment != nil && got.Assessment.Events == int64(len(log)) && got.Assessment.Notes["ultimate.interval"] != estimators.NotYet
	})
	interval := finished.Assessment.Horizons[0].Interval
	require.NotNil(t, interval)
	require.Less(t, interval[0], interval[1])
	live := *until(monitor, "/api/v1/portfolios/mixed", func(*map[string]json.RawMessage) bool { return true })
	for _, key := range []string{"portfolio", "clock", "events", "surplus", "observed", "assessment", "firing", "pending"} {
		assert.JSONEq(t, string(live[key]), string(result.Portfolios[0][key]), key)
	}

	// Ingest may have taken the message in parts, and then withdrawn an alert that a later part undid.
	standing := func(alerts []alert.Alert) []alert.Alert {
		for i := range alerts {
			alerts[i].ID, alerts[i].History, alerts[i].Explanation = 0, false, nil
		}
		return slices.DeleteFunc(alerts, func(a alert.Alert) bool { return a.Withdrawn })
	}
	require.Greater(t, len(result.Alerts), 5)
	assert.ElementsMatch(t, standing(monitor.alerts("portfolio=mixed&limit=500").Alerts), standing(result.Alerts))
}
