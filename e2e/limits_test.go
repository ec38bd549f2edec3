package e2e

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestTheLargestBadInputIsKeptCheaplyAndALargerOneRefused(t *testing.T) {
	t.Parallel()
	url := testrig.Postgres(t)
	monitor := start(t, "monitor", "serve", "--data", t.TempDir(), "--postgres", url)
	const good, lines = `{"id":"k","type":"capital","time":"2025-01-01","amount":"5"}`, 524_000
	publish(t, monitor.nats, "fire", strings.Repeat("x\n", lines)+good)
	monitor.assessed("fire", 1)
	assert.Equal(t, []int{1, 2*(lines-100) - 1}, ask[[]int](t, url, `SELECT array_agg(length(raw) ORDER BY length(raw)) FROM rejects`))

	conn, err := nats.Connect(monitor.nats)
	require.NoError(t, err)
	defer conn.Close()
	assert.ErrorContains(t, conn.Publish("ruinwatch.events.fire", make([]byte, 1<<20+1)), "maximum payload exceeded")

	type receipt struct {
		Error    string
		Rejected int
	}
	post := func(body, padding string) (status int, told receipt) {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, monitor.url+"/api/v1/events?portfolio=flood", strings.NewReader(body))
		require.NoError(t, err)
		request.Header.Set("Padding", padding)
		response, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		defer func() { _ = response.Body.Close() }()
		_ = json.NewDecoder(response.Body).Decode(&told) // A refusal of the headers is plain text.
		return response.StatusCode, told
	}
	status, told := post(strings.Repeat("x\n", 50_000), "")
	assert.Equal(t, []int{http.StatusUnprocessableEntity, 50_000}, []int{status, told.Rejected})
	status, told = post(strings.Repeat("x\n", 50_001), "")
	assert.Equal(t, http.StatusRequestEntityTooLarge, status)
	assert.Contains(t, told.Error, "more than 50000 events")
	status, _ = post(good, strings.Repeat("x", 80<<10))
	assert.Equal(t, http.StatusRequestHeaderFieldsTooLarge, status)
	assert.Equal(t, 2, ask[int](t, url, `SELECT count(*) FROM rejects WHERE portfolio = 'flood'`))
}
