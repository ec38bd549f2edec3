package web

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// explained is a change between two stored assessments.
type explained struct {
	From changeEnd `json:"from"`
	To   changeEnd `json:"to"`
	*scenario.Change
}

type changeEnd struct {
	ID    int64        `json:"id"`
	AsOf  *time.Time   `json:"as_of"`
	Model model.Stored `json:"model"`
}

func endOf(b postgres.StoredAssessment) changeEnd {
	return changeEnd{ID: b.ID, AsOf: b.Assessment.AsOf, Model: b.Assessment.Brief().Model}
}

func (s *Server) change() answer {
	lanes := newLanes(s.Log)
	return func(r *request) (any, error) {
		from, to, err := s.changeEnds(r)
		if err != nil {
			return nil, err
		}
		return lanes.of(from.Assessment, to.Assessment).run(r.Context(), fmt.Sprint(from.ID, to.ID), func() (any, error) {
			return explained{From: endOf(from), To: endOf(to), Change: scenario.Explain(from.Assessment, to.Assessment)}, nil
		})
	}
}

// changeEnds finds the two assessments that a request names, or stands for by leaving them out.
func (s *Server) changeEnds(r *request) (from, to postgres.StoredAssessment, err error) {
	ctx, name, since := r.Context(), r.name(), param(r, "since", 0, event.ParseInstant)
	fromID, toID := r.integer("from", 0, 1, math.MaxInt64), r.integer("to", 0, 1, math.MaxInt64)
	if r.err != nil {
		return from, to, r.err
	}
	if fromID != 0 && since != 0 {
		return from, to, badField("since", errors.New("give either it or from"))
	}
	named := func(field string, id int64) (postgres.StoredAssessment, error) {
		stored, err := s.Store.AssessmentByID(ctx, name, id)
		if err == nil && stored.ID == 0 {
			err = &problem{Status: http.StatusNotFound, Field: field, Message: fmt.Sprintf("%s: this portfolio has no assessment %d", field, id)}
		}
		return stored, err
	}

	if toID != 0 {
		to, err = named("to", toID)
	} else if to, err = s.Store.CurrentAssessment(ctx, name, false); err == nil && to.ID == 0 {
		err = &problem{Status: http.StatusConflict, Message: "the portfolio has no current assessment"}
	}
	switch {
	case err != nil:
	case fromID != 0:
		from, err = named("from", fromID)
	case since != 0:
		from, err = s.Store.AssessmentAt(ctx, name, since)
	default:
		from, err = s.Store.AssessmentBefore(ctx, name, to.ID)
	}
	if err == nil && from.ID == 0 { // The first assessment has changed from nothing but itself.
		from = to
	}
	return from, to, err
}
