package web

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/web/openapi"
)

var probeRoutes = []string{"GET /healthz", "GET /readyz", "GET /metrics"}

// uploadRoutes change what the others answer, so the tests of uploads hold them to the document.
var uploadRoutes = []string{"POST /api/v1/uploads", "POST /api/v1/uploads/{id}/undo", "POST /api/v1/portfolios/{name}/archive"}

// documented gives the document's operations by their patterns. Its objects are closed, so that a key that it lacks fails.
func documented(t *testing.T) (*openapi3.T, map[string]*openapi3.Operation) {
	t.Helper()
	text, err := openapi.JSON()
	require.NoError(t, err)
	document, err := openapi3.NewLoader().LoadFromData(text)
	require.NoError(t, err)
	require.NoError(t, document.Validate(t.Context()))
	for _, schema := range document.Components.Schemas {
		closeObjects(schema)
	}
	operations := map[string]*openapi3.Operation{}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			operations[method+" "+path] = operation
		}
	}
	return document, operations
}

func closeObjects(schema *openapi3.SchemaRef) {
	if schema == nil || schema.Ref != "" {
		return
	}
	for _, property := range schema.Value.Properties {
		schema.Value.AdditionalProperties.Has = new(false)
		closeObjects(property)
	}
	closeObjects(schema.Value.Items)
}

func conforms(t *testing.T, schema *openapi3.SchemaRef, text []byte, what string) {
	t.Helper()
	var value any
	require.NoError(t, json.Unmarshal(text, &value), what)
	if err := schema.Value.VisitJSON(value, openapi3.EnableFormatValidation()); err != nil {
		t.Errorf("%s is not as internal/web/openapi has it: %.400s", what, err)
	}
}

// answersAsDocumented gives the answer's media type.
func answersAsDocumented(t *testing.T, operation *openapi3.Operation, response *httptest.ResponseRecorder, what string) string {
	t.Helper()
	described := operation.Responses.Status(response.Code)
	if described == nil {
		described = operation.Responses.Default()
	}
	require.NotNil(t, described, what)
	kind, _, _ := mime.ParseMediaType(response.Header().Get("Content-Type"))
	require.Contains(t, described.Value.Content, kind, what)
	if kind == "application/json" {
		conforms(t, described.Value.Content[kind].Schema, response.Body.Bytes(), what)
	}
	return kind
}

func TestTheDocumentHasEveryRouteAndFieldAndNoOther(t *testing.T) {
	document, operations := documented(t)
	assert.ElementsMatch(t, slices.AppendSeq(slices.Clone(probeRoutes), maps.Keys(new(Server).routes())), slices.Collect(maps.Keys(operations)))
	for name, body := range map[string]any{"Scenario": &scenario.Scenario{}, "Calculation": &estimators.CalcInput{}} {
		assert.Equal(t, slices.Sorted(maps.Keys(fieldsOf(body))), slices.Sorted(maps.Keys(document.Components.Schemas[name].Value.Properties)))
	}
}

func TestAnswersAreAsDocumented(t *testing.T) {
	_, operations := documented(t)
	var noticed atomic.Bool
	hook := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { noticed.Store(true) }))
	t.Cleanup(hook.Close)
	r := newRig(t, quickSettings+fmt.Sprintf(documentedSettings, hook.URL))
	r.grow("book", 300, 2)
	r.grow("heavy", 300, 1)
	r.await("book", hasInterval)
	r.post("?portfolio=young", claimText("a", `"amount":1`)+"\nnonsense")
	r.assessed("young", 1)
	r.post("?portfolio=void", `{"id":"a","type":"void","ref":"b"}`)
	r.await("void", func(*postgres.Portfolio) bool { return noticed.Load() }) // An alert then has all its keys.
	id := get[struct{ Assessments []struct{ ID int64 } }](r, "portfolios/book/assessments").Assessments[0].ID

	const model = `"claims":"exponential:mean=10","rate":20,"loading":0.15,"surplus":30,"horizon":["3mo",1]`
	bodies := map[string][]string{
		"POST /api/v1/events": {claimText("a", `"amount":1,"portfolio":"young"`), "[" + claimText("a", `"amount":"2","portfolio":"young"`) + "]"},
		"POST /api/v1/calc": {
			`{` + model + `,"target":0.01,"by_claim":3,"band":"-50:0","longer_than":"1mo","deficit":[5],"surplus_before":2}`, `{` + model + `,"waits":"x"}`,
		},
		"POST /api/v1/portfolios/{name}/what-if": {`{}`, `{"add_capital":100,"share":0.5,"reinsurance_loading":0.3}`, `{"layer":"500xs500","reinstatements":1,"loss":100}`},
	}
	for pattern, operation := range operations {
		method, route, _ := strings.Cut(pattern, " ")
		if slices.Contains(uploadRoutes, pattern) || strings.HasPrefix(route, "/api/v1/alerts/") { // Responses have their own tests too.
			continue
		} else if route == "/api/v1/stream" {
			gone, leave := context.WithCancel(t.Context())
			leave()
			response := httptest.NewRecorder()
			r.handler.ServeHTTP(response, httptest.NewRequestWithContext(gone, method, route, nil))
			assert.Equal(t, "text/event-stream", answersAsDocumented(t, operation, response, pattern))
			continue
		}
		names, sent := []string{"book"}, bodies[pattern]
		if strings.Contains(route, "{name}") {
			names = append(names, "heavy", "young", "void", "unknown")
		}
		if operation.RequestBody == nil {
			sent = []string{""}
		}
		require.NotEmpty(t, sent, "%s needs a body to try", pattern)
		ask := func(name, query, body string) *httptest.ResponseRecorder {
			path := strings.NewReplacer("{name}", name, "{id}", fmt.Sprint(id)).Replace(route)
			return r.do(method, path+query, strings.NewReader(body), "Content-Type", "application/json")
		}
		require.Equal(t, http.StatusOK, ask("book", "", sent[0]).Code, pattern)
		for _, body := range sent {
			if body != "" {
				conforms(t, operation.RequestBody.Value.Content["application/json"].Schema, []byte(body), body)
			}
			for _, name := range names {
				response := ask(name, "", body)
				assert.Less(t, response.Code, 500, "%s of %s", pattern, name)
				answersAsDocumented(t, operation, response, pattern+" of "+name)
			}
		}
		readsItsParameters(t, pattern, operation, func(query string) *httptest.ResponseRecorder { return ask("book", query, sent[0]) })
	}
}

// readsItsParameters tries each listed value and bound of each parameter, and values that must be refused by name.
func readsItsParameters(t *testing.T, pattern string, operation *openapi3.Operation, ask func(query string) *httptest.ResponseRecorder) {
	t.Helper()
	for _, parameter := range operation.Parameters {
		name, schema := parameter.Value.Name, parameter.Value.Schema.Value
		if parameter.Value.In != "query" || pattern == "GET /api/v1/rejects" && name == "portfolio" { // That takes any text.
			continue
		}
		good, bad := schema.Enum, []any{"no.such"}
		if schema.Type.Is("boolean") {
			good = []any{true}
		} else if schema.Min != nil {
			good, bad = []any{*schema.Min}, append(bad, *schema.Min-1, *schema.Max+1)
		}
		for _, value := range slices.Concat(good, bad) {
			query := fmt.Sprintf("?%s=%v", name, value)
			response := ask(query)
			kind := answersAsDocumented(t, operation, response, pattern+query)
			if slices.Contains(good, value) {
				assert.Equal(t, http.StatusOK, response.Code, pattern+query)
				assert.Equal(t, value == "csv", kind == "text/csv", pattern+query)
			} else {
				assert.Equal(t, name, decoded[problem](t, response, http.StatusBadRequest).Field, pattern+query)
			}
		}
	}
}

// documentedSettings bring out the parts of an assessment that the quick ones lack.
const documentedSettings = `
portfolios:
  heavy: {law: lognormal, reporting: 6mo, description: Long-tailed}
receivers: [{webhook: %q}]
`

func TestTheDocumentHoldsUnderASubPath(t *testing.T) {
	text, err := openapi.JSON()
	require.NoError(t, err)
	var document struct{ Servers []struct{ URL string } }
	require.NoError(t, json.Unmarshal(text, &document))
	for _, root := range []string{"https://example.com/", "https://example.com/risk/solvency/"} {
		address, err := url.Parse(root + "api/v1/openapi.json")
		require.NoError(t, err)
		server, err := address.Parse(document.Servers[0].URL)
		require.NoError(t, err)
		assert.Equal(t, root, server.String())
	}
}
