package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// A release is a folder of what one release stored and answered. Every later one must open it, so it never changes.
type release string

// answers are what the API said of a release's database, by route, and the ids of the notices that were still waiting.
type answers struct {
	Routes  map[string]any `json:"routes"`
	Waiting []string       `json:"waiting"`
}

func (r release) path(t testing.TB, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join(string(r), name))
	require.NoError(t, err)
	return path
}

func (r release) read(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(r.path(t, name))
	require.NoError(t, err)
	return string(text)
}

// load gives a new database that holds the release's dump.
func (r release) load(t testing.TB) (url string) {
	t.Helper()
	url = testrig.Postgres(t)
	execute(t, url, r.read(t, "database.sql"))
	return url
}

// serve starts a monitor on the release's settings, whose receivers are played by a handler.
func (r release) serve(t testing.TB, url string, receivers http.HandlerFunc) *process {
	t.Helper()
	server := httptest.NewServer(receivers)
	t.Cleanup(server.Close)
	settings := file(t, "settings.yaml", strings.ReplaceAll(r.read(t, "settings.yaml"), "http://receiver.invalid", server.URL))
	return start(t, "monitor", "serve", "--postgres", url, "--data", t.TempDir(), "--config", settings)
}

// The releases' settings name this variable, and parallel tests cannot set one.
func init() { _ = os.Setenv("HOOK_SECRET", "c2VjcmV0IG9mIGEgdGVzdA==") }

func execute(t testing.TB, url, sql string, args ...any) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	_, err = conn.Exec(t.Context(), sql, args...)
	require.NoError(t, err)
}

func succeed(t testing.TB, program string, args ...string) (stdout string) {
	t.Helper()
	stdout, stderr, status := run(t, program, args...)
	require.Zero(t, status, "%s %v:\n%s%s", program, args, stdout, stderr)
	return stdout
}

func TestEveryReleaseStillOpens(t *testing.T) {
	t.Parallel()
	folders, _ := filepath.Glob("testdata/releases/*")
	require.NotEmpty(t, folders)
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			r := release(folder)
			assert.Empty(t, without(strings.Split(strings.TrimSpace(r.read(t, "names.txt")), "\n"), publicNames(t, r.open(t))),
				"names that users' programs depend on are gone")
		})
	}
}

func without(names, others []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(others, name) })
}

// open checks a release's files with the present programs, and gives a monitor that runs on them.
func (r release) open(t *testing.T) *process {
	var want answers
	require.NoError(t, json.Unmarshal([]byte(r.read(t, "answers.json")), &want))
	url, log := r.load(t), r.read(t, "events.jsonl")
	succeed(t, "monitor", "verify", "--postgres", url)
	assert.Equal(t, log, succeed(t, "monitor", "export", "--postgres", url))

	var delivered sync.Map
	monitor := r.serve(t, url, func(_ http.ResponseWriter, request *http.Request) {
		_, _ = io.Copy(io.Discard, request.Body)
		delivered.Store(request.Header.Get("Webhook-Id"), true)
	})
	for route, answer := range want.Routes {
		assert.Empty(t, lacks(*until(monitor, route, func(*any) bool { return true }), answer), route)
	}
	require.NotEmpty(t, want.Waiting)
	for _, id := range want.Waiting {
		require.Eventually(t, func() bool { _, ok := delivered.Load(id); return ok }, patience, 20*time.Millisecond, "notice %s", id)
	}

	// The log and the table are repeats, down to the ids of the rows. The late claim resumes from a stored checkpoint.
	before := until(monitor, "/api/v1/portfolios/fire", func(*portfolio) bool { return true })
	succeed(t, "ingest", "send", r.path(t, "events.jsonl"), "--nats", monitor.nats)
	succeed(t, "ingest", "send", r.path(t, "table.csv"), "--nats", monitor.nats, "--portfolio", "table")
	const late = `{"portfolio":"fire","id":"late","type":"claim","time":"2017-11-11T11:11:11Z","amount":"70"}` + "\n"
	publish(t, monitor.nats, "fire", late)
	after := monitor.assessed("fire", int(before.Events)+1)
	assert.Equal(t, "70", before.Surplus.Sub(after.Surplus).String())
	assert.NotNil(t, after.Assessment.Ultimate.Ruin)
	assert.Equal(t, log, strings.Replace(succeed(t, "monitor", "export", "--postgres", url), late, "", 1))
	require.Eventually(t, func() bool { // so that every metric has a value
		return ask[bool](t, url, `
			SELECT bool_and(e.generation = s.generation AND e.assessment = i.assessment) FROM settings s, estimates e JOIN intervals i USING (portfolio)`)
	}, patience, 50*time.Millisecond)
	assert.NotRegexp(t, "not checked|wait for", succeed(t, "monitor", "verify", "--postgres", url))
	return monitor
}

// lacks names something in an old answer that a new one has lost or changed. More keys and more items may have come.
func lacks(got, want any) string {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key := range want {
			if value, ok := object[key]; !ok {
				return "." + key + " is gone"
			} else if what := lacks(value, want[key]); what != "" {
				return "." + key + what
			}
		}
	case []any:
		items, _ := got.([]any)
		for _, item := range want {
			at := slices.IndexFunc(items, func(other any) bool { return lacks(other, item) == "" })
			if at < 0 {
				return fmt.Sprintf(" has lost %v", item)
			}
			items = items[at+1:]
		}
	default:
		if got != want {
			return fmt.Sprintf(" is %v, not %v", got, want)
		}
	}
	return ""
}

// publicNames lists the commands, flags and variables in the help, and a monitor's routes and metrics.
func publicNames(t testing.TB, monitor *process) (names []string) {
	t.Helper()
	each := func(prefix, pattern, text string) (found []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			found, names = append(found, match[1]), append(names, prefix+" "+match[1])
		}
		return found
	}
	for _, program := range []string{"monitor", "ingest"} {
		const flag = `(?m)^ +(?:-\w, )?(--[\w-]+)`
		help := succeed(t, program, "--help")
		each(program, flag, help)
		for _, command := range each(program, `(?m)^  ([a-z-]+)  +[A-Z]`, help) {
			help := succeed(t, program, command, "--help")
			each(program+" "+command, flag, help)
			each(program+" "+command, `\[(\$RUINWATCH_\w+)\]`, help)
		}
	}
	type document struct{ Paths map[string]map[string]any }
	for path, methods := range until(monitor, "/api/v1/openapi.json", func(*document) bool { return true }).Paths {
		for method := range methods {
			if method != "parameters" {
				names = append(names, strings.ToUpper(method)+" "+path)
			}
		}
	}
	_, metrics := monitor.fetch("/metrics")
	ours := regexp.MustCompile(`(?m)^# TYPE ruinwatch_(go|process)_.*`).ReplaceAllString(string(metrics), "") // Those are the library's.
	each("metric", `(?m)^# TYPE (ruinwatch_\w+ \w+)`, ours)
	slices.Sort(names)
	return slices.Compact(names)
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	url := release("testdata/releases/1").load(t)
	execute(t, url, `INSERT INTO schema_versions (version_id, is_applied) VALUES (9999, true)`)
	bus := testrig.NATS(t)
	for _, command := range [][]string{
		{"monitor", "verify"},
		{"monitor", "serve", "--nats", bus, "--listen", "127.0.0.1:0", "--data", t.TempDir()},
		{"ingest", "serve", "--nats", bus, "--listen", "127.0.0.1:0"},
	} {
		_, stderr, status := run(t, command[0], append(command[1:], "--postgres", url)...)
		assert.Equal(t, 1, status, command)
		assert.Regexp(t, "schema version 9999.*run a newer release", stderr, command)
	}
}
