package web

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/upload"
)

// uploader makes requests that are held to the OpenAPI document.
type uploader struct {
	*rig
	operations map[string]*openapi3.Operation
}

func newUploader(t *testing.T) *uploader {
	t.Helper()
	_, operations := documented(t)
	return &uploader{newRig(t, quickSettings), operations}
}

func (u *uploader) ask(pattern, path, body string) *httptest.ResponseRecorder {
	method, _, _ := strings.Cut(pattern, " ")
	response := u.do(method, "/api/v1/"+path, strings.NewReader(body))
	answersAsDocumented(u.t.(*testing.T), u.operations[pattern], response, pattern)
	return response
}

func (u *uploader) upload(query, file string) *httptest.ResponseRecorder {
	return u.ask("POST /api/v1/uploads", "uploads?"+query, file)
}

func (u *uploader) undo(id int64) *httptest.ResponseRecorder {
	return u.ask("POST /api/v1/uploads/{id}/undo", fmt.Sprintf("uploads/%d/undo", id), "")
}

func (u *uploader) awaitSurplus(name, surplus string) {
	u.await(name, func(p *postgres.Portfolio) bool { return p.Surplus.String() == surplus })
}

const extract = "claim number,date,amount\nA,2025-01-10,100000\nB,2025-01-20,500\n"

func TestAnUploadIsPreviewedAppliedRevisedAndUndone(t *testing.T) {
	u := newUploader(t)
	preview := decoded[upload.Summary](t, u.upload("portfolio=fire&surplus=1000000&dry_run=true", extract), http.StatusOK)
	assert.Equal(t, []any{int64(0), int64(2), "899500"}, []any{preview.ID, preview.Added, preview.SurplusChange.String()})
	assert.Contains(t, preview.Columns, eventfile.Column{Name: "claim number", ReadAs: "ref"})
	names, err := u.Store.Names(t.Context())
	require.NoError(t, err)
	assert.Empty(t, names)

	first := decoded[upload.Summary](t, u.upload("portfolio=fire&surplus=1000000&name=january.csv", extract), http.StatusOK)
	revised := strings.Replace(extract, "100000", "120000", 1)
	assert.Contains(t, decoded[problem](t, u.upload("portfolio=fire", revised), http.StatusBadRequest).Options, "replace")
	second := decoded[upload.Summary](t, u.upload("portfolio=fire&name=february.csv&replace=true&as_of=2025-02-28", revised), http.StatusOK)
	u.awaitSurplus("fire", "879500")

	assert.Equal(t, http.StatusConflict, u.undo(first.ID).Code)
	assert.Equal(t, http.StatusNotFound, u.undo(99).Code)
	assert.Equal(t, "20000", decoded[upload.Summary](t, u.undo(second.ID), http.StatusOK).SurplusChange.String())
	u.awaitSurplus("fire", "899500")
	listed := decoded[struct{ Uploads []postgres.Upload }](t, u.ask("GET /api/v1/uploads", "uploads?portfolio=fire", ""), http.StatusOK).Uploads
	require.Len(t, listed, 2)
	assert.Equal(t, []any{"february.csv", true, "january.csv", false}, []any{listed[0].Name, listed[0].Undone, listed[1].Name, listed[1].Undone})
}

func TestARefusedUploadLeavesNothing(t *testing.T) {
	u := newUploader(t)
	for query, field := range map[string]string{
		"": "portfolio", "portfolio=a&as_of=2025-01-01": "as_of", "portfolio=a&replace=true&as_of=2999-01-01": "as_of",
		"portfolio=a&overwrite=true": "overwrite", "portfolio=a&surplus=much": "surplus", "portfolio=a&source=%00": "source",
	} {
		assert.Equal(t, field, decoded[problem](t, u.upload(query, extract), http.StatusBadRequest).Field, query)
	}
	doubt := decoded[problem](t, u.upload("portfolio=a", "date,amount\n01/02/2025,5\n03/04/2025,6\n"), http.StatusBadRequest)
	assert.Subset(t, doubt.Options, []string{"day_first", "month_first"})
	assert.Len(t, doubt.Columns, 2)
	for _, file := range []string{"", extract + "C,2025-01-21,much\n", claimText("a", `"amount":1`) + "\n{nonsense\n"} {
		assert.Equal(t, http.StatusBadRequest, u.upload("portfolio=a", file).Code, file)
	}

	large, response := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/api/v1/uploads?portfolio=a", iotest.ErrReader(io.ErrClosedPipe)), httptest.NewRecorder()
	large.ContentLength = upload.MaxBytes + 1
	u.handler.ServeHTTP(response, large)
	assert.Equal(t, http.StatusRequestEntityTooLarge, response.Code, "it is refused unread")

	names, err := u.Store.Names(t.Context())
	require.NoError(t, err)
	assert.Empty(t, names)
}

func TestAnArchivedPortfolioRetiresItsAlertsUntilItIsBack(t *testing.T) {
	u := newUploader(t)
	listed := func(query string) int {
		return len(get[struct{ Portfolios []any }](u.rig, "portfolios"+query).Portfolios)
	}
	awaitFiring := func(want bool) {
		u.await("fire", func(p *postgres.Portfolio) bool { return p.Firing > 0 == want && p.Archived != want })
	}
	archive := func() {
		require.Equal(t, http.StatusOK, u.ask("POST /api/v1/portfolios/{name}/archive", "portfolios/fire/archive", "").Code)
		awaitFiring(false)
	}
	u.upload("portfolio=fire", extract)
	awaitFiring(true)
	archive()
	assert.Equal(t, []int{0, 1}, []int{listed(""), listed("?archived=true")})
	alerts := decoded[struct{ Alerts []alert.Alert }](t, u.ask("GET /api/v1/alerts", "alerts", ""), http.StatusOK).Alerts
	require.NotEmpty(t, alerts)
	for _, a := range alerts {
		assert.True(t, a.Retired, a.Rule)
	}
	u.awaitSurplus("fire", "-100500")

	u.do(http.MethodPost, "/api/v1/portfolios/fire/unarchive", nil)
	awaitFiring(true)
	archive()
	u.post("?portfolio=fire", claimText("new", `"amount":1`))
	awaitFiring(true)
	assert.Equal(t, 1, listed(""))
	assert.False(t, get[struct{ Alerts []alert.Alert }](u.rig, "alerts?state=firing").Alerts[0].Retired)
}
