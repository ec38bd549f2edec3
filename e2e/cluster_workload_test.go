//go:build unix

package e2e

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// clusterRules are on the ledger, whose alerts do not depend on when the assessments happened to be made.
const clusterRules = `
defaults: {law: exponential, horizons: [1y]}
rules:
  - {name: insolvent, measure: surplus, below: 0}
  - {name: thin, measure: surplus, below: 100, clear: 250, for: 1h}
`

// workload is messages in the order of sending.
type workload struct {
	messages []message
	ids      map[string][]string // by portfolio
}

type message struct {
	portfolio string
	lines     []byte
	due       float64 // as a share of the run
}

// newWorkload fills the last three days, so that no alert counts as history. Each surplus dips below zero
// again and again. Of the events a tenth come late, a tenth come twice, and some are voided.
func newWorkload(random *rand.Rand, portfolios, eventsEach int) *workload {
	w, first := &workload{ids: map[string][]string{}}, event.At(time.Now().Truncate(time.Hour))-3*event.Day
	for p := range portfolios {
		name, surplus := fmt.Sprint("book-", p), int64(0)
		var singles []message
		for i := range eventsEach {
			due := float64(i) / float64(eventsEach)
			e := event.Event{Portfolio: name, ID: fmt.Sprint("e", i), Time: first + event.Instant(due*float64(3*event.Day))}
			switch cents, kind := 1+random.Int64N(5000), random.IntN(100); {
			case i == 0 || surplus < -15_000:
				e.Type, e.Amount, surplus = event.Capital, decimal.New(60_000-surplus, -2), 60_000
			case kind < 3:
				e.Type, e.Ref = event.Void, fmt.Sprint("e", 1+random.IntN(i+20))
				if e.Ref == e.ID {
					e.Ref = "never-sent"
				}
			case kind < 20:
				e.Type, e.Amount, e.Until, surplus = event.Premium, decimal.New(cents, -2), e.Time+event.Day/24, surplus+cents
			default:
				e.Type, e.Amount, surplus = event.Claim, decimal.New(cents, -2), surplus-cents
			}
			w.ids[name] = append(w.ids[name], e.ID)
			line, later := append(e.AppendJSON(nil), '\n'), due+(1-due)*random.Float64()
			switch random.IntN(10) {
			case 0:
				due = later
			case 1:
				singles = append(singles, message{name, line, later})
			}
			singles = append(singles, message{name, line, due})
		}
		slices.SortStableFunc(singles, byDue)
		for pack := range slices.Chunk(singles, 2+random.IntN(6)) {
			m := message{portfolio: name, due: pack[0].due}
			for _, single := range pack {
				m.lines = append(m.lines, single.lines...)
			}
			w.messages = append(w.messages, m)
		}
	}
	slices.SortStableFunc(w.messages, byDue)
	return w
}

func byDue(a, b message) int { return cmp.Compare(a.due, b.due) }

// send spreads the messages over a time. As a producer should, it repeats each until the stream acknowledges it, and no longer.
func (w *workload) send(ctx context.Context, url string, over time.Duration) error {
	conn, err := nats.Connect(url, nats.MaxReconnects(-1), nats.ReconnectWait(100*time.Millisecond))
	if err != nil {
		return err
	}
	defer conn.Close()
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(time.Second))
	if err != nil {
		return err
	}
	started := time.Now()
	for _, m := range w.messages {
		time.Sleep(time.Until(started.Add(time.Duration(m.due * float64(over)))))
		for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
			if _, err := js.Publish(ctx, "ruinwatch.events."+m.portfolio, m.lines); err == nil {
				break
			} else if ctx.Err() != nil || time.Now().After(deadline) {
				return err
			}
		}
	}
	return nil
}

// outcome is what a monitor or a backtest made of a workload.
type outcome struct {
	Portfolios []struct {
		Portfolio, Clock, Surplus string
		Events                    int
		Observed                  map[string]any
	}
	Alerts []alert.Alert
}

// standing leaves out what depends on the order of arrival, and the alerts on the monitor's own health.
func (o *outcome) standing() (alerts []alert.Alert) {
	for _, a := range o.Alerts {
		if a.ID, a.History, a.Explanation = 0, false, nil; !a.Withdrawn && a.OnPath() {
			alerts = append(alerts, a)
		}
	}
	return alerts
}

func (o *outcome) assertSame(t *testing.T, got *outcome) {
	t.Helper()
	assert.Equal(t, o.Portfolios, got.Portfolios)
	assert.ElementsMatch(t, o.standing(), got.standing())
}

// live waits until a monitor has assessed every event.
func (w *workload) live(monitor *process) *outcome {
	for name, ids := range w.ids {
		monitor.assessed(name, len(ids))
	}
	o := until(monitor, "/api/v1/portfolios", func(*outcome) bool { return true })
	for page := monitor.alerts("withdrawn=true"); ; page = monitor.alerts("withdrawn=true&cursor=" + page.Next) {
		if o.Alerts = append(o.Alerts, page.Alerts...); page.Next == "" {
			return o
		}
	}
}

func (w *workload) backtest(t *testing.T, config string) *outcome {
	var lines []byte
	for _, m := range w.messages {
		lines = append(lines, m.lines...)
	}
	stdout, stderr, status := run(t, "monitor", "backtest", file(t, "log.jsonl", string(lines)), "--config", config, "--json")
	require.Zero(t, status, stderr)
	o := &outcome{}
	require.NoError(t, json.Unmarshal([]byte(stdout), o))
	require.Greater(t, len(o.standing()), len(w.ids), "the workload should raise alerts")
	return o
}

func column[T any](t *testing.T, url, sql string, args ...any) []T {
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	rows, _ := conn.Query(t.Context(), sql, args...)
	values, err := pgx.CollectRows(rows, pgx.RowTo[T])
	require.NoError(t, err)
	return values
}

func (c *cluster) awaitDeliveries() {
	c.awaitNone(`SELECT (SELECT count(*) FROM notices) + (SELECT count(*) FROM deliveries)`)
}

func (c *cluster) awaitNone(count string) {
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		waiting := column[int](c.t, c.postgres, count)[0]
		if waiting == 0 {
			return
		}
		require.True(c.t, time.Now().Before(deadline), "%s stays at %d", count, waiting)
	}
}

// check waits for the cluster to finish a workload that was acknowledged whole, and holds it to its promises.
func (c *cluster) check(w *workload) *outcome {
	t := c.t
	w.live(c.members[0].process)
	c.awaitDeliveries()
	got := w.live(c.members[1].process)
	for name, ids := range w.ids {
		stored := column[string](t, c.postgres, `SELECT e.id FROM events e JOIN portfolios p ON p.id = e.portfolio WHERE name = $1 ORDER BY 1`, name)
		assert.Equal(t, slices.Sorted(slices.Values(ids)), stored, "each event once")
	}
	assert.Empty(t, column[string](t, c.postgres, `SELECT reason FROM rejects`))
	w.backtest(t, c.config).assertSame(t, got)
	c.checkNotices(got.Alerts)
	stdout, stderr, status := run(t, "monitor", "verify", "--postgres", c.postgres)
	assert.Zero(t, status, stdout+stderr)
	return got
}

// checkNotices wants firing and resolved by turns, since a late event can open an alert again, up to how the alert stands now.
func (c *cluster) checkNotices(alerts []alert.Alert) {
	heard := map[int64][]alert.State{}
	for _, n := range c.desk.notices() {
		if n.OnPath() {
			heard[n.ID] = append(heard[n.ID], n.State)
		}
	}
	c.t.Logf("%d alerts, and %d notices", len(alerts), len(c.desk.notices()))
	assert.NotEmpty(c.t, heard)
	for _, a := range alerts {
		states := heard[a.ID]
		if delete(heard, a.ID); !a.OnPath() {
			continue
		}
		for i, state := range states {
			assert.Equal(c.t, []alert.State{alert.Firing, alert.Resolved}[i%2], state, "notice %d of %+v", i, a)
		}
		assert.Equal(c.t, a.State == alert.Firing, len(states)%2 == 1, "%v of %+v", states, a)
		assert.True(c.t, len(states) > 0 || a.State == alert.Pending || a.History && a.Withdrawn, "no notice of %+v", a)
	}
	assert.Empty(c.t, heard, "notices of alerts that are not stored")
}
