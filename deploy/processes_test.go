package deploy_test

import (
	"io"
	"net/http"
	"net/url"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	natstest "github.com/nats-io/nats-server/v2/test"
	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

// TestComposeCarriesAClaimToAlertmanager runs the services' own commands, variables, files and health
// checks as plain processes. Only addresses, paths and Prometheus's intervals are changed.
func TestComposeCarriesAClaimToAlertmanager(t *testing.T) {
	m, broker := composeUp(t)
	site := func(name string) string { return "http://" + m.addresses[name] }

	_, err := nats.Connect(broker)
	assert.ErrorIs(t, err, nats.ErrAuthorization)
	for _, address := range []string{site("monitor") + "/api/v1/portfolios", site("monitor") + "/metrics", site("ingest") + "/metrics"} {
		assert.Equal(t, http.StatusUnauthorized, call(t, http.MethodGet, address, "", "").status, address)
	}

	producer, err := nats.Connect(broker, nats.UserInfo("ruinwatch", passwords["NATS_PASSWORD"]))
	require.NoError(t, err)
	defer producer.Close()
	_, err = producer.Request("ruinwatch.events.fire", []byte(`{"id":"opening","type":"capital","time":"2020-01-01","amount":"100"}`), time.Minute)
	require.NoError(t, err)
	const claim = `{"portfolio":"fire","id":"loss","type":"claim","time":"2020-01-02","amount":"150"}`
	posted := call(t, http.MethodPost, site("monitor")+"/api/v1/events", passwords["WRITE_TOKEN"], claim)
	require.Equal(t, http.StatusOK, posted.status, posted.body)

	alerts := site("alertmanager") + "/api/v2/alerts?filter=portfolio=fire&filter="
	await(t, alerts+"service=ruinwatch", "the surplus went below 0")
	await(t, alerts+"alertname=RuinwatchInsolvent", `"alertname":"RuinwatchInsolvent"`)
	await(t, site("prometheus")+"/api/v1/query?query="+url.QueryEscape(`sum(up{job="ruinwatch"})`), `,"2"]`)
}

// composeUp starts every service, and gives the URL of NATS.
func composeUp(t *testing.T) (*machine, string) {
	t.Helper()
	database, err := url.Parse(testrig.Postgres(t))
	require.NoError(t, err)
	environment := passwords.Clone()
	environment["POSTGRES_PASSWORD"], _ = database.User.Password()
	project, err := loadCompose(t, environment)
	require.NoError(t, err)

	options := natsOptions(t, project)
	options.Host, options.Port, options.HTTPPort = "127.0.0.1", server.RANDOM_PORT, 0
	options.StoreDir, options.NoSigs, options.NoLog = t.TempDir(), true, true
	broker := natstest.RunServer(options)
	t.Cleanup(broker.Shutdown)

	monitor, ingest := testrig.Binaries(t)
	alertmanager, err := exec.LookPath("prometheus-alertmanager") // Debian's name
	if err != nil {
		alertmanager = "alertmanager"
	}
	m := &machine{
		t: t, project: project, ports: map[string]string{}, addresses: map[string]string{},
		programs: map[string]string{"monitor": monitor, "ingest": ingest, "prometheus": "prometheus", "alertmanager": alertmanager},
		changes: []string{
			"nats:4222", broker.Addr().String(),
			"postgres:5432/ruinwatch", database.Host + database.Path,
			"_interval: 15s", "_interval: 1s",
		},
	}
	// Each service starts after those whose addresses it needs.
	for _, service := range [][2]string{{"alertmanager", "9093"}, {"ingest", "8080"}, {"monitor", "8080"}, {"prometheus", "9090"}} {
		m.route(service[0], service[1])
		m.up(service[0])
	}
	return m, broker.ClientURL()
}

type answer struct {
	status int
	body   string
}

func call(t require.TestingT, method, address, token, body string) answer {
	request, err := http.NewRequest(method, address, strings.NewReader(body))
	require.NoError(t, err)
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return answer{response.StatusCode, string(text)}
}

// await asks until an address answers 200 with a text.
func await(t *testing.T, address, text string) {
	t.Helper()
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		got := call(t, http.MethodGet, address, "", "")
		assert.Equal(t, http.StatusOK, got.status, address)
		assert.Contains(t, got.body, text, address)
	}, time.Minute, 50*time.Millisecond)
}
