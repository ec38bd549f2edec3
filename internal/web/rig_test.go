package web

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"log/slog"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
	"github.com/ruinwatch/ruinwatch/internal/worker"
)

func TestMain(m *testing.M) { testrig.Main(m) }

const quickSettings = `
defaults: {law: exponential, horizons: [1y]}
rules:
  - {name: "-insolvent", measure: surplus, below: 0}
  - {name: ruin, measure: ruin, horizon: 1y, above: 0.005, clear: 0.003, for: 1d}
`

// rig is the API on a database of its own, with workers running.
type rig struct {
	*Server
	t        testing.TB
	handler  http.Handler
	database string
}

func newRig(t testing.TB, settings string) *rig {
	t.Helper()
	database := testrig.Postgres(t)
	store, err := postgres.Open(t.Context(), database, worker.Connections())
	require.NoError(t, err)
	t.Cleanup(store.Close)
	require.NoError(t, store.PublishSettings(t.Context(), []byte(settings)))
	log := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	workers, err := worker.New(t.Context(), store, log, metrics.NewWorkers(prometheus.NewRegistry()), worker.Outside{})
	require.NoError(t, err)
	var tasks sync.WaitGroup
	tasks.Go(func() { workers.Run(t.Context()) })
	tasks.Go(func() { _ = store.Listen(t.Context(), workers.Hear) })
	t.Cleanup(tasks.Wait)

	r := &rig{Server: &Server{Store: store, Settings: workers.Settings, Push: &Push{}, Log: log, FileFlags: command.FileFlagSet}, t: t, database: database}
	mux := Probes(prometheus.NewRegistry(), map[string]func(context.Context) error{"postgres": store.Ping}, nil)
	r.Mount(mux)
	r.handler = Guard(&r.Access, func() []string { return []string{"example.com"} }, mux)
	return r
}

// do makes a request; the headers are names and values in turn.
func (r *rig) do(method, path string, body io.Reader, headers ...string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequestWithContext(r.t.Context(), method, path, body), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	r.handler.ServeHTTP(response, request)
	return response
}

func decoded[T any](t testing.TB, response *httptest.ResponseRecorder, status int) (answer T) {
	t.Helper()
	require.Equal(t, status, response.Code, response.Body.String())
	require.Equal(t, "application/json", response.Header().Get("Content-Type"))
	require.NoError(t, json.Unmarshal(response.Body.Bytes(), &answer))
	return answer
}

func get[T any](r *rig, path string) T {
	r.t.Helper()
	return decoded[T](r.t, r.do(http.MethodGet, "/api/v1/"+path, nil), http.StatusOK)
}

// table gives a download's rows, each by its headings.
func (r *rig) table(path string) (rows []map[string]string, header http.Header) {
	r.t.Helper()
	response := r.do(http.MethodGet, "/api/v1/"+path, nil)
	require.Equal(r.t, http.StatusOK, response.Code, response.Body.String())
	records, err := csv.NewReader(response.Body).ReadAll()
	require.NoError(r.t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, cell := range record {
			row[records[0][i]] = cell
		}
		rows = append(rows, row)
	}
	return rows, response.Header()
}

func (r *rig) post(query, body string, headers ...string) *httptest.ResponseRecorder {
	return r.do(http.MethodPost, "/api/v1/events"+query, strings.NewReader(body), headers...)
}

func (r *rig) append(log []event.Event) {
	r.t.Helper()
	_, err := r.Store.Append(r.t.Context(), log, nil)
	require.NoError(r.t, err)
}

// await waits until a portfolio is as done wants it.
func (r *rig) await(name string, done func(*postgres.Portfolio) bool) {
	r.t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); ; time.Sleep(10 * time.Millisecond) {
		p, err := r.Store.Portfolio(r.t.Context(), name)
		if err == nil && done(&p) {
			return
		}
		require.True(r.t, time.Now().Before(deadline), "%s stays at %+v, %v", name, p, err)
	}
}

// assessed waits until a portfolio's assessment covers a number of events.
func (r *rig) assessed(name string, count int) {
	r.t.Helper()
	r.await(name, func(p *postgres.Portfolio) bool {
		return bytes.Contains(p.Assessment, []byte(`"events":`+strconv.Itoa(count)+","))
	})
}

// grow makes a sound book of lognormal claims over six years, in stages that are each assessed. One claim in ten has a ref.
func (r *rig) grow(name string, claims, stages int) {
	r.t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	log := []event.Event{
		{Portfolio: name, ID: "capital", Type: event.Capital, Time: events.Start, Amount: decimal.NewFromInt(60_000)},
		{Portfolio: name, ID: "rate", Type: event.PremiumRate, Time: events.Start, Amount: decimal.NewFromInt(int64(claims) * 340)},
	}
	for i := 1; i <= claims; i++ {
		e := event.Event{
			Portfolio: name, ID: strconv.Itoa(i), Type: event.Claim, Time: events.Start.AddYears(6 * float64(i) / float64(claims)),
			Amount: decimal.New(int64(100*math.Exp(7+random.NormFloat64())), -2),
		}
		if i%10 == 0 {
			e.Ref = e.ID
		}
		staged := i*stages%claims < stages
		if log = append(log, e); staged || len(log) == 5000 {
			r.append(log)
			log = nil
		}
		if staged {
			r.assessed(name, i+2)
		}
	}
}

// hasInterval tells whether the figures that trail an assessment have come.
func hasInterval(p *postgres.Portfolio) bool {
	return bytes.Contains(p.Assessment, []byte(`"interval":[`))
}
