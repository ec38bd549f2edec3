package postgres

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// ErrNotInHistory is an ErrNotFound.
var ErrNotInHistory = fmt.Errorf("%w assessment of this portfolio", ErrNotFound)

// Past is a stored assessment.
type Past struct {
	ID           int64
	AsOf, MadeAt event.Instant
	Figures      json.RawMessage
}

// HistoryFilter picks a page of assessments.
type HistoryFilter struct {
	From, To event.Instant
	Brief    bool
	// The page starts after the assessment with this clock and id, if one is given.
	BeforeAsOf event.Instant
	BeforeID   int64
	Limit      int
}

// History lists a portfolio's assessments, newest first by its clock.
func (s *Store) History(ctx context.Context, name string, f HistoryFilter) ([]Past, error) {
	if f.BeforeAsOf == 0 {
		f.BeforeAsOf = event.Forever
	}
	return s.queryHistory(ctx, name, `NOT withdrawn AND as_of BETWEEN $3 AND $4 AND (as_of, id) < ($5, $6) ORDER BY as_of DESC, id DESC LIMIT $7`,
		f.Brief, f.From.Time(), min(f.To, f.BeforeAsOf).Time(), f.BeforeAsOf.Time(), f.BeforeID, f.Limit)
}

// Past gives one of a portfolio's assessments, whole.
func (s *Store) Past(ctx context.Context, name string, id int64) (Past, error) {
	found, err := s.queryHistory(ctx, name, `id = $3`, false, id)
	if err != nil {
		return Past{}, err
	} else if len(found) == 0 {
		return Past{}, ErrNotInHistory
	}
	return found[0], nil
}

func (s *Store) queryHistory(ctx context.Context, name, rest string, args ...any) ([]Past, error) {
	log, _, err := currentLog(ctx, s.pool, name)
	if err != nil {
		return nil, err
	}
	var history []Past
	var past Past
	err = each(ctx, s.pool, `SELECT id, as_of, made_at, CASE WHEN $2 THEN brief ELSE body END FROM assessments WHERE portfolio = $1 AND `+rest,
		append([]any{log.id}, args...), []any{&past.ID, (*instant)(&past.AsOf), (*instant)(&past.MadeAt), (*[]byte)(&past.Figures)},
		func() error {
			history, past = append(history, past), Past{}
			return nil
		})
	return history, err
}
