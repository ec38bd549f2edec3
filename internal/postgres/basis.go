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

// Basis is a stored assessment for a calculation to start from. The zero value says that there is none.
type Basis struct {
	ID         int64
	Assessment *estimators.Assessment
	// Tally holds the claims behind a current assessment, as experience.Decode reads them.
	Tally []byte
}

// CurrentBasis gives a portfolio's current assessment, with its tally if asked.
func (s *Store) CurrentBasis(ctx context.Context, name string, withTally bool) (Basis, error) {
	return s.basis(ctx, `
		SELECT a.id, a.body, CASE WHEN $2 THEN e.tally END
		FROM portfolios p LEFT JOIN estimates e ON e.portfolio = p.id LEFT JOIN assessments a ON a.id = e.assessment
		WHERE p.name = $1`, name, withTally)
}

// BasisByID gives one of a portfolio's assessments.
func (s *Store) BasisByID(ctx context.Context, name string, id int64) (Basis, error) {
	return s.firstBasis(ctx, `id = $2`, name, id)
}

// BasisBefore gives the assessment just before another of the same portfolio.
func (s *Store) BasisBefore(ctx context.Context, name string, id int64) (Basis, error) {
	return s.firstBasis(ctx, `(as_of, id) < ((SELECT as_of FROM assessments WHERE id = $2), $2) ORDER BY as_of DESC, id DESC`, name, id)
}

// BasisAt gives the assessment that stood at a time on the portfolio's clock, or the first if all are later.
func (s *Store) BasisAt(ctx context.Context, name string, at event.Instant) (Basis, error) {
	basis, err := s.firstBasis(ctx, `as_of <= $2 ORDER BY as_of DESC, id DESC`, name, instant(at))
	if err != nil || basis.ID != 0 {
		return basis, err
	}
	return s.firstBasis(ctx, `true ORDER BY as_of, id`, name)
}

// firstBasis gives the first of a portfolio's assessments under a condition and an order, which are constant SQL.
func (s *Store) firstBasis(ctx context.Context, choice string, args ...any) (Basis, error) {
	return s.basis(ctx, `
		SELECT a.id, a.body, NULL::bytea FROM portfolios p
		LEFT JOIN LATERAL (SELECT id, body FROM assessments WHERE portfolio = p.id AND `+choice+` LIMIT 1) a ON true
		WHERE p.name = $1`, args...)
}

func (s *Store) basis(ctx context.Context, sql string, args ...any) (basis Basis, err error) {
	var id *int64
	var body []byte
	err = s.pool.QueryRow(ctx, sql, args...).Scan(&id, &body, &basis.Tally)
	if errors.Is(err, pgx.ErrNoRows) {
		return basis, ErrNoPortfolio
	} else if err != nil || id == nil {
		return basis, err
	}
	basis.ID = *id
	if err := json.Unmarshal(body, &basis.Assessment); err != nil {
		return basis, fmt.Errorf("assessment %d: %w", basis.ID, err)
	}
	return basis, nil
}
