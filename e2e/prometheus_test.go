package e2e

import (
	"bytes"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/demo"
)

const (
	prometheusConfig = "../deploy/prometheus.yml"
	prometheusRules  = "../deploy/prometheus-rules.yml"
)

func promtool(t *testing.T, input []byte, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "promtool", args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.CombinedOutput()
	assert.NoError(t, err, "promtool %v, which scripts/install-test-programs installs:\n%s", args, output)
}

func TestPromtoolAcceptsTheExamples(t *testing.T) {
	t.Parallel()
	promtool(t, nil, "check", "config", prometheusConfig)
	promtool(t, nil, "check", "rules", prometheusRules)
	promtool(t, nil, "test", "rules", "../deploy/prometheus-rules-test.yml")
}

// startPrometheus runs the example configuration on loopback, aimed at a monitor and with shorter intervals.
func startPrometheus(t *testing.T, monitor *process) *process {
	t.Helper()
	example, err := os.ReadFile(prometheusConfig)
	require.NoError(t, err)
	rules, err := filepath.Abs(prometheusRules)
	require.NoError(t, err)
	const target = `targets: ["127.0.0.1:8080"]`
	require.Contains(t, string(example), target)
	require.Equal(t, 1, strings.Count(string(example), "targets:"), "the test must reach nothing but its own monitor")
	config := strings.NewReplacer(
		target, `targets: ["`+strings.TrimPrefix(monitor.url, "http://")+`"]`, "15s", "1s", "prometheus-rules.yml", strconv.Quote(rules),
	).Replace(string(example))

	p := &process{t: t, exited: make(chan struct{}), cmd: exec.Command("prometheus",
		"--config.file="+file(t, "prometheus.yml", config), "--storage.tsdb.path="+t.TempDir(), "--web.listen-address=127.0.0.1:0")}
	p.cmd.Stdout, p.cmd.Stderr = p, p
	require.NoError(t, p.cmd.Start(), "scripts/install-test-programs installs Prometheus")
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		if p.stop(); t.Failed() {
			t.Logf("prometheus:\n%s", p)
		}
	})
	p.url = "http://" + p.await(`msg="Listening on".* address=(127\.0\.0\.1:\d+)\s`)
	return p
}

// sample waits until a query has one result, and gives its value.
func sample(prometheus *process, query string) float64 {
	prometheus.t.Helper()
	type answer struct {
		Data struct{ Result []struct{ Value [2]any } }
	}
	got := until(prometheus, "/api/v1/query?query="+url.QueryEscape(query), func(a *answer) bool { return len(a.Data.Result) == 1 })
	text, _ := got.Data.Result[0].Value[1].(string)
	value, err := strconv.ParseFloat(text, 64)
	require.NoError(prometheus.t, err)
	return value
}

func TestPrometheusScrapesAMonitorThatIsFedOverHTTP(t *testing.T) {
	t.Parallel()
	settings := file(t, "settings.yaml", "receivers: [{nats: desk.alerts}]\n")
	monitor := start(t, "monitor", "serve", "--data", t.TempDir(), "--config", settings)
	prometheus := startPrometheus(t, monitor)
	log, err := demo.Danish("fire")
	require.NoError(t, err)
	lines := []byte(`{"portfolio": "sunk", "id": "1", "type": "claim", "time": "2020-01-01", "amount": 5}` + "\n")
	for i := range log {
		lines = append(log[i].AppendJSON(lines), '\n')
	}
	response, err := http.Post(monitor.url+"/api/v1/events", "application/x-www-form-urlencoded", bytes.NewReader(lines))
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	require.Equal(t, http.StatusOK, response.StatusCode)
	assertDanishLedger(t, monitor.assessed("fire", len(log)))
	a := until(monitor, "/api/v1/portfolios/fire", func(p *portfolio) bool {
		_, ok := p.Assessment.Measure("interval.1", 1)
		return ok
	}).Assessment

	for metric, key := range map[string]string{
		"ruin_probability": "ruin", "ruin_probability_low": "interval.0", "ruin_probability_high": "interval.1",
		"ruin_probability_averaged": "ruin_averaged", "capital_needed": "capital_needed",
		"forecast_ruin_probability": "forecast.ruin", "forecast_capital_needed": "forecast.capital_needed",
		"forecast_premium_needed": "forecast.premium_needed", "forecast_recovery_cost": "forecast.recovery_cost",
	} {
		want, ok := a.Measure(key, 1)
		require.True(t, ok, key)
		assert.InDelta(t, want, sample(prometheus, "ruinwatch_"+metric+`{portfolio="fire",horizon="1y"}`), 0, metric)
	}
	assert.InDelta(t, *a.Forecast.SolvencyRatio, sample(prometheus, `ruinwatch_forecast_solvency_ratio{portfolio="fire"}`), 0)
	assert.InDelta(t, 1, sample(prometheus, `ALERTS{alertname="RuinwatchInsolvent",portfolio="sunk",alertstate="firing"}`), 0)
	assertDashboardFindsData(t, prometheus)

	status, scrape := monitor.fetch("/metrics")
	require.Equal(t, http.StatusOK, status)
	promtool(t, scrape, "check", "metrics")
	rules, err := os.ReadFile(prometheusRules)
	require.NoError(t, err)
	for _, name := range regexp.MustCompile(`ruinwatch_\w+`).FindAllString(string(rules), -1) {
		assert.True(t, bytes.Contains(scrape, []byte("# TYPE "+name+" ")), "a rule watches %s, which the monitor does not give", name)
	}
}
