package web

import (
	"encoding/json"
	"strconv"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// maxWholeAssessments is the size of a page of whole assessments, each of which is some kilobytes.
const maxWholeAssessments = 100

func (s *Server) assessments(r *request) (any, error) {
	name, filter := r.name(), postgres.HistoryFilter{Brief: r.flag("brief")}
	limit := int(r.integer("limit", maxWholeAssessments, 1, maxPage))
	if !filter.Brief {
		limit = min(limit, maxWholeAssessments)
	}
	filter.From, filter.To = r.period()
	filter.BeforeAsOf, filter.BeforeID = r.timeCursor()
	if filter.Limit = limit + 1; r.err != nil {
		return nil, r.err
	}
	history, err := s.Store.History(r.Context(), name, filter)
	if err != nil {
		return nil, err
	}
	history, next := cut(history, limit, func(last *postgres.Past) string { return timeCursor(last.AsOf, last.ID) })
	shown := make([]map[string]any, len(history))
	for i := range history {
		if shown[i], err = identified(&history[i]); err != nil {
			return nil, err
		}
	}
	return map[string]any{"assessments": shown, "next": next}, nil
}

func (s *Server) pastAssessment(r *request) (any, error) {
	name := r.name()
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if r.err != nil {
		return nil, r.err
	} else if err != nil {
		return nil, postgres.ErrNotInHistory
	}
	past, err := s.Store.Past(r.Context(), name, id)
	if err != nil {
		return nil, err
	}
	return identified(&past)
}

// identified adds to an assessment which one it is. Its own keys pass as they were stored, by whichever release.
func identified(past *postgres.Past) (map[string]any, error) {
	var figures map[string]json.RawMessage
	err := json.Unmarshal(past.Figures, &figures)
	shown := map[string]any{"id": past.ID, "made_at": past.MadeAt}
	for key, value := range figures {
		shown[key] = value
	}
	return shown, err
}
