package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// Each rule has a portfolio of its own name, and asks for more than the target does.
func TestTheCapitalThatANoticeAdvisesResolvesItsAlert(t *testing.T) {
	t.Parallel()
	rules := map[string]string{
		"forecast-ruin": "measure: forecast.ruin, horizon: 1y, above: 0.005, clear: 0.003",
		"forecast-time": "measure: forecast.time_below, horizon: 5y, above: 0.001",
		"forecast-cost": "measure: forecast.recovery_cost, horizon: 1y, above: 0.1",
		"ratio":         "measure: forecast.solvency_ratio, below: 1.2, clear: 1.5",
		"ruin":          "measure: ruin, horizon: 1y, above: 0.002, clear: 0.001",
		"averaged":      "measure: ruin_averaged, horizon: 3mo, above: 0.002",
		"time":          "measure: time_below, horizon: 1y, above: 0.0001",
		"cost":          "measure: ultimate.recovery_cost, above: 0.001",
		"surplus":       "measure: surplus, below: 100, clear: 123456",
	}
	desk := newHook(t, "")
	settings := "defaults: {law: exponential, target: 0.2}\nreceivers: [{webhook: '" + desk.URL + "'}]\nrules:\n"
	for name, rule := range rules {
		settings += fmt.Sprintf("  - {name: %s, portfolios: [%[1]s], %s}\n", name, rule)
	}
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--config", file(t, "settings.yaml", settings))
	for name := range rules {
		t.Run(name, func(t *testing.T) {
			publish(t, monitor.nats, name, strings.Replace(soundBook(), `"400.00"`, `"500000"`, 1)+line("now", "capital", 9, 0))
			before := monitor.assessed(name, 203)
			at := before.Clock
			send := func(id, amount string) {
				at++
				publish(t, monitor.nats, name, fmt.Sprintf(`{"id":%q,"type":"capital","time":%q,"amount":%q}`, id, at, amount))
			}
			send("dividend", fmt.Sprintf("%.2f", 5-event.Float(before.Surplus)))
			notices := desk.await(t, name, alert.Firing)
			n := notices[len(notices)-1]
			assert.Contains(t, n.Summary, "solvency ratio")
			assert.Contains(t, n.Remedy, "ends this alert")
			written := regexp.MustCompile(`^Add ([\d,.]+) of capital`).FindStringSubmatch(n.Remedy)
			require.NotNil(t, written, n.Remedy)
			amount, err := event.ParseAmount(strings.ReplaceAll(written[1], ",", ""))
			require.NoError(t, err)
			assert.InEpsilon(t, *n.CapitalToAdd, event.Float(amount), 1e-12)

			send("most", fmt.Sprint(0.98*event.Float(amount)))
			monitor.assessed(name, 205)
			assert.Len(t, monitor.alerts("state=firing&portfolio="+name).Alerts, 1, "the advice is not padded")
			publish(t, monitor.nats, name, `{"id":"undo","type":"void","ref":"most"}`)
			send("advised", amount.String())
			desk.await(t, name, alert.Resolved)
			monitor.assessed(name, 207)
			assert.Empty(t, monitor.alerts("state=firing&portfolio="+name).Alerts)
		})
	}
}
