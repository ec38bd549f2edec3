package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheBoardsReportIsWrittenFromARunningMonitor(t *testing.T) {
	t.Parallel()
	data, output := t.TempDir(), filepath.Join(t.TempDir(), "report.html")
	monitor := start(t, "monitor", "serve", "--data", data, "--config", file(t, "settings.yaml", "defaults: {currency: EUR}"))
	publish(t, monitor.nats, "fire", everyKind)
	monitor.assessed("fire", 8)
	assert.Contains(t, succeed(t, "monitor", "report", "fire", "--data", data), "Amounts are in EUR.")
	assert.Empty(t, succeed(t, "monitor", "report", "fire", "--data", data, "--period", "1y", "--output", output))

	_, stderr, status := run(t, "monitor", "report", "flood", "--data", data, "--output", output)
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "flood: there is no such portfolio")
	written, err := os.ReadFile(output)
	require.NoError(t, err)
	assert.Contains(t, string(written), "<h1>Solvency report: fire</h1>")
}
