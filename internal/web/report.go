package web

import (
	"mime"
	"net/http"

	"github.com/ruinwatch/ruinwatch/internal/board"
)

// A boardReport is an answer that is sent as a page.
type boardReport struct {
	portfolio string
	html      []byte
}

func (s *Server) report() answer {
	lane := newLane(s.Log)
	return func(r *request) (any, error) {
		name, period := r.name(), param(r, "period", board.DefaultPeriod, board.ParsePeriod)
		if r.err != nil {
			return nil, r.err
		}
		report, err := board.Read(r.Context(), s.Store, s.Settings(), name, period)
		if err != nil {
			return nil, err
		}
		return lane.run(r.Context(), "", func() (any, error) {
			html, err := report.HTML()
			return &boardReport{name, html}, err
		})
	}
}

func (b *boardReport) send(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", board.Policy+"; frame-ancestors 'none'")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": b.portfolio + "-report.html"}))
	_, _ = w.Write(b.html) // The caller has gone if this fails.
}
