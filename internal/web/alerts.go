package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ruinwatch/ruinwatch/internal/alert"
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
	var filter postgres.AlertFilter
	filter.BeforeSince, filter.BeforeID = r.timeCursor()
	limit := r.rows(1)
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
	if err != nil {
		return nil, err
	}
	alerts, next := cut(alerts, limit, func(last *alert.Alert) string { return timeCursor(last.Since, last.ID) })
	if !r.csv() {
		handled, err := s.withHandling(r.Context(), alerts)
		return map[string]any{"alerts": handled, "next": next}, err
	}
	d := alertsDownload(cmp.Or(filter.Portfolio, "all"), alerts)
	d.next = next
	return d, nil
}

func alertsDownload(name string, alerts []alert.Alert) *download {
	d := newDownload(name+"-alerts", "id", "portfolio", "rule", "severity", "state", "since", "fired_at", "until",
		"measure", "horizon", "above", "below", "value", "history", "withdrawn", "summary", "cause", "capital_needed")
	for i := range alerts {
		a := &alerts[i]
		var horizon *float64
		if a.Horizon != 0 {
			horizon = &a.Horizon
		}
		words := cmp.Or(a.Explanation, &alert.Explanation{})
		d.Add(a.ID, a.Portfolio, a.Rule, a.Severity, string(a.State), a.Since, a.FiredAt, a.Until,
			a.Measure, horizon, a.Above, a.Below, float64(a.Value), a.History, a.Withdrawn, words.Summary, words.Cause, words.CapitalNeeded)
	}
	return d
}

func (s *Server) rejects(r *request) (any, error) {
	before, limit := r.integer("cursor", math.MaxInt64, 0, math.MaxInt64), r.limit()
	if r.err != nil {
		return nil, r.err
	}
	// A reject's portfolio need not be a valid name.
	rejects, err := s.Store.Rejects(r.Context(), r.URL.Query().Get("portfolio"), before, limit+1)
	rejects, next := cut(rejects, limit, func(last *postgres.Reject) string { return strconv.FormatInt(last.ID, 10) })
	return map[string]any{"rejects": rejects, "next": next}, err
}
