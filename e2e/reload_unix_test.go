//go:build unix

package e2e

import (
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestSIGHUPReloadsOnlyAGoodFile(t *testing.T) {
	t.Parallel()
	path := file(t, "settings.yaml", "rules: []")
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--config", path)
	publish(t, monitor.nats, "fire", line("a", "capital", 1, 5))
	monitor.assessed("fire", 1)
	reload := func(text string) (checked string, status int) {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		require.NoError(t, monitor.cmd.Process.Signal(syscall.SIGHUP))
		stdout, stderr, status := run(t, "monitor", "check", path)
		return stdout + stderr, status
	}

	checked, status := reload("rules: [{name: thin, measure: surplus, below: 10}]")
	assert.Contains(t, checked, "is valid")
	assert.Zero(t, status)
	until(monitor, "/api/v1/alerts", func(l *alertList) bool { return len(l.Alerts) == 1 })

	checked, status = reload("\nrule: []")
	assert.Contains(t, checked, `line 2: unknown key "rule"`)
	assert.Equal(t, 1, status)
	monitor.await(`old ones stay in force.*line 2`)
	publish(t, monitor.nats, "fire", line("b", "capital", 0.5, 50)+line("c", "claim", 0.1, 50))
	alerts := until(monitor, "/api/v1/alerts", func(l *alertList) bool { return len(l.Alerts) == 2 }).Alerts
	assert.Equal(t, alert.Firing, alerts[0].State)
	_, scraped := monitor.fetch("/metrics")
	assert.Contains(t, string(scraped), "ruinwatch_settings_last_reload_successful 0")
}
