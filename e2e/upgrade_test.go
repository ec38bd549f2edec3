package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
)

// The first release's database is put under its default rules: its alert on fire has the condition of one-year-ruin,
// and a copy of it stands on a book too small for a forecast. The settings do not change over the upgrade.
func TestAnOpenAlertOfADefaultRuleOutlivesTheUpgrade(t *testing.T) {
	t.Parallel()
	url, desk := release("testdata/releases/1").load(t), newHook(t, "")
	settings := "receivers: [{webhook: '" + desk.URL + "'}]\n"
	execute(t, url, `UPDATE settings SET source = $1`, []byte(settings))
	execute(t, url, `
		UPDATE alerts SET rule = 'one-year-ruin', condition = '{"measure":"ruin","horizon":1,"above":0.005,"clear":0.003}' WHERE id = 14;
		UPDATE announcements SET notice = (notice::jsonb - 'min_claims' || '{"rule":"one-year-ruin"}')::json WHERE alert = 14;
		INSERT INTO alerts (portfolio, rule, source, condition, severity, state, since, fired_at, value, history, withdrawn)
		SELECT 1, rule, source, condition, severity, state, since, fired_at, value, history, withdrawn FROM alerts WHERE id = 14`)

	monitor := start(t, "monitor", "serve", "--postgres", url, "--data", t.TempDir(), "--config", file(t, "settings.yaml", settings))
	for _, name := range []string{"table", "odd", "fire", "motor", "marine", "crop"} {
		until(monitor, "/api/v1/portfolios/"+name, func(p *portfolio) bool { return p.Assessment != nil && p.Assessment.Forecast != nil })
	}
	require.Eventually(t, func() bool { return ask[bool](t, url, `SELECT NOT EXISTS (SELECT FROM notices)`) }, patience, 20*time.Millisecond)
	desk.await(t, "one-year-ruin-high", alert.Firing)

	var got []string
	for _, a := range monitor.alerts("").Alerts {
		if a.Rule != "one-year-ruin" || a.Portfolio != "fire" && a.Portfolio != "table" {
			continue
		}
		if got = append(got, fmt.Sprintln(a.ID, a.Portfolio, a.State, a.Measure)); a.ID == 14 {
			assert.Contains(t, a.Remedy, "forecast chance of ruin within 1 year to 0.3%, and ends this alert")
		}
	}
	assert.ElementsMatch(t, []string{"14 fire firing forecast.ruin\n", "39 table firing ruin\n"}, got)
	for _, n := range desk.notices() {
		assert.NotContains(t, []int64{14, 39}, n.ID, "nothing has happened that a receiver need hear")
	}
}
