package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestATableOfLinesBecomesOneCompany(t *testing.T) {
	t.Parallel()
	settings := file(t, "settings.yaml", "defaults: {law: exponential, currency: DKK}\ngroups: {company: {members: [fire, motor]}}")
	monitor := start(t, "monitor", "serve", "--data", t.TempDir(), "--config", settings)
	random, rows, paid := rand.New(rand.NewPCG(1, 14)), []string{"date,amount,portfolio", "1980-12-31T06:00:00Z,0,fire"}, 0 // a year after the start
	for day := range 364 {
		amount := 1 + int(100*random.ExpFloat64())
		rows = append(rows, fmt.Sprintf("%s,%d,%s", time.Date(1980, 1, 2+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), amount, []string{"fire", "motor"}[day%2]))
		paid += amount
	}
	table, opening := file(t, "lines.csv", strings.Join(rows, "\n")), []string{"--group", "company", "--start", "1980-01-01", "--surplus", "50000", "--premium", "42000"}
	_, stderr, status := run(t, "ingest", append([]string{"send", table, "--nats", monitor.nats}, opening...)...)
	require.Zero(t, status, stderr)

	company := until(monitor, "/api/v1/portfolios/company", func(got *portfolio) bool {
		return got.Events == 367 && got.Assessment != nil && got.Assessment.Events == 367 && got.Surplus.String() == fmt.Sprint(92000-paid)
	})
	forecast := company.Assessment.Forecast
	require.Len(t, forecast.Members, 2)
	assert.InEpsilon(t, *forecast.OneYearCapital, *forecast.Members[0].Allocated+*forecast.Members[1].Allocated, 1e-9)
	assert.Positive(t, *forecast.Diversification)

	stdout, stderr, status := run(t, "monitor", append([]string{"backtest", table, "--config", settings, "--every", "1y", "--json"}, opening...)...)
	require.Zero(t, status, stderr)
	var replayed struct{ Portfolios []portfolio }
	require.NoError(t, json.Unmarshal([]byte(stdout), &replayed))
	assert.Equal(t, company.Figures, replayed.Portfolios[0].Figures)
	assert.InEpsilon(t, *forecast.OneYearCapital, *replayed.Portfolios[0].Assessment.Forecast.OneYearCapital, 1e-6)

	for _, route := range []string{"path", "claims", "reserve", "curves", "stress", "report", "path/exact", "retention?cover=100"} {
		status, body := monitor.fetch("/api/v1/portfolios/company/" + route)
		assert.Equal(t, http.StatusOK, status, "%s: %.200s", route, body)
	}
	answer, err := http.Post(monitor.url+"/api/v1/portfolios/company/what-if", "application/json", strings.NewReader(`{"layer": ["100xs200"]}`))
	require.NoError(t, err)
	defer func() { _ = answer.Body.Close() }()
	whatIf, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	assert.Contains(t, string(whatIf), "capital_saved")
	_, metrics := monitor.fetch("/metrics")
	assert.Contains(t, string(metrics), `portfolio="company"`)
}
