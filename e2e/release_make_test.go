package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

var newRelease = flag.String("release", "", "make the files of this folder under testdata/releases, from its settings.yaml and table.csv")

// TestMakeRelease records a release: go test ./e2e -run TestMakeRelease -release 3
func TestMakeRelease(t *testing.T) {
	if *newRelease == "" {
		t.Skip("it writes files, so it runs only with -release")
	}
	r, url := release(filepath.Join("testdata", "releases", *newRelease)), testrig.Postgres(t)
	write := func(name, text string) { require.NoError(t, os.WriteFile(r.path(t, name), []byte(text), 0o600)) }
	monitor := r.serve(t, url, func(w http.ResponseWriter, request *http.Request) {
		if request.URL.Path == "/hook" {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	names := fillRelease(t, r, monitor)
	require.Eventually(t, func() bool {
		return ask[bool](t, url, `
			SELECT NOT EXISTS (SELECT FROM notices) AND (SELECT bool_and(receiver = 'name:desk') FROM deliveries) IS TRUE
			   AND NOT EXISTS (SELECT FROM estimates e JOIN intervals i USING (portfolio) WHERE e.assessment > i.assessment)`)
	}, patience, 50*time.Millisecond)
	want := answers{Routes: lastingAnswers(t, url, monitor, names)}
	require.Zero(t, monitor.stop())
	require.True(t, ask[bool](t, url, `
		SELECT (SELECT count(DISTINCT type) FROM events) = 6 AND (SELECT count(*) FROM checkpoints) >= 2 AND EXISTS (SELECT FROM rejects)
		   AND (SELECT count(DISTINCT state) FROM alerts WHERE state <> 'pending' AND source = 'ledger') = 2`), "the database lacks something")
	want.Waiting = ask[[]string](t, url, `SELECT array_agg(notice->>'notice' ORDER BY id) FROM deliveries`)

	execute(t, url, `UPDATE settings SET source = $1`, []byte(r.read(t, "settings.yaml")))
	write("database.sql", plainDump(t, url))
	write("events.jsonl", succeed(t, "monitor", "export", "--postgres", url))
	text, err := json.MarshalIndent(want, "", " ")
	require.NoError(t, err)
	write("answers.json", string(text)+"\n")
	write("names.txt", strings.Join(publicNames(t, r.open(t)), "\n")+"\n")
}

// fillRelease sends a little of everything, and names the portfolios.
func fillRelease(t *testing.T, r release, monitor *process) []string {
	succeed(t, "ingest", "send", r.path(t, "table.csv"), "--nats", monitor.nats, "--portfolio", "table")
	monitor.assessed("table", strings.Count(r.read(t, "table.csv"), "\n")-1)
	publish(t, monitor.nats, "odd", everyKind, "not an event \xff\x00", `{"id":"k","type":"tick","time":"2025-01-01"}`)
	monitor.assessed("odd", 8)
	names := []string{"fire", "motor", "marine", "crop"}
	for seed, name := range names {
		count := 100
		if name == "fire" {
			count = 750
		}
		var lines []string
		for _, e := range events.Random(rand.New(rand.NewPCG(uint64(seed), 1)), name, count) {
			lines = append(lines, string(e.AppendJSON(nil)))
		}
		if name == "fire" { // The second half is late, and the first assessment becomes history.
			publish(t, monitor.nats, name, strings.Join(lines[:count/2], "\n"))
			monitor.assessed(name, count/2)
		}
		publish(t, monitor.nats, name, strings.Join(lines, "\n"))
		monitor.assessed(name, count)
	}
	return append(names, "table", "odd")
}

// lastingAnswers leaves out what depends on the wall clock, and the forecasts that a later release makes afresh.
func lastingAnswers(t *testing.T, url string, monitor *process, names []string) map[string]any {
	routes := map[string]any{}
	keep := func(route string, drop ...string) map[string]any {
		answer := *until(monitor, "/api/v1"+route, func(*map[string]any) bool { return true })
		forget(answer, append(drop, "made_at", "received_at", "updated_at", "next"))
		routes["/api/v1"+route] = answer
		return answer
	}
	for _, name := range names {
		keep("/portfolios/"+name, "assessment", "firing", "pending")
		keep(fmt.Sprintf("/portfolios/%s/assessments/%d", name,
			ask[int64](t, url, `SELECT min(a.id) FROM assessments a JOIN portfolios p ON p.id = portfolio WHERE name = $1`, name)))
	}
	keep("/portfolios/fire/path/exact?from=2017-06-01&to=2017-06-15")
	keep("/rejects")
	list := keep("/alerts?limit=1000")
	list["alerts"] = slices.DeleteFunc(list["alerts"].([]any), func(a any) bool { return a.(map[string]any)["measure"] != "surplus" })
	return routes
}

func forget(value any, keys []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			if forget(inner, keys); slices.Contains(keys, key) {
				delete(value, key)
			}
		}
	case []any:
		for _, item := range value {
			forget(item, keys)
		}
	}
}

// plainDump is SQL that any supported Postgres runs through any client: pg_dump's comments, psql
// commands and session settings differ from version to version, and are left out.
func plainDump(t *testing.T, url string) string {
	dump, err := exec.Command(filepath.Join(postgresPrograms(t, url), "pg_dump"), "--no-owner", "--no-privileges", "--rows-per-insert=1000", url).Output()
	require.NoError(t, err)
	return "-- Made by TestMakeRelease.\nSET client_encoding = 'UTF8';\nSET check_function_bodies = false;\n" +
		regexp.MustCompile(`(?m)^(--.*|\\.*|SET \w+ = .*;|SELECT pg_catalog.set_config.*|)\n`).ReplaceAllString(string(dump), "") + `
-- So that nothing has expired, whenever this is loaded.
UPDATE public.portfolios SET received_at = now();
UPDATE public.rejects SET received_at = now();
UPDATE public.assessments SET made_at = now();
UPDATE public.deliveries SET made_at = now();
`
}

// postgresPrograms is the folder of the programs that came with a server.
func postgresPrograms(t testing.TB, url string) string {
	t.Helper()
	return ask[string](t, url, `SELECT setting FROM pg_config WHERE name = 'BINDIR'`)
}

func ask[T any](t testing.TB, url, sql string, args ...any) (answer T) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	require.NoError(t, conn.QueryRow(t.Context(), sql, args...).Scan(&answer))
	return answer
}
