// Package web serves the HTTP API, the dashboard and the probes.
package web

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/klauspost/compress/gzhttp"
	"github.com/spf13/pflag"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/web/openapi"
)

// requestTimeout bounds the work of one request.
const requestTimeout = 20 * time.Second

// Server answers from the database, so any number of them give the same.
type Server struct {
	Store    *postgres.Store
	Settings func() *settings.Settings
	Push     *Push
	Access   access.Config
	Log      *slog.Logger
	// FileFlags gives the flags of the file reader, which are an upload's parameters.
	FileFlags func(*eventfile.Options) *pflag.FlagSet
}

// An answer is a route's result, which is sent as JSON unless it is a download.
type answer func(*request) (any, error)

// routes are the API, by pattern.
func (s *Server) routes() map[string]http.Handler {
	return map[string]http.Handler{
		"GET /api/v1/portfolios":                         gzhttp.GzipHandler(s.json(s.portfolios)), // It can run to megabytes.
		"GET /api/v1/portfolios/{name}":                  s.json(s.portfolio),
		"GET /api/v1/portfolios/{name}/path":             s.json(s.path),
		"GET /api/v1/portfolios/{name}/series":           s.json(s.series),
		"GET /api/v1/portfolios/{name}/path/exact":       s.json(s.exactPath),
		"GET /api/v1/portfolios/{name}/claims":           s.json(s.claims),
		"GET /api/v1/portfolios/{name}/reserve":          s.json(s.reserve),
		"GET /api/v1/portfolios/{name}/assessments":      s.json(s.assessments),
		"GET /api/v1/portfolios/{name}/assessments/{id}": s.json(s.pastAssessment),
		"GET /api/v1/portfolios/{name}/report":           s.json(s.report()),
		"POST /api/v1/events":                            s.json(s.postEvents()),
		"GET /api/v1/portfolios/{name}/change":           s.json(s.change()),
		"GET /api/v1/portfolios/{name}/curves":           s.json(s.curves()),
		"GET /api/v1/portfolios/{name}/stress":           s.json(s.stress()),
		"GET /api/v1/portfolios/{name}/retention":        s.json(s.retention()),
		"POST /api/v1/portfolios/{name}/what-if":         s.json(s.whatIf()),
		"POST /api/v1/portfolios/{name}/archive":         s.json(s.archive(true)),
		"POST /api/v1/portfolios/{name}/unarchive":       s.json(s.archive(false)),
		"GET /api/v1/uploads":                            s.json(s.uploads),
		"POST /api/v1/uploads":                           s.jsonWithin(uploadTimeout, s.postUpload()),
		"POST /api/v1/uploads/{id}/undo":                 s.jsonWithin(uploadTimeout, s.undoUpload),
		"POST /api/v1/calc":                              s.json(s.calc()),
		"GET /api/v1/receivers":                          s.json(s.receivers),
		"POST /api/v1/receivers/resend":                  s.json(s.onRefusals(s.Store.Resend)),
		"POST /api/v1/receivers/dismiss":                 s.json(s.onRefusals(s.Store.Dismiss)),
		"GET /api/v1/access":                             s.json(s.admission),
		"GET /api/v1/rules":                              s.json(s.rules),
		"GET /api/v1/alerts":                             s.json(s.alerts),
		"POST /api/v1/alerts/{id}/acknowledge":           s.json(s.respond(postgres.Acknowledge)),
		"POST /api/v1/alerts/{id}/silence":               s.json(s.respond(postgres.Silence)),
		"POST /api/v1/alerts/{id}/unsilence":             s.json(s.respond(postgres.Unsilence)),
		"GET /api/v1/rejects":                            s.json(s.rejects),
		"GET /api/v1/openapi.json":                       s.json(func(*request) (any, error) { return openapi.JSON() }),
		"GET /api/v1/stream":                             http.HandlerFunc(s.stream),
	}
}

// Harden adds the headers that keep a browser from running or framing anything but our own files.
func Harden(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

// problem is an error that the caller may read.
type problem struct {
	Status  int    `json:"-"`
	Message string `json:"error"`
	Field   string `json:"field,omitempty"`
	// Of a file in doubt: how its columns were read, and the parameters that would settle it.
	Columns []eventfile.Column `json:"columns,omitempty"`
	Options []string           `json:"options,omitzero"`
}

func (p *problem) Error() string { return p.Message }

func (s *Server) json(give answer) http.Handler { return s.jsonWithin(requestTimeout, give) }

func (s *Server) jsonWithin(timeout time.Duration, give answer) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if timeout > requestTimeout { // The listener's own limits suit short requests.
			control := http.NewResponseController(w)
			_, _ = control.SetReadDeadline(time.Now().Add(timeout)), control.SetWriteDeadline(time.Now().Add(timeout+requestTimeout))
		}
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		result, err := give(&request{Request: r.WithContext(ctx)})
		if err != nil {
			refusal := s.explain(r, err)
			writeJSON(w, refusal.Status, refusal)
			return
		}
		switch result := result.(type) {
		case *download:
			result.send(w, r)
		case *boardReport:
			result.send(w)
		case *receipt:
			writeJSON(w, result.status(), result)
		default:
			writeJSON(w, http.StatusOK, result)
		}
	})
}

// explain keeps the database's own words, which may name hosts and users, in the log.
func (s *Server) explain(r *http.Request, err error) *problem {
	if known, ok := errors.AsType[*problem](err); ok {
		return known
	}
	if errors.Is(err, postgres.ErrNotFound) {
		return &problem{Status: http.StatusNotFound, Message: err.Error()}
	}
	if r.Context().Err() == nil {
		s.Log.Warn("a request failed", "route", r.Pattern, "error", err)
	}
	return &problem{Status: http.StatusServiceUnavailable, Message: "the database did not answer; the service's log has the cause"}
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	text, err := json.Marshal(body)
	if err != nil {
		status, text = http.StatusInternalServerError, []byte(`{"error":"the answer cannot be written as JSON"}`)
	}
	w.Header().Set("Content-Type", "application/json")
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // The caller has gone if this fails.
}
