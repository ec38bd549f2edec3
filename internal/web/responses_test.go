package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/worker"
)

const deskSettings = `
defaults: {law: exponential, horizons: [1y]}
rules:
  - {name: low, measure: surplus, below: 50, severity: %s}
  - {name: insolvent, measure: surplus, below: 0, severity: warning}
receivers: [{webhook: %q}]
`

// desk is a rig with a webhook, whose portfolio "fire" has been told that it is low.
type desk struct {
	*rig
	hook    string
	notices chan notice.Notice
	moves   int
}

func newDesk(t *testing.T) *desk {
	d := &desk{notices: make(chan notice.Notice, 100)}
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var n notice.Notice
		if assert.NoError(t, json.NewDecoder(r.Body).Decode(&n)) && !strings.HasPrefix(n.Rule, "watchdog.") {
			d.notices <- n
		}
	}))
	t.Cleanup(hook.Close)
	d.hook, d.rig = hook.URL, newRig(t, fmt.Sprintf(deskSettings, "warning", hook.URL))
	d.move("fire", 40)
	d.hears("fire low warning firing")
	return d
}

// move changes a portfolio's capital, and waits for its ledger.
func (d *desk) move(name string, amount int) {
	d.moves++
	at := time.Now().Add(-time.Hour).Add(time.Duration(d.moves) * time.Minute).Truncate(time.Second)
	sent := d.post("?portfolio="+name, fmt.Sprintf(`{"id":"%d","type":"capital","time":%q,"amount":%d}`, d.moves, at.Format(time.RFC3339), amount))
	require.Equal(d.t, http.StatusOK, sent.Code, sent.Body.String())
	d.await(name, func(p *postgres.Portfolio) bool { return p.Clock.Time().Equal(at) })
}

// hears checks the next notice. A portfolio's notices come in order, so that shows any that should have been held back.
func (d *desk) hears(want string) {
	d.t.Helper()
	select {
	case n := <-d.notices:
		require.Equal(d.t, want, fmt.Sprint(n.Portfolio, " ", n.Rule, " ", n.Severity, " ", n.State))
	case <-time.After(30 * time.Second):
		require.Fail(d.t, "no notice came", want)
	}
}

func (d *desk) low() handledAlert {
	for _, a := range get[struct{ Alerts []handledAlert }](d.rig, "alerts?portfolio=fire").Alerts {
		if a.Rule == "low" {
			return a
		}
	}
	require.Fail(d.t, "fire has no such alert")
	return handledAlert{}
}

func (d *desk) act(id int64, action, body string) *httptest.ResponseRecorder {
	return d.do(http.MethodPost, fmt.Sprintf("/api/v1/alerts/%d/%s", id, action), strings.NewReader(body), "Content-Type", "application/json")
}

func (d *desk) silence(length time.Duration) {
	body := fmt.Sprintf(`{"until":%q}`, time.Now().Add(length).Format(time.RFC3339Nano))
	decoded[postgres.Handling](d.t, d.act(d.low().ID, "silence", body), http.StatusOK)
}

func TestASilenceHoldsBackOnlyItsOwnAlert(t *testing.T) {
	d := newDesk(t)
	d.silence(time.Hour)
	d.move("fire", 20)
	d.hears("fire low warning resolved") // They were told that it fired.
	d.move("fire", -20)
	d.move("fire", 20)
	d.move("fire", -20)
	d.move("fire", -50)
	d.hears("fire insolvent warning firing")
	d.move("marine", 40)
	d.hears("marine low warning firing")
	d.move("marine", 20)
	d.hears("marine low warning resolved")
	held := d.low()
	assert.NotNil(t, held.SilencedUntil)
	assert.NotNil(t, held.Explanation)
	assert.False(t, held.History)

	d.silence(time.Second)
	d.hears("fire low warning firing")
	assert.Nil(t, d.low().SilencedUntil)
	d.silence(time.Hour)
	assert.Nil(t, decoded[postgres.Handling](t, d.act(held.ID, "unsilence", ""), http.StatusOK).SilencedUntil)
	d.hears("fire low warning firing")

	d.silence(time.Hour)
	assert.True(t, decoded[postgres.Handling](t, d.act(held.ID, "acknowledge", `{"comment":"Seen"}`), http.StatusOK).Acknowledged)
	require.NoError(t, d.Store.PublishSettings(t.Context(), fmt.Appendf(nil, deskSettings, "critical", d.hook)))
	d.hears("fire low warning resolved")
	d.hears("fire low critical firing")
	worse := d.low()
	assert.Nil(t, worse.SilencedUntil)
	assert.False(t, worse.Acknowledged)
	assert.Len(t, worse.Responses, 5)
}

func TestResponsesAreCheckedAndOutlastAReplay(t *testing.T) {
	_, operations := documented(t)
	d := newDesk(t)
	id := d.low().ID
	tomorrow := time.Now().AddDate(0, 0, 2).Format(time.DateOnly)
	for _, bad := range [][3]string{
		{"acknowledge", `{"comment":" "}`, "comment"},
		{"acknowledge", `{"comment":"a\u0000"}`, "comment"},
		{"acknowledge", `{"comment":"` + strings.Repeat("é", maxComment+1) + `"}`, "comment"},
		{"acknowledge", `{"comment":"a","until":"` + tomorrow + `"}`, "until"},
		{"silence", `{}`, "until"},
		{"silence", `{"until":"soon"}`, "until"},
		{"silence", `{"until":"2020-01-01"}`, "until"},
		{"silence", `{"until":"` + time.Now().AddDate(2, 0, 0).Format(time.DateOnly) + `"}`, "until"},
	} {
		assert.Equal(t, bad[2], decoded[problem](t, d.act(id, bad[0], bad[1]), http.StatusBadRequest).Field, bad[1])
	}
	assert.Equal(t, http.StatusNotFound, d.act(1, "acknowledge", `{"comment":"a"}`).Code)
	assert.Equal(t, http.StatusNotFound, d.act(id, "unsilence", "").Code)
	assert.Empty(t, d.low().Responses)

	const comment = `<b>Ann's</b> "on it"`
	for action, body := range map[string]string{"acknowledge": fmt.Sprintf(`{"comment":%q}`, comment), "silence": `{"until":"` + tomorrow + `"}`} {
		response := d.act(id, action, body)
		require.Equal(t, http.StatusOK, response.Code, response.Body.String())
		answersAsDocumented(t, operations["POST /api/v1/alerts/{id}/"+action], response, action)
	}
	answersAsDocumented(t, operations["GET /api/v1/alerts"], d.do(http.MethodGet, "/api/v1/alerts", nil), "alerts")
	before := d.low()
	assert.True(t, before.Acknowledged)
	assert.Equal(t, tomorrow, before.SilencedUntil.Format(time.DateOnly))
	assert.ElementsMatch(t, []string{"", comment}, []string{before.Responses[0].Comment, before.Responses[1].Comment})

	// An alert whose row was lost comes back under another id.
	conn, err := pgx.Connect(t.Context(), d.database)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	var generation int64
	require.NoError(t, conn.QueryRow(t.Context(), `WITH lost AS (DELETE FROM alerts) SELECT generation FROM settings`).Scan(&generation))
	require.NoError(t, worker.RebuildLedger(t.Context(), d.Store, generation, "fire", new(d.Settings().For("fire"))))
	rebuilt := d.low()
	assert.NotEqual(t, id, rebuilt.ID)
	assert.Equal(t, before.Handling, rebuilt.Handling)
	id = rebuilt.ID

	d.Access.ReadToken.Value, d.Access.WriteToken.Value = "the-read-token", "the-write-token"
	for _, action := range []string{"acknowledge", "silence", "unsilence"} {
		path := fmt.Sprintf("/api/v1/alerts/%d/%s", id, action)
		assert.Equal(t, http.StatusForbidden, d.do(http.MethodPost, path, nil, "Authorization", "Bearer the-read-token").Code, action)
	}
	lifted := d.do(http.MethodPost, fmt.Sprintf("/api/v1/alerts/%d/unsilence", id), nil, "Authorization", "Bearer the-write-token", "Content-Type", "application/json")
	assert.Equal(t, http.StatusOK, lifted.Code)
}
