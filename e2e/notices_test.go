package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// hook is a webhook receiver that can be made to refuse.
type hook struct {
	*httptest.Server
	answer  atomic.Int32 // a status, or 0 to take the notice
	mutex   sync.Mutex
	offered []string // the id of every attempt
	taken   []notice.Notice
}

// newHook checks signatures if it is given a secret.
func newHook(t testing.TB, secret string) *hook {
	h := &hook{}
	h.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil { // The sender was killed.
			return
		}
		if secret != "" {
			verifier, _ := standardwebhooks.NewWebhook(secret)
			assert.NoError(t, verifier.Verify(body, r.Header))
		}
		var n notice.Notice
		assert.NoError(t, json.Unmarshal(body, &n))
		h.mutex.Lock()
		defer h.mutex.Unlock()
		if h.offered = append(h.offered, r.Header.Get("webhook-id")); h.answer.Load() != 0 {
			w.WriteHeader(int(h.answer.Load()))
		} else if !slices.ContainsFunc(h.taken, func(earlier notice.Notice) bool { return earlier.Key == n.Key }) {
			h.taken = append(h.taken, n)
		}
	}))
	t.Cleanup(h.Close)
	return h
}

func (h *hook) notices() []notice.Notice {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return slices.Clone(h.taken)
}

// await waits for a notice of a rule in a state, and gives all up to it.
func (h *hook) await(t testing.TB, rule string, state alert.State) (notices []notice.Notice) {
	t.Helper()
	require.Eventually(t, func() bool {
		notices = h.notices()
		notices = notices[:1+slices.IndexFunc(notices, func(n notice.Notice) bool { return n.Rule == rule && n.State == state })]
		return len(notices) > 0
	}, patience, 10*time.Millisecond, "no notice of %s %s", rule, state)
	return notices
}

// line is an event some days before now.
func line(id, kind string, daysAgo, amount float64) string {
	at := time.Now().Add(-time.Duration(daysAgo * 24 * float64(time.Hour))).UTC().Format(time.RFC3339)
	return fmt.Sprintf(`{"id":%q,"type":%q,"time":%q,"amount":"%.2f"}`+"\n", id, kind, at, amount)
}

// soundBook has 202 events: a year of claims with a mean of 10 up to ten days ago, at a loading of 30%, and a surplus of about 1,000.
func soundBook() string {
	random := rand.New(rand.NewPCG(5, 5))
	book := line("opening", "capital", 375, 400) + line("rate", "premium_rate", 375, 2600)
	for i := range 200 {
		book += line(fmt.Sprint("c", i), "claim", 10+365*random.Float64(), 10*random.ExpFloat64())
	}
	return book
}

type receiverList struct {
	Receivers []struct {
		Name string
		postgres.ReceiverHealth
	}
}

func TestNoticesArriveInOrderOverARestart(t *testing.T) {
	const secret = "whsec_dGhpcyBpcyBvbmx5IGEgdGVzdCBzZWNyZXQ="
	t.Setenv("HOOK_SECRET", secret)
	steady, flaky := newHook(t, secret), newHook(t, secret)
	flaky.answer.Store(http.StatusServiceUnavailable)
	bus := testrig.NATS(t)
	conn, err := nats.Connect(bus)
	require.NoError(t, err)
	defer conn.Close()
	subscription, err := conn.SubscribeSync("desk.alerts")
	require.NoError(t, err)
	services := []string{"serve", "--nats", bus, "--postgres", testrig.Postgres(t)}
	args := append(slices.Clone(services), "--config", file(t, "settings.yaml", fmt.Sprintf(`
url: https://risk.example/ruinwatch/
defaults: {law: exponential}
rules:
  - {name: insolvent, measure: surplus, below: 0, severity: critical}
  - {name: ruin, measure: ruin, horizon: 1y, above: 0.002, clear: 0.001}
  - {name: unsure, measure: interval.1, horizon: 1y, above: 0.002}
receivers:
  - {webhook: "%s/hunter2", secret_env: HOOK_SECRET}
  - {webhook: "%s", secret_env: HOOK_SECRET}
  - nats: desk.alerts
`, flaky.URL, steady.URL)))
	start(t, "ingest", services...)
	monitor := start(t, "monitor", args...)
	publish(t, bus, "fire", soundBook())
	surplus := *monitor.assessed("fire", 202).Assessment.Model.Surplus

	publish(t, bus, "fire", line("dividend", "capital", 9, -(surplus-20)))
	first := steady.await(t, "ruin", alert.Firing)
	ruin := first[len(first)-1]
	assert.Regexp(t, `^fire: the chance of ruin within 1 year went above 0.2%, to [\d.]+%\. The solvency ratio is [\d.]+\.$`, ruin.Summary)
	assert.Contains(t, ruin.Cause, "Mainly the surplus")
	assert.Contains(t, ruin.Remedy, "within 1 year to 0.1%")
	assert.Greater(t, *ruin.CapitalNeeded, *monitor.assessed("fire", 203).Assessment.Horizons[1].CapitalNeeded, "the rule clears below the target")
	assert.Equal(t, "https://risk.example/ruinwatch/#/portfolios/fire", ruin.URL)
	steady.await(t, "unsure", alert.Firing)

	// The dip is over within the message that brings it.
	publish(t, bus, "fire", line("<b>big</b>", "claim", 8, 50)+line("rescue", "capital", 7, 50_000))
	steady.await(t, "unsure", alert.Resolved)
	steady.await(t, "ruin", alert.Resolved)
	steady.await(t, "insolvent", alert.Resolved)
	sent := steady.notices()
	require.Len(t, sent, 6)
	dip := slices.DeleteFunc(slices.Clone(sent), func(n notice.Notice) bool { return n.Rule != "insolvent" })
	assert.Equal(t, []alert.State{alert.Firing, alert.Resolved}, []alert.State{dip[0].State, dip[1].State})
	assert.Equal(t, `The claim event "<b>big</b>" took 50 from the surplus.`, dip[0].Cause)
	assert.Equal(t, dip[1].Alert, monitor.alerts("").Alerts[0], "a notice is an alert as the API gives it")
	for _, want := range sent {
		message, err := subscription.NextMsg(patience)
		require.NoError(t, err)
		assert.Equal(t, want.Key, message.Header.Get("Nats-Msg-Id"))
	}

	dead := until(monitor, "/api/v1/receivers", func(l *receiverList) bool { return !l.Receivers[0].Healthy }).Receivers[0]
	assert.EqualValues(t, 6, dead.Waiting)
	assert.Contains(t, *dead.LastError, "503")
	_, scraped := monitor.fetch("/metrics")
	assert.Contains(t, string(scraped), fmt.Sprintf("ruinwatch_receiver_up{receiver=%q} 0", dead.Name))
	assert.NotContains(t, string(scraped)+monitor.String()+dead.Name, "hunter2")

	monitor.kill()
	flaky.answer.Store(0)
	monitor = start(t, "monitor", args...)
	until(monitor, "/api/v1/receivers", func(l *receiverList) bool { return l.Receivers[0].Healthy && l.Receivers[0].Waiting == 0 })
	assert.Equal(t, sent, flaky.notices())
	assert.Equal(t, []string{sent[0].Key, sent[0].Key}, flaky.offered[:2], "a retry keeps its id")
}

func TestALoadOfHistoryIsRecordedQuietly(t *testing.T) {
	t.Parallel()
	desk := newHook(t, "")
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--config", file(t, "settings.yaml",
		"rules: [{name: insolvent, measure: surplus, below: 0}]\nreceivers: [{webhook: '"+desk.URL+"'}]"))
	// Each of 200 dips lasts five days, and 90 days lie between two. The last is not over.
	const dips = 200
	var messages []string
	for i := range dips {
		day := float64(90*(dips-i) + 100)
		messages = append(messages, line(fmt.Sprint("c", i), "claim", day, 10), line(fmt.Sprint("k", i), "capital", day-5, 10))
	}
	messages = messages[:len(messages)-1]
	var packs []string
	for pack := range slices.Chunk(messages, 7) {
		packs = append(packs, strings.Join(pack, ""))
	}
	publish(t, monitor.nats, "old", packs...)
	monitor.assessed("old", len(messages))
	current := monitor.alerts("state=firing").Alerts[0]
	require.Eventually(t, func() bool {
		return slices.ContainsFunc(desk.notices(), func(n notice.Notice) bool { return n.ID == current.ID })
	}, patience, 10*time.Millisecond)

	told := map[int64]bool{}
	for _, n := range desk.notices() {
		told[n.ID] = true
	}
	assert.Less(t, len(told), dips/10, "a pause in the load may let one through")
	alerts := monitor.alerts("").Alerts
	assert.Len(t, alerts, dips)
	for _, a := range alerts {
		assert.Equal(t, !told[a.ID], a.History, a.Since)
	}
}

func TestBuiltInAlertsWatchTheFeed(t *testing.T) {
	t.Parallel()
	desk := newHook(t, "")
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--config", file(t, "settings.yaml",
		"defaults: {silence: 2s}\nwatchdog: {rejects: 3s}\nreceivers: [{webhook: '"+desk.URL+"'}]"))
	publish(t, monitor.nats, "fire", line("a", "capital", 1, 5)+`{"id":"b","type":"claim","time":"soon","amount":1}`)
	publish(t, monitor.nats, "no.such", "{}")
	desk.await(t, "feed-silent", alert.Firing)
	publish(t, monitor.nats, "fire", line("c", "capital", 1, 5))
	desk.await(t, "feed-silent", alert.Resolved)
	causes := map[string]string{}
	for _, n := range desk.await(t, "events-rejected", alert.Resolved) {
		if n.Rule == "events-rejected" {
			causes[n.Portfolio] = n.Cause
		}
	}
	assert.Contains(t, causes["fire"], `"soon"`)
	assert.Contains(t, causes[""], "portfolio")
}
