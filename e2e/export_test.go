package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const everyKind = `
{"id":"k","type":"capital","time":"2025-01-01","amount":"1000.000000000000000000000000000001"}
{"id":"r","type":"premium_rate","time":"2025-01-01","amount":"3650"}
{"id":"p \"é\" \\","type":"premium","time":"2025-01-02T03:04:05.678901Z","until":"2030-01-01","amount":"77.7"}
{"id":"c1","type":"claim","time":"2025-01-03","amount":"1200","ref":"=loss"}
{"id":"c2","type":"claim","time":"2025-01-04","amount":"-200","ref":"=loss"}
{"id":"c3","type":"claim","time":"2025-01-05","amount":"9999"}
{"id":"v","type":"void","ref":"c3"}
{"id":"t","type":"tick","time":"2025-01-11"}
`

func TestAnExportIsReadBackWhole(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	monitor := start(t, "monitor", "serve", "--data", data)
	publish(t, monitor.nats, "fire", everyKind)
	original := monitor.assessed("fire", 8).Figures
	exported, stderr, status := run(t, "monitor", "export", "fire", "--data", data)
	require.Zero(t, status, stderr)
	path := file(t, "log.jsonl", exported)

	_, stderr, status = run(t, "ingest", "send", path, "--nats", monitor.nats, "--portfolio", "copy")
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "--rename")
	begun := time.Now()
	_, stderr, status = run(t, "ingest", "send", path, "--nats", monitor.nats, "--portfolio", "copy", "--rename", "--speed", "10d")
	require.Zero(t, status, stderr)
	assert.Greater(t, time.Since(begun), time.Second, "ten days of events cannot have gone any sooner")
	copied := monitor.assessed("copy", 8).Figures
	copied.Portfolio = "fire"
	assert.Equal(t, original, copied)

	_, stderr, status = run(t, "ingest", "send", path, "--nats", monitor.nats)
	require.Zero(t, status, stderr)
	backtest, stderr, status := run(t, "monitor", "backtest", path, "--json")
	require.Zero(t, status, stderr)
	assert.Contains(t, backtest, original.Surplus.String())

	monitor.stop()
	again, stderr, status := run(t, "monitor", "export", "--data", data)
	require.Zero(t, status, stderr)
	assert.Equal(t, strings.ReplaceAll(exported, `"fire"`, `"copy"`)+exported, again)
	_, stderr, status = run(t, "monitor", "export", "flood", "--data", data)
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "no such portfolio")
}
