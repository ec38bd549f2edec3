package e2e

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// developing is a claim whose estimate grows for three months from its report.
type developing struct {
	loss, report time.Time
	amount       int
}

// extractAt gives a claims system's extract at a date, and its total.
func extractAt(claims []developing, at time.Time) (text string, total int) {
	text = "claim number,loss date,report date,incurred\n"
	for number, c := range claims {
		age := int(at.Sub(c.report).Hours() / 24 / 30)
		if c.report.After(at) || number%40 == 0 && age >= 2 { // Some are struck off.
			continue
		}
		amount := c.amount * (7 + min(age, 3))
		text += fmt.Sprintf("C%d,%s,%s,%d\n", number, c.loss.Format(time.DateOnly), c.report.Format(time.DateOnly), amount)
		total += amount
	}
	return text, total
}

func TestAYearOfExtractsIsTheSameLiveAndInABacktest(t *testing.T) {
	t.Parallel()
	random, opening := rand.New(rand.NewPCG(13, 1)), time.Date(2023, 1, 1, 0, 0, 0, 0, time.UTC)
	claims := make([]developing, 900)
	for i := range claims {
		loss := opening.AddDate(0, 0, random.IntN(3*365))
		claims[i] = developing{loss, loss.AddDate(0, 0, int(60*random.ExpFloat64())), 1 + int(100*random.ExpFloat64())}
	}
	data, config := t.TempDir(), file(t, "settings.yaml", "defaults: {law: exponential, horizons: [1y]}")
	monitor := start(t, "monitor", "serve", "--data", data, "--config", config)
	ingest := func(args ...string) string {
		stdout, stderr, status := run(t, "ingest", append(args, "--url", monitor.url)...)
		require.Zero(t, status, stderr)
		return stdout
	}
	var at time.Time
	var text string
	var total int
	for month := range 13 {
		at = opening.AddDate(2, month, -1)
		text, total = extractAt(claims, at)
		path := file(t, fmt.Sprintf("month-%d.csv", month), text)
		ingest("upload", path, "--portfolio", "motor", "--surplus", "500000", "--premium", "365250", "--start", "2023-01-01", "--replace", "--as-of", at.Format(time.DateOnly))
	}
	last := file(t, "last.csv", text)
	assert.Contains(t, ingest("upload", last, "--portfolio", "motor", "--replace", "--as-of", "2025-12-31"), "Nothing changed")

	exported, stderr, status := run(t, "monitor", "export", "motor", "--data", data)
	require.Zero(t, status, stderr)
	implied := 500000 + 1000*int(at.Sub(opening).Hours()/24) - total
	assert.Equal(t, strconv.Itoa(implied), monitor.assessed("motor", strings.Count(exported, "\n")).Surplus.String())
	stdout, stderr, status := run(t, "monitor", "backtest", file(t, "log.jsonl", exported), "--config", config, "--every", "1y", "--json")
	require.Zero(t, status, stderr)
	type figures struct {
		Clock, Surplus string
		Observed       map[string]any
		Assessment     struct{ Reserve map[string]any }
	}
	var backtest struct{ Portfolios []figures }
	require.NoError(t, json.Unmarshal([]byte(stdout), &backtest))
	live := until(monitor, "/api/v1/portfolios/motor", func(*figures) bool { return true })
	require.Positive(t, live.Assessment.Reserve["total"])
	assert.Equal(t, []figures{*live}, backtest.Portfolios)

	assert.Contains(t, ingest("undo", "13"), "Upload 13 is undone")
	ingest("archive", "motor")
	until(monitor, "/api/v1/portfolios", func(list *struct{ Portfolios []any }) bool { return len(list.Portfolios) == 0 })
	ingest("unarchive", "motor")
	_, stderr, status = run(t, "ingest", "send", last, "--portfolio", "other", "--nats", monitor.nats)
	require.Zero(t, status, stderr)
	assert.Contains(t, stderr, "ingest upload --replace")
}
