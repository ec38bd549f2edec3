package e2e

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/demo"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

const danishFile = "../internal/demo/danish-fire.csv"

func TestDanishLossesShuffledRepeatedAndRestarted(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	monitor := start(t, "monitor", "serve", "--data", data)
	log, err := demo.Danish("fire")
	require.NoError(t, err)
	for pack := range slices.Chunk(events.Scrambled(rand.New(rand.NewPCG(1, 1)), log), 40) {
		var lines []byte
		for i := range pack {
			lines = append(pack[i].AppendJSON(lines), '\n')
		}
		publish(t, monitor.nats, "fire", string(lines))
	}
	got := monitor.assessed("fire", len(log))
	assertDanishLedger(t, got)

	model := got.Assessment.Model
	stdout, stderr, status := run(t, "monitor", "calc", "--json", "--claims", *model.Claims,
		fmt.Sprint("--rate=", *model.Rate), fmt.Sprint("--premium=", *model.Premium), fmt.Sprint("--surplus=", *model.Surplus))
	require.Zero(t, status, stderr)
	var calculated estimators.Assessment
	require.NoError(t, json.Unmarshal([]byte(stdout), &calculated))
	for _, horizon := range []float64{0.25, 1, 5} {
		for _, key := range []string{"ruin", "time_below", "recovery_cost"} {
			want, ok := calculated.Measure(key, horizon)
			require.True(t, ok, key)
			live, _ := got.Assessment.Measure(key, horizon)
			assert.InDelta(t, want, live, 0, key)
		}
	}
	assert.Equal(t, calculated.Ultimate.Ruin, got.Assessment.Ultimate.Ruin)

	alerts := monitor.alerts("portfolio=fire").Alerts
	spells := slices.DeleteFunc(slices.Clone(alerts), func(a alert.Alert) bool { return a.Rule != "insolvent" })
	require.Len(t, spells, 9)
	timeBelow := 0.0
	for _, spell := range spells {
		assert.Equal(t, alert.Resolved, spell.State)
		timeBelow += spell.Until.YearsSince(spell.Since)
	}
	assert.InDelta(t, got.Observed.TimeBelow, timeBelow, 1e-10)
	monitor.await(`alert resolved.* rule=insolvent portfolio=fire`)

	require.Zero(t, monitor.stop())
	again := start(t, "monitor", "serve", "--data", data)
	assert.Equal(t, got.Figures, again.assessed("fire", len(log)).Figures)
	assert.Equal(t, got.Assessment.Ultimate.Ruin, again.assessed("fire", len(log)).Assessment.Ultimate.Ruin)
	assert.Equal(t, alerts, again.alerts("portfolio=fire").Alerts)
}

func TestSeparateServices(t *testing.T) {
	t.Parallel()
	broker, database := testrig.NATS(t), testrig.Postgres(t)
	monitor := start(t, "monitor", "serve", "--nats", broker, "--postgres", database)
	for range 2 { // before ingest runs, and twice
		stdout, stderr, status := run(t, "ingest", "send", danishFile, "--portfolio", "fire", "--nats", broker,
			"--surplus", "150000000", "--premium", "700000000", "--start", "1980-01-01")
		require.Zero(t, status, stderr)
		assert.Contains(t, stdout, "2169 of 2169")
	}
	publish(t, broker, "mixed", "{\"id\":\"\x00\xff\"}\n"+`{"id":"a","type":"capital","time":"2020-01-01","amount":"0.1"}`+"\nnonsense")
	publish(t, broker, "bad.name", `{"id":"a","type":"tick","time":"2020-01-01"}`)
	ingest := start(t, "ingest", "serve", "--nats", broker, "--postgres", database)
	assertDanishLedger(t, monitor.assessed("fire", 2169))
	assert.Equal(t, "0.1", monitor.assessed("mixed", 1).Surplus.String())

	rejects := until(monitor, "/api/v1/rejects", func(got *struct{ Rejects []postgres.Reject }) bool { return len(got.Rejects) == 3 }).Rejects
	assert.Equal(t, []string{"bad.name", "nonsense"}, []string{rejects[0].Portfolio, rejects[1].Raw})
	assert.Contains(t, rejects[2].Reason, "UTF-8")

	first := monitor.alerts("limit=4")
	rest := monitor.alerts("cursor=" + first.Next)
	assert.Equal(t, monitor.alerts("").Alerts, append(first.Alerts, rest.Alerts...))

	for path, want := range map[string]int{
		"/healthz": 200, "/readyz": 200, "/": 200, "/api/v1/portfolios?brief=true": 200, "/api/v1/rules": 200,
		"/api/v1/portfolios/fire/path": 200, "/api/v1/portfolios/fire/series": 200, "/api/v1/portfolios/none": 404,
		"/api/v1/portfolios/%00/path": 404, "/api/v1/nothing": 404, "/api/v1/alerts?state=loud": 400, "/api/v1/portfolios/fire/path?from=x": 400,
	} {
		status, body := monitor.fetch(path)
		assert.Equal(t, want, status, "%s: %s", path, body)
	}
	_, figures := monitor.fetch("/metrics")
	assert.Contains(t, string(figures), `ruinwatch_observed_spells{portfolio="fire"} 9`)
	assert.Contains(t, string(figures), `ruinwatch_ruin_probability{horizon="1y",portfolio="fire"}`)
	status, counts := ingest.fetch("/metrics")
	assert.Equal(t, http.StatusOK, status)
	assert.Contains(t, string(counts), `ruinwatch_ingest_events_total{result="accepted"} 2170`)
	assert.Zero(t, ingest.stop())
}

func TestDemoShowsAssessmentsAndAnAlert(t *testing.T) {
	t.Parallel()
	monitor := start(t, "monitor", "demo")
	list := until(monitor, "/api/v1/portfolios", func(got *struct{ Portfolios []portfolio }) bool {
		return len(got.Portfolios) == 4 && !slices.ContainsFunc(got.Portfolios, func(p portfolio) bool {
			return p.Assessment == nil || p.Assessment.Ultimate.Ruin == nil
		})
	})
	for i, says := range []string{"Only the losses of danish-fire are real", "Real fire losses", "Simulated", "Simulated"} {
		assert.Contains(t, list.Portfolios[i].Description, says)
	}
	until(monitor, "/api/v1/portfolios/simulated-liability", func(p *portfolio) bool { return p.Assessment.Reserve != nil })
	until(monitor, "/api/v1/alerts?state=firing", func(got *alertList) bool { return len(got.Alerts) > 0 })
	assert.Zero(t, monitor.stop())
}

func TestExitStatuses(t *testing.T) {
	t.Parallel()
	for command, want := range map[string]struct {
		status int
		says   string
	}{
		"monitor --version":       {0, ""},
		"monitor nothing":         {2, "unknown command"},
		"monitor serve --nothing": {2, "unknown flag"},
		"monitor serve --config " + file(t, "bad.yaml", "\nrule: []"): {1, `bad.yaml: line 2: unknown key "rule"`},
		"ingest serve": {2, "--nats"},
		"ingest send " + file(t, "bad.csv", "date,amount\n2020-01-01,ten\n") + " --portfolio p": {1, "row 2"},
	} {
		words := strings.Fields(command)
		_, stderr, status := run(t, words[0], words[1:]...)
		assert.Equal(t, want.status, status, command)
		assert.Contains(t, stderr, want.says, command)
	}
}
