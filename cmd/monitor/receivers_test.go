package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachReceiverIsSentATestNotice(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		assert.Contains(t, string(body), "test-notice")
		if r.URL.Path == "/secret" {
			w.WriteHeader(http.StatusNotFound)
		}
	}))
	defer server.Close()
	t.Setenv("SLACK_URL", server.URL+"/secret")
	t.Setenv("TEAMS_URL", server.URL)
	path := filepath.Join(t.TempDir(), "settings.yaml")
	require.NoError(t, os.WriteFile(path, []byte(`receivers:
  - {slack_env: SLACK_URL}
  - {teams_env: TEAMS_URL, match: {severity: [critical]}}
  - {name: hook, webhook: "`+server.URL+`"}`), 0o600))
	var out strings.Builder
	cmd := newTestReceivers()
	cmd.SilenceUsage, cmd.SilenceErrors = true, true
	cmd.SetOut(&out)
	cmd.SetArgs([]string{path})
	require.ErrorContains(t, cmd.ExecuteContext(t.Context()), "1 of 3")
	assert.Equal(t, "slack SLACK_URL: failed: it answered 404 Not Found\nteams TEAMS_URL: sent\nhook: sent\n", out.String())
}
