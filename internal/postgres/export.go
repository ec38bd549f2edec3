package postgres

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Export visits every stored event of a portfolio as they stand now, voids and voided ones included. They come in order of time and id.
func (s *Store) Export(ctx context.Context, name string, visit func(*event.Event) error) error {
	var id int32
	if err := s.pool.QueryRow(ctx, `SELECT id FROM portfolios WHERE name = $1`, name).Scan(&id); errors.Is(err, pgx.ErrNoRows) {
		return fmt.Errorf("%w as %s", ErrNoPortfolio, name)
	} else if err != nil {
		return err
	}
	var row eventRow
	return each(ctx, s.pool, `SELECT `+eventColumns+` FROM events WHERE portfolio = $1 ORDER BY time, id`, []any{id}, row.targets(), func() error {
		e, err := row.event(name)
		if err != nil {
			return err
		}
		return visit(&e)
	})
}

// Names lists every portfolio, even one that no worker has seen yet.
func (s *Store) Names(ctx context.Context) (names []string, err error) {
	err = s.pool.QueryRow(ctx, `SELECT coalesce(array_agg(name ORDER BY name), '{}') FROM portfolios`).Scan(&names)
	return names, err
}
