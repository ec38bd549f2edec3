package postgres

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// StoredAssessment is a stored assessment for a calculation to start from. The zero value says that there is none.
type StoredAssessment struct {
	ID         int64
	Assessment *estimators.Assessment
	// Tally holds the claims behind a current assessment, as experience.Decode reads them.
	Tally []byte
}

// CurrentAssessment gives a portfolio's current assessment, with its tally if asked.
func (s *Store) CurrentAssessment(ctx context.Context, name string, withTally bool) (StoredAssessment, error) {
	return s.queryAssessment(ctx, `
		SELECT a.id, a.body, CASE WHEN $2 THEN e.tally END
		FROM portfolios p LEFT JOIN estimates e ON e.portfolio = p.id LEFT JOIN assessments a ON a.id = e.assessment
		WHERE p.name = $1`, name, withTally)
}

// AssessmentByID gives one of a portfolio's assessments.
func (s *Store) AssessmentByID(ctx context.Context, name string, id int64) (StoredAssessment, error) {
	return s.firstAssessment(ctx, `id = $2`, name, id)
}

// AssessmentBefore gives the assessment just before another of the same portfolio.
func (s *Store) AssessmentBefore(ctx context.Context, name string, id int64) (StoredAssessment, error) {
	return s.firstAssessment(ctx, `NOT withdrawn AND (as_of, id) < ((SELECT as_of FROM assessments WHERE id = $2), $2) ORDER BY as_of DESC, id DESC`, name, id)
}

// AssessmentAt gives the assessment that stood at a time on the portfolio's clock, or the first if all are later.
func (s *Store) AssessmentAt(ctx context.Context, name string, at event.Instant) (StoredAssessment, error) {
	stored, err := s.firstAssessment(ctx, `NOT withdrawn AND as_of <= $2 ORDER BY as_of DESC, id DESC`, name, instant(at))
	if err != nil || stored.ID != 0 {
		return stored, err
	}
	return s.firstAssessment(ctx, `NOT withdrawn ORDER BY as_of, id`, name)
}

// firstAssessment gives the first of a portfolio's assessments under a condition and an order, which are constant SQL.
func (s *Store) firstAssessment(ctx context.Context, choice string, args ...any) (StoredAssessment, error) {
	return s.queryAssessment(ctx, `
		SELECT a.id, a.body, NULL::bytea FROM portfolios p
		LEFT JOIN LATERAL (SELECT id, body FROM assessments WHERE portfolio = p.id AND `+choice+` LIMIT 1) a ON true
		WHERE p.name = $1`, args...)
}

func (s *Store) queryAssessment(ctx context.Context, sql string, args ...any) (stored StoredAssessment, err error) {
	var id *int64
	var body []byte
	err = s.pool.QueryRow(ctx, sql, args...).Scan(&id, &body, &stored.Tally)
	if errors.Is(err, pgx.ErrNoRows) {
		return stored, ErrNoPortfolio
	} else if err != nil || id == nil {
		return stored, err
	}
	stored.ID = *id
	if err := json.Unmarshal(body, &stored.Assessment); err != nil {
		return stored, fmt.Errorf("assessment %d: %w", stored.ID, err)
	}
	return stored, nil
}
