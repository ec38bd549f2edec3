// Package e2e tests the built programs from outside, as their users meet them.
package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

// patience is far more than anything should take; no test measures time.
const patience = 90 * time.Second

// process is a running service.
type process struct {
	t      testing.TB
	cmd    *exec.Cmd
	exited chan struct{}
	mutex  sync.Mutex
	output bytes.Buffer

	url, nats string
}

func (p *process) Write(text []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.Write(text)
}

func (p *process) String() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.String()
}

func binary(t testing.TB, name string) string {
	t.Helper()
	monitor, ingest := testrig.Binaries(t)
	return map[string]string{"monitor": monitor, "ingest": ingest}[name]
}

// start runs a service on a free port and waits until it has said where.
func start(t testing.TB, program string, args ...string) *process {
	t.Helper()
	cmd := exec.Command(binary(t, program), args...)
	cmd.Env = append(os.Environ(), "RUINWATCH_LISTEN=127.0.0.1:0", "RUINWATCH_NATS_LISTEN=127.0.0.1:0")
	p := launch(t, cmd)
	p.url = p.await(`(?:Dashboard: |probes=)(https?://\S+)\n`)
	p.nats = regexp.MustCompile(`nats://[\d.:]+`).FindString(p.String())
	return p
}

// launch runs a program until the test ends.
func launch(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, cmd: cmd, exited: make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.Dir = p, p, t.TempDir()
	require.NoError(t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		if p.stop(); t.Failed() {
			t.Logf("%s:\n%s", cmd, p)
		}
	})
	return p
}

// await waits for output that matches, and gives its last group.
func (p *process) await(pattern string) string {
	p.t.Helper()
	expression := regexp.MustCompile(pattern)
	for deadline := time.After(patience); ; {
		if match := expression.FindStringSubmatch(p.String()); match != nil {
			return match[len(match)-1]
		}
		select {
		case <-p.exited:
			require.Regexp(p.t, expression, p.String(), "the process has exited")
		case <-deadline:
			require.FailNow(p.t, "no output matches "+pattern)
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// stop interrupts the process and gives its exit status.
func (p *process) stop() int {
	_ = p.cmd.Process.Signal(os.Interrupt)
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Error("the process did not stop")
		p.kill()
	}
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	<-p.exited
}

func (p *process) fetch(path string) (status int, body []byte) {
	response, err := http.Get(p.url + path)
	if err != nil {
		return 0, []byte(err.Error())
	}
	defer func() { _ = response.Body.Close() }()
	body, _ = io.ReadAll(response.Body)
	return response.StatusCode, body
}

// until fetches a route until its answer satisfies done.
func until[T any](p *process, path string, done func(*T) bool) *T {
	p.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		status, body := p.fetch(path)
		if answer := new(T); status == http.StatusOK {
			require.NoError(p.t, json.Unmarshal(body, answer))
			if done(answer) {
				return answer
			}
		}
		require.True(p.t, time.Now().Before(deadline), "%s stays at %d %.2000s", path, status, body)
	}
}

type portfolio struct {
	book.Figures
	Description string
	Assessment  *estimators.Assessment
}

// assessed waits until a portfolio's assessment covers a number of events.
func (p *process) assessed(name string, events int) *portfolio {
	p.t.Helper()
	return until(p, "/api/v1/portfolios/"+name, func(got *portfolio) bool {
		return got.Assessment != nil && got.Assessment.Events == int64(events)
	})
}

type alertList struct {
	Alerts []alert.Alert
	Next   string
}

func (p *process) alerts(query string) *alertList {
	p.t.Helper()
	return until(p, "/api/v1/alerts?"+query, func(*alertList) bool { return true })
}

// run runs a command to its end.
func run(t testing.TB, program string, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, problems bytes.Buffer
	cmd := exec.CommandContext(t.Context(), binary(t, program), args...)
	cmd.Stdout, cmd.Stderr = &out, &problems
	if err := cmd.Run(); cmd.ProcessState == nil {
		require.NoError(t, err)
	}
	return out.String(), problems.String(), cmd.ProcessState.ExitCode()
}

func file(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// publish sends messages as any producer would.
func publish(t testing.TB, url, portfolio string, messages ...string) {
	t.Helper()
	conn, err := nats.Connect(url)
	require.NoError(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	require.NoError(t, err)
	for _, message := range messages {
		_, err := js.Publish(t.Context(), "ruinwatch.events."+portfolio, []byte(message))
		require.NoError(t, err)
	}
}

func assertDanishLedger(t testing.TB, got *portfolio) {
	t.Helper()
	assert.Equal(t, "2169 513076274.34 -75971684.01 9 0.6855668144 20867968.29", fmt.Sprintf("%d %s %s %d %.10f %.2f",
		got.Events, got.Surplus.StringFixed(2), got.Observed.Lowest.StringFixed(2),
		got.Observed.Spells, got.Observed.TimeBelow, got.Observed.RecoveryCost))
}
