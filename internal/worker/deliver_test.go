package worker

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// desks are two webhooks. The one named moody answers as it is told to.
type desks struct {
	*rig
	mutex         sync.Mutex
	status, moves int
	retryAfter    string
	offers        int
	heard         map[string][]string
}

func newDesks(t *testing.T, more string) *desks {
	d := &desks{heard: map[string][]string{}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var n notice.Notice
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&n))
		d.mutex.Lock()
		defer d.mutex.Unlock()
		if r.URL.Path == "/moody" && d.status != 0 {
			d.offers++
			w.Header().Set("Retry-After", d.retryAfter)
			w.WriteHeader(d.status)
			return
		}
		d.heard[r.URL.Path] = append(d.heard[r.URL.Path], fmt.Sprint(n.Rule, " ", n.State))
	}))
	t.Cleanup(server.Close)
	d.rig = newRig(t, fmt.Sprintf(`
rules: [{name: low, measure: surplus, below: 0}]
receivers: [{webhook: "%s/moody", name: moody}, {webhook: "%[1]s/steady"}]
%s`, server.URL, more))
	return d
}

// move adds capital while the moody desk answers with a status, or with 0 takes all.
func (d *desks) move(amount int64, status int) {
	d.mutex.Lock()
	d.status = status
	d.mutex.Unlock()
	d.moves++
	d.append(event.Event{Portfolio: "book", ID: fmt.Sprint(d.moves), Type: event.Capital, Time: event.At(time.Now()), Amount: decimal.NewFromInt(amount)})
	d.assessed("book")
	d.work() // The watchdog reports no work, so its notices need a pass of their own.
	d.work()
}

func (d *desks) resend() postgres.ReceiverHealth {
	_, err := d.store.Resend(d.t.Context(), []string{"name:moody"})
	require.NoError(d.t, err)
	d.move(1, 0)
	health, err := d.store.ReceiverHealth(d.t.Context(), "name:moody")
	require.NoError(d.t, err)
	return health
}

func TestARefusedNoticeIsSetAsideAndSentAgain(t *testing.T) {
	d := newDesks(t, "")
	d.move(-100, http.StatusUnprocessableEntity)
	d.move(200, 0)
	assert.Equal(t, []string{"low resolved"}, d.heard["/moody"])
	refusals, err := d.store.Refusals(t.Context(), "name:moody")
	require.NoError(t, err)
	require.Len(t, refusals, 1)
	assert.Contains(t, refusals[0].Answer, "422")

	assert.True(t, d.resend().Healthy)
	assert.Equal(t, []string{"low resolved", "low firing", "low resolved"}, d.heard["/moody"])
	assert.Equal(t, []string{"low firing", "receiver-failing firing", "low resolved", "receiver-failing resolved"}, d.heard["/steady"])
}

func TestARefusedAllClearIsNotSentOnceItIsFalse(t *testing.T) {
	d := newDesks(t, "")
	d.move(-100, 0)
	d.move(200, http.StatusBadRequest)
	d.move(-200, 0)
	assert.True(t, d.resend().Healthy)
	assert.Equal(t, []string{"low firing", "low firing"}, d.heard["/moody"])
}

func TestAReceiverIsLeftAloneWhenItAsks(t *testing.T) {
	for _, c := range []struct {
		status          int
		after, watchdog string
	}{{429, "600", "0.001s"}, {503, time.Now().Add(time.Hour).UTC().Format(http.TimeFormat), "0.001s"}, {410, "", "1h"}} {
		d := newDesks(t, "watchdog: {receiver: "+c.watchdog+"}")
		d.retryAfter = c.after
		d.move(-100, c.status)
		time.Sleep(firstRetry)
		d.move(200, c.status)
		assert.Equal(t, 1, d.offers, c)
		assert.Contains(t, d.heard["/steady"], "receiver-failing firing", c)
		assert.True(t, d.resend().Healthy, c)
		assert.Equal(t, []string{"low firing", "low resolved"}, d.heard["/moody"], c)
	}
}

func TestNoticesWaitForAReceiverThatHasLeftTheSettings(t *testing.T) {
	d := newDesks(t, "")
	d.work()
	whole := d.Settings().Source
	require.NoError(t, d.store.PublishSettings(t.Context(), []byte("rules: [{name: low, measure: surplus, below: 0}]")))
	d.move(-100, 0)
	assert.Empty(t, d.heard)
	require.NoError(t, d.store.PublishSettings(t.Context(), whole))
	d.work()
	assert.Equal(t, []string{"low firing"}, d.heard["/moody"])
}

func TestMatchRoutesAndAResolutionFollowsItsFiring(t *testing.T) {
	d := newDesks(t, "")
	whole := string(d.Settings().Source)
	match := func(match string) {
		require.NoError(t, d.store.PublishSettings(t.Context(), []byte(strings.Replace(whole, "name: moody", "name: moody, match: "+match, 1))))
	}
	for _, other := range []string{"{severity: [critical]}", "{severity: warning, portfolios: [motor]}"} {
		match(other)
		d.move(-100, 0)
		d.move(100, 0)
	}
	assert.Empty(t, d.heard["/moody"])
	assert.Len(t, d.heard["/steady"], 4)

	match("{severity: [warning], portfolios: [book]}")
	d.move(-100, 0)
	match("{severity: [critical]}")
	d.move(200, 0)
	assert.Equal(t, []string{"low firing", "low resolved"}, d.heard["/moody"])
}

func TestAStormReachesPeopleAsADigestAfterAFailure(t *testing.T) {
	var offers atomic.Int32
	taken := make(chan string, 100)
	slack := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); offers.Add(1) == 1 {
			w.WriteHeader(http.StatusTooManyRequests)
		} else {
			taken <- string(body)
		}
	}))
	defer slack.Close()
	t.Setenv("SLACK_URL", slack.URL)
	var rules string
	for i := range 30 {
		rules += fmt.Sprintf("{name: low-%d, measure: surplus, below: %[1]d},", i)
	}
	r := newRig(t, "rules: ["+rules+"]\nreceivers: [{slack_env: SLACK_URL}]")
	r.append(event.Event{Portfolio: "book", ID: "1", Type: event.Capital, Time: event.At(time.Now()), Amount: decimal.NewFromInt(-1)})
	for deadline := time.Now().Add(time.Minute); len(taken) == 0 && time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		r.work()
	}
	require.Len(t, taken, 1)
	digest := <-taken
	for i := range 30 {
		assert.Equal(t, 1, strings.Count(digest, fmt.Sprintf("Firing (warning): low-%d on book", i)), i)
	}
	health, err := r.store.ReceiverHealth(t.Context(), r.Settings().Receivers[0].Key)
	require.NoError(t, err)
	assert.True(t, health.Healthy)
	assert.Zero(t, health.Waiting)
}

func TestAlertmanagerIsRemindedOnlyOfWhatItMatchesOrWasTold(t *testing.T) {
	d := newDesks(t, "")
	require.NoError(t, d.store.PublishSettings(t.Context(), []byte(strings.Replace(string(d.Settings().Source), "name: moody", "name: moody, match: {severity: critical}", 1))))
	d.move(-100, 0)
	for i, r := range d.Settings().Receivers {
		_, err := d.store.InTx(t.Context(), 0, func(tx *postgres.Tx) error {
			job, err := tx.LeaseReceiver(t.Context(), r.Key, true)
			require.NoError(t, err)
			reminders, err := tx.Reminders(t.Context(), job, d.Settings().Receivers[0].Match.Takes)
			assert.Len(t, reminders, i, "only the second was told")
			return err
		})
		require.NoError(t, err)
	}
}
