package web

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func (s *Server) rules(r *request) (any, error) {
	rules := s.Settings().Rules
	if name := r.portfolioFilter(); name != "" {
		rules = s.Settings().For(name).Rules
	}
	return map[string]any{"rules": append([]alert.Rule{}, rules...)}, r.err
}

func (s *Server) alerts(r *request) (any, error) {
	filter := param(r, "cursor", postgres.AlertFilter{}, func(text string) (f postgres.AlertFilter, err error) {
		if _, err = fmt.Sscanf(text, "%d-%d", &f.BeforeSince, &f.BeforeID); err != nil || f.BeforeSince < 0 || f.BeforeSince > event.Forever {
			return f, errors.New(`pass the "next" of the page before`)
		}
		return f, nil
	})
	limit := r.limit()
	filter.Portfolio, filter.Withdrawn, filter.Limit = r.portfolioFilter(), r.flag("withdrawn"), limit+1
	filter.State = param(r, "state", "", func(text string) (alert.State, error) {
		if !slices.Contains([]alert.State{alert.Pending, alert.Firing, alert.Resolved}, alert.State(text)) {
			return "", fmt.Errorf("%.30q is not pending, firing or resolved", text)
		}
		return alert.State(text), nil
	})
	if r.err != nil {
		return nil, r.err
	}
	alerts, err := s.Store.Alerts(r.Context(), filter)
	return page("alerts", alerts, limit, func(last *alert.Alert) string { return fmt.Sprintf("%d-%d", int64(last.Since), last.ID) }), err
}

func (s *Server) rejects(r *request) (any, error) {
	before, limit := r.integer("cursor", math.MaxInt64, 0, math.MaxInt64), r.limit()
	if r.err != nil {
		return nil, r.err
	}
	// A reject's portfolio need not be a valid name.
	rejects, err := s.Store.Rejects(r.Context(), r.URL.Query().Get("portfolio"), before, limit+1)
	return page("rejects", rejects, limit, func(last *postgres.Reject) string { return strconv.FormatInt(last.ID, 10) }), err
}
