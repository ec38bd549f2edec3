package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// watched starts a monitor with one receiver, and gives it a book with a claim of 10 each day from 300 days ago up to some days ago.
func watched(t *testing.T, settings string, toDaysAgo int) (monitor *process, desk *hook, events int) {
	desk = newHook(t, "")
	monitor = start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--data", t.TempDir(),
		"--config", file(t, "settings.yaml", settings+"\nreceivers: [{webhook: '"+desk.URL+"'}]"))
	lines := []string{line("capital", "capital", 300, 100), line("rate", "premium_rate", 300, 4000)}
	for day := 300; day >= toDaysAgo; day-- {
		lines = append(lines, line(fmt.Sprint("c", day), "claim", float64(day), 9+float64(day%3)))
	}
	publish(t, monitor.nats, "book", strings.Join(lines, ""))
	monitor.assessed("book", len(lines))
	return monitor, desk, len(lines)
}

func TestADeadFeedOfClaimsResolvesNothing(t *testing.T) {
	t.Parallel()
	monitor, desk, events := watched(t, "defaults: {law: gamma}", 200)
	publish(t, monitor.nats, "book", line("loss", "capital", 200, -400))
	desk.await(t, "one-year-ruin-high", alert.Firing)
	publish(t, monitor.nats, "book", line("later", "premium", 1, 1e6))
	assert.Contains(t, lastOf(desk.await(t, "claims-silent", alert.Firing)).Summary, "claims have stopped")
	p := monitor.assessed("book", events+2)
	assert.Contains(t, strings.Join(p.Assessment.Warnings, ""), "no claim has come")
	for _, a := range monitor.alerts("").Alerts {
		assert.NotEqual(t, alert.Resolved, a.State, a.Rule)
	}

	publish(t, monitor.nats, "book", line("again", "claim", 0.5, 10))
	for _, rule := range []string{"claims-silent", "insolvent", "one-year-ruin-high"} {
		desk.await(t, rule, alert.Resolved)
	}
}

func TestADipInsideABatchIsNewsAndABlindRuleSaysWhy(t *testing.T) {
	t.Parallel()
	monitor, desk, _ := watched(t, `defaults: {law: gamma, interest: 0.03, horizons: [1y]}
rules: [{name: insolvent, measure: surplus, below: 0}, {name: bound, measure: lundberg_bound, above: 0.5}]`, 100)
	assert.Contains(t, lastOf(desk.await(t, "rule-blind", alert.Firing)).Cause, "bound has no figure")

	quarter := []string{line("fire", "claim", 95, 1000), line("rescue", "capital", 90, 2000)}
	for day := 99; day > 0; day-- {
		quarter = append(quarter, line(fmt.Sprint("c", day), "claim", float64(day), 10))
	}
	publish(t, monitor.nats, "book", strings.Join(quarter, ""))
	desk.await(t, "insolvent", alert.Firing)
	assert.WithinDuration(t, time.Now().AddDate(0, 0, -90), lastOf(desk.await(t, "insolvent", alert.Resolved)).Until.Time(), time.Hour)
}

func lastOf(notices []notice.Notice) notice.Notice { return notices[len(notices)-1] }
