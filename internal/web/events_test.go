package web

import (
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func claimText(id, rest string) string {
	return `{"id":"` + id + `","type":"claim","time":"2020-01-01",` + rest + `}`
}

func TestPostedEventsAreEachAccountedFor(t *testing.T) {
	r := newRig(t, quickSettings)
	body := strings.Join([]string{
		"", claimText("a", `"amount":1`), "nonsense", "", claimText("a", `"amount":"1.0"`), claimText("a", `"amount":2`),
		claimText("b", `"amount":4,"portfolio":"motor"`), claimText("a", `"amount":2`), claimText("c", `"amount":8`),
	}, "\r\n")
	told := decoded[receipt](t, r.post("?portfolio=fire", body, "Content-Type", "application/x-www-form-urlencoded"), http.StatusOK)
	assert.Equal(t, [3]int{2, 1, 4}, [3]int{told.Accepted, told.Repeated, told.Rejected})
	require.Len(t, told.Rejects, 4)
	for i, want := range []rejection{{place{3, 2}, "not valid JSON"}, {place{6, 4}, "other content"}, {place{7, 5}, "does not match"}, {place{8, 6}, "other content"}} {
		assert.Equal(t, want.place, told.Rejects[i].place)
		assert.Contains(t, told.Rejects[i].Reason, want.Reason)
	}
	assert.Len(t, get[struct{ Rejects []postgres.Reject }](r, "rejects?portfolio=fire").Rejects, 3, "the same reject is kept once")

	again := decoded[receipt](t, r.post("?portfolio=fire", body), http.StatusOK)
	assert.Equal(t, [3]int{0, 3, 4}, [3]int{again.Accepted, again.Repeated, again.Rejected})

	array := "[\n" + claimText("d", "\n"+`"amount":16,"portfolio":"fire"`) + "," + claimText("d", `"amount":32,"portfolio":"motor"`) + ",\n" + claimText("e", `"amount":1`) + "]"
	told = decoded[receipt](t, r.post("", array), http.StatusOK)
	require.Len(t, told.Rejects, 1)
	assert.Equal(t, place{4, 3}, told.Rejects[0].place)
	assert.Contains(t, told.Rejects[0].Reason, "?portfolio=")
	r.assessed("fire", 3)
	r.assessed("motor", 1)
	assert.Equal(t, "-25", get[struct{ Surplus string }](r, "portfolios/fire").Surplus)
	assert.Equal(t, "-32", get[struct{ Surplus string }](r, "portfolios/motor").Surplus)

	told = decoded[receipt](t, r.post("", claimText("f", `"amount":"1,5","portfolio":"marine"`)), http.StatusUnprocessableEntity)
	assert.Contains(t, told.Error, "line 1: amount")
	assert.Len(t, get[struct{ Rejects []postgres.Reject }](r, "rejects?portfolio=marine").Rejects, 1)
}

func TestRefusalsAreJSONAndStoreNothing(t *testing.T) {
	r := newRig(t, quickSettings)
	good := claimText("a", `"amount":1`) + "\n"
	for _, c := range []struct {
		status       int
		field, route string
		body         string
		headers      []string
	}{
		{400, "body", "POST events?portfolio=p", " \n", nil},
		{400, "portfolio", "POST events?portfolio=a.b", good, nil},
		{413, "body", "POST events?portfolio=p", good + strings.Repeat(" ", maxEventsBytes), nil},
		{413, "body", "POST events?portfolio=p", good + strings.Repeat("x\n", maxEventsCount), nil},
		{415, "Content-Encoding", "POST events?portfolio=p", good, []string{"Content-Encoding", "gzip"}},
		{403, "", "POST events?portfolio=p", good, []string{"Sec-Fetch-Site", "cross-site"}},
		{403, "", "POST events?portfolio=p", good, []string{"Origin", "http://elsewhere.test"}},
		{405, "", "GET events", "", nil},
		{405, "", "DELETE portfolios/p", "", nil},
		{404, "", "POST nothing", "", nil},
		{404, "", "GET portfolios/p/claims", "", nil},
		{400, "format", "GET alerts?format=xls", "", nil},
		{400, "limit", "GET alerts?limit=1001", "", nil},
		{400, "cursor", "GET portfolios/p/assessments?cursor=7", "", nil},
		{400, "to", "GET portfolios/p/path/exact?from=2021-01-01&to=2020-01-01", "", nil},
	} {
		method, path, _ := strings.Cut(c.route, " ")
		refusal := decoded[problem](t, r.do(method, "/api/v1/"+path, strings.NewReader(c.body), c.headers...), c.status)
		assert.Equal(t, c.field, refusal.Field, c.route)
		assert.NotEmpty(t, refusal.Message, c.route)
	}
	assert.Equal(t, "POST", r.do(http.MethodGet, "/api/v1/events", nil).Header().Get("Allow"))
	assert.Equal(t, 1, decoded[receipt](t, r.post("?portfolio=p", good, "Sec-Fetch-Site", "same-origin"), http.StatusOK).Accepted)
	assert.Empty(t, get[struct{ Rejects []postgres.Reject }](r, "rejects").Rejects)
}

func TestUploadsAtOnceAreLimited(t *testing.T) {
	r := newRig(t, quickSettings)
	good := claimText("a", `"amount":1`)
	var uploads sync.WaitGroup
	var senders []*io.PipeWriter
	for range maxUploads {
		body, sender := io.Pipe()
		uploads.Go(func() { assert.Equal(t, http.StatusOK, r.do(http.MethodPost, "/api/v1/events?portfolio=p", body).Code) })
		_, err := io.WriteString(sender, good) // returns once the handler is reading
		require.NoError(t, err)
		senders = append(senders, sender)
	}
	refused := r.post("?portfolio=p", good)
	assert.Equal(t, http.StatusTooManyRequests, refused.Code)
	assert.Equal(t, "1", refused.Header().Get("Retry-After"))
	for _, sender := range senders {
		require.NoError(t, sender.Close())
	}
	uploads.Wait()
	assert.Equal(t, 1, decoded[receipt](t, r.post("?portfolio=p", good), http.StatusOK).Repeated)
}
