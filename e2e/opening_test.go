package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAChangedOpeningIsRejectedUntilTheFirstIsVoided(t *testing.T) {
	t.Parallel()
	monitor := start(t, "monitor", "serve", "--data", t.TempDir())
	send := func(path string, flags ...string) (stderr string) {
		_, stderr, status := run(t, "ingest", append([]string{"send", path, "--nats", monitor.nats, "--portfolio", "fire"}, flags...)...)
		require.Zero(t, status, stderr)
		return stderr
	}
	table := file(t, "claims.csv", "date,amount\n1980-12-31T06:00:00Z,10\n") // a year after the start
	send(table, "--start", "1980-01-01", "--surplus", "100", "--premium", "20")
	assert.Equal(t, "110", monitor.assessed("fire", 3).Surplus.String())

	assert.Regexp(t, `(?s)/api/v1/rejects.*void opening-capital or opening-premium-rate`, send(table, "--start", "1980-01-01", "--surplus", "200", "--premium", "30"))
	until(monitor, "/api/v1/rejects", func(page *struct{ Rejects []any }) bool { return len(page.Rejects) == 2 })

	send(file(t, "opening.jsonl", `{"id": "void-capital", "type": "void", "ref": "opening-capital"}
{"id": "void-premium-rate", "type": "void", "ref": "opening-premium-rate"}
{"id": "opening-capital-2", "type": "capital", "time": "1980-01-01", "amount": "200"}
{"id": "opening-premium-rate-2", "type": "premium_rate", "time": "1980-01-01", "amount": "30"}
`))
	assert.Equal(t, "220", monitor.assessed("fire", 7).Surplus.String())
}
