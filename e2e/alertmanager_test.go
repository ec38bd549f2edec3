package e2e

import (
	"os/exec"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/human"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func startAlertmanager(t *testing.T) *process {
	t.Helper()
	program, err := exec.LookPath("prometheus-alertmanager")
	if err != nil {
		program = "alertmanager"
	}
	p := launch(t, exec.Command(program, "--storage.path="+t.TempDir(), "--web.listen-address=127.0.0.1:0", "--cluster.listen-address=",
		"--config.file="+file(t, "alertmanager.yml", "route: {receiver: nobody}\nreceivers: [{name: nobody}]\n")))
	p.url = "http://" + p.await(`msg="Listening on".* address=(127\.0\.0\.1:\d+)\s`)
	return p
}

func TestAlertmanagerShowsAnAlertFiringAndThenResolved(t *testing.T) {
	t.Parallel()
	manager := startAlertmanager(t)
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--config", file(t, "settings.yaml",
		"rules: [{name: insolvent, measure: surplus, below: 0, severity: critical}]\nreceivers: [{alertmanager: '"+manager.url+"'}]"))
	type active []struct {
		Labels, Annotations map[string]string
		StartsAt            time.Time
		GeneratorURL        string
	}
	showing := func(count int) active {
		return *until(manager, "/api/v2/alerts", func(a *active) bool { return len(*a) == count })
	}
	begun := time.Now().Add(-time.Second)
	publish(t, monitor.nats, "fire", soundBook())
	monitor.assessed("fire", 202)
	publish(t, monitor.nats, "fire", line("big", "claim", 3, 9000))
	firing := showing(1)[0]
	assert.Equal(t, map[string]string{"alertname": "insolvent", "portfolio": "fire", "severity": "critical", "service": "ruinwatch"}, firing.Labels)
	assert.Contains(t, firing.Annotations["summary"], "the surplus went below 0")
	assert.Contains(t, firing.Annotations["description"], `"big" took 9,000 from the surplus. Add `)
	capital, err := strconv.ParseFloat(firing.Annotations["capital_needed"], 64)
	require.NoError(t, err)
	assert.Equal(t, human.RoundUp(1.0001**monitor.assessed("fire", 203).Assessment.Forecast.OneYearCapital), capital, "the figure allows for that very claim")
	assert.Equal(t, monitor.url+"/#/portfolios/fire", firing.GeneratorURL)
	assert.True(t, firing.StartsAt.After(begun), "its times are on the wall clock")

	// A dip that is found late has the same labels, and must not end the alert that still fires.
	publish(t, monitor.nats, "fire", line("late", "claim", 6, 9000)+line("back", "capital", 5, 9000))
	until(monitor, "/api/v1/alerts", func(l *alertList) bool { return len(l.Alerts) == 2 && l.Alerts[1].Explanation != nil })
	until(monitor, "/api/v1/receivers", func(l *receiverList) bool { return l.Receivers[0].Waiting == 0 })
	require.Contains(t, showing(1)[0].Annotations["description"], `"big"`)

	publish(t, monitor.nats, "fire", line("rescue", "capital", 2, 20_000))
	showing(0)
}
