package worker

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
)

const insolvent = "rules: [{name: insolvent, measure: surplus, below: 0, severity: warning}]\n"

// webhook gives the settings for a receiver, and a function that takes what it has heard since the last call.
func webhook(t *testing.T) (receivers string, heard func() []string) {
	var mutex sync.Mutex
	var lines []string
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var a alert.Alert
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&a))
		assert.Equal(t, a.Retired, strings.Contains(a.Summary, "its rule was edited or removed"))
		mutex.Lock()
		defer mutex.Unlock()
		lines = append(lines, fmt.Sprintf("%s %s retired=%t", a.Severity, a.State, a.Retired))
	}))
	t.Cleanup(server.Close)
	return fmt.Sprintf("receivers: [{webhook: %q}]", server.URL), func() (taken []string) {
		mutex.Lock()
		defer mutex.Unlock()
		taken, lines = lines, nil
		return taken
	}
}

func capitalNow(id string, amount int64) event.Event {
	return event.Event{Portfolio: "book", ID: id, Type: event.Capital, Time: event.At(time.Now()), Amount: decimal.NewFromInt(amount)}
}

func (r *rig) reload(settings string) {
	require.NoError(r.t, r.store.PublishSettings(r.t.Context(), []byte(settings)))
	_, err := r.followSettings(r.t.Context())
	require.NoError(r.t, err)
}

// pass makes one pass of each lane with a name.
func (r *rig) pass(name string) {
	for _, l := range r.lanes {
		if l.name == name {
			_, err := l.pass(r.t.Context())
			require.NoError(r.t, err)
		}
	}
}

func (r *rig) secondMonitor() *rig {
	pool, err := New(r.t.Context(), r.store, slog.New(slog.DiscardHandler), metrics.NewWorkers(prometheus.NewRegistry()), Outside{})
	require.NoError(r.t, err)
	return &rig{pool, r.t, r.url}
}

func TestEditingAFiringRuleLeavesReceiversRight(t *testing.T) {
	receivers, heard := webhook(t)
	r := newRig(t, insolvent+receivers)
	r.append(capitalNow("a", -5))
	r.assessed("book")
	require.Equal(t, []string{"warning firing retired=false"}, heard())

	critical := strings.Replace(insolvent, "warning", "critical", 1)
	r.reload(critical + receivers)
	r.work()
	assert.Equal(t, []string{"warning resolved retired=true", "critical firing retired=false"}, heard())
	assert.Len(t, r.alerts("book"), 1, "it is the same alert")
	r.append(capitalNow("b", -1))
	r.assessed("book")
	assert.Empty(t, heard())

	r.reload(strings.Replace(critical, "below: 0", "below: 1", 1) + receivers)
	r.work()
	assert.Equal(t, []string{"critical resolved retired=true", "critical firing retired=false"}, heard())

	r.append(capitalNow("c", 50))
	r.assessed("book")
	assert.Equal(t, []string{"critical resolved retired=false"}, heard())
}

func TestAMonitorBehindOnTheSettingsLeavesNoticesAlone(t *testing.T) {
	receivers, heard := webhook(t)
	r := newRig(t, "rules: []")
	behind := r.secondMonitor()
	r.append(capitalNow("a", -5))
	r.assessed("book")
	r.reload(insolvent + receivers)
	r.pass("ledger")
	behind.pass("notice")
	r.work()
	assert.Equal(t, []string{"warning firing retired=false"}, heard())
}

func TestAMonitorBehindOnTheSettingsRaisesNoBuiltInAlert(t *testing.T) {
	r := newRig(t, "defaults: {silence: 0.001s}")
	behind := r.secondMonitor()
	r.append(capitalNow("a", 5))
	r.assessed("book")
	r.reload("defaults: {silence: off}")
	r.pass("watchdog")
	behind.pass("watchdog")
	alerts := r.alerts("book")
	require.Len(t, alerts, 1)
	assert.Equal(t, alert.Resolved, alerts[0].State)
}
