package e2e

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
	"github.com/ruinwatch/ruinwatch/internal/testrig/certs"
)

// Every secret in these tests holds the word hush, which no output may.
const (
	readToken    = "hush-read-0123456789"
	writeToken   = "hush-write-0123456789"
	natsPassword = "hush-nats-0123456789"
	oneClaim     = `{"id":"c-1","type":"claim","time":"2026-03-02","amount":"10"}`
)

// call makes a request, which is a post if it has a body. The headers are names and values in turn.
func call(t *testing.T, client *http.Client, url, body string, headers ...string) (int, string) {
	t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	require.NoError(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := client.Do(request)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	assert.NotContains(t, string(answer), "hush")
	return response.StatusCode, string(answer)
}

// sendClaim runs ingest send, and gives its complaint, or nothing if it worked.
func sendClaim(t *testing.T, portfolio, url string, flags ...string) string {
	t.Helper()
	stdout, stderr, status := run(t, "ingest", append([]string{"send", file(t, "claim.jsonl", oneClaim), "--portfolio", portfolio, "--nats", url}, flags...)...)
	assert.NotContains(t, stdout+stderr, "hush")
	if status == 0 {
		return ""
	}
	return stderr
}

func TestAnOpenListenerIsRefusedBeforeAnythingStarts(t *testing.T) {
	// There is no such port, so nothing is bound even if the guard fails.
	const everywhere, here = "0.0.0.0:99999", "127.0.0.1:99999"
	data := filepath.Join(t.TempDir(), "data")
	for _, refusal := range []struct{ needs, command string }{
		{"--read-token", "monitor serve --listen " + everywhere + " --nats-listen " + here},
		{"--nats-password", "monitor serve --read-token " + readToken + " --listen " + here + " --nats-listen " + everywhere},
		{"--read-token", "monitor demo --listen " + everywhere + " --nats-listen " + here},
		{"--nats-password", "monitor demo --listen " + here + " --nats-listen " + everywhere},
		{"--read-token", "ingest serve --listen " + everywhere + " --nats nats://" + here + " --postgres postgres://127.0.0.1:1/none"},
	} {
		t.Setenv("RUINWATCH_DATA", data)
		words := strings.Fields(refusal.command)
		_, stderr, status := run(t, words[0], words[1:]...)
		assert.Equal(t, 1, status, refusal.command)
		assert.Regexp(t, refusal.needs+".*--allow-unauthenticated", stderr)
		assert.NoDirExists(t, data)
	}
	t.Setenv("RUINWATCH_READ_TOKEN", readToken)
	help, _, _ := run(t, "monitor", "serve", "--help")
	assert.Contains(t, help, "RUINWATCH_READ_TOKEN")
	assert.NotContains(t, help, "hush")
}

func TestAMonitorWithTokensAPasswordAndTLS(t *testing.T) {
	pair, data := certs.New(t), filepath.Join(t.TempDir(), "data")
	t.Setenv("RUINWATCH_WRITE_TOKEN", writeToken)
	monitor := start(t, "monitor", "serve", "--data", data, "--tls-cert", pair.Cert, "--tls-key", pair.Key,
		"--read-token-file", file(t, "token", readToken+"\n"), "--nats-password", natsPassword)
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: pair.TLS, ForceAttemptHTTP2: true}}
	status := func(path, body, token string) int {
		status, _ := call(t, client, monitor.url+path, body, "Authorization", "Bearer "+token)
		return status
	}
	require.Contains(t, monitor.url, "https://")
	assert.Equal(t, 200, status("/readyz", "", ""))
	assert.Equal(t, 401, status("/metrics", "", ""))
	assert.Equal(t, 200, status("/metrics", "", readToken))
	assert.Equal(t, 403, status("/api/v1/events?portfolio=motor", oneClaim, readToken))
	assert.Equal(t, 200, status("/api/v1/events?portfolio=motor", oneClaim, writeToken))

	natsURL := monitor.await(`Events: +(\S+),`)
	secure := strings.Replace(natsURL, "nats://", "tls://", 1)
	assert.Contains(t, sendClaim(t, "fire", natsURL), "refused the credentials")
	assert.Contains(t, sendClaim(t, "fire", strings.Replace(natsURL, "//", "//ruinwatch:hush-wrong@", 1)), "refused the credentials")
	assert.Contains(t, sendClaim(t, "fire", secure, "--nats-password", natsPassword), "--nats-ca")
	assert.Empty(t, sendClaim(t, "fire", natsURL, "--nats-password", natsPassword))
	assert.Empty(t, sendClaim(t, "home", secure, "--nats-password", natsPassword, "--nats-ca", pair.Cert))
	require.Eventually(t, func() bool { return status("/api/v1/portfolios/home", "", readToken) == 200 }, patience, patience/5000)
	assert.NotContains(t, monitor.String(), "hush")

	if os.PathSeparator == '/' {
		for _, name := range []string{".", "nats", "postgres", "postgres/cluster", "postgres/password"} {
			info, err := os.Stat(filepath.Join(data, name))
			require.NoError(t, err)
			assert.Zero(t, info.Mode().Perm()&0o077, "%s is open to other users", name)
		}
	}
}

func TestWithNoTokensOnlyKnownHostNamesAreAnswered(t *testing.T) {
	monitor := start(t, "monitor", "serve", "--nats", testrig.NATS(t), "--postgres", testrig.Postgres(t),
		"--allow-host", "one.example,two.example", "--config", file(t, "settings.yaml", "url: https://desk.example/solvency"))
	for host, want := range map[string]int{"localhost": 200, "two.example:8080": 200, "desk.example": 200, "other.example": 403} {
		status, _ := call(t, http.DefaultClient, monitor.url+"/api/v1/portfolios", "", "Host", host)
		assert.Equal(t, want, status, host)
	}
}
