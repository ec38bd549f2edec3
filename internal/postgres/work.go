package postgres

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/alert"
)

// Work is a transaction in which a worker holds some portfolios. Its writes go out together at the
// commit. If the worker dies, Postgres lets go of the portfolios and another worker takes them.
type Work struct {
	tx         pgx.Tx
	generation int64
	writes     pgx.Batch
	news       News
	changes    []alert.Change
	holds      []Hold
}

// Work runs do in a transaction, for a worker that follows a generation of the
// settings, and gives the changes of alerts that it committed.
func (s *Store) Work(ctx context.Context, generation int64, do func(*Work) error) ([]alert.Change, error) {
	w := &Work{generation: generation}
	err := pgx.BeginTxFunc(ctx, s.pool, holding, func(tx pgx.Tx) error {
		w.tx = tx
		if err := do(w); err != nil || w.writes.Len() == 0 {
			return err
		}
		if !slices.ContainsFunc(w.changes, func(c alert.Change) bool { return c.State != c.Was }) && !w.news.Deliveries {
			// Figures lost in a crash of Postgres are simply worked out again, and notices sent again. An alert or a notice
			// may have been acted on.
			w.writes.Queue(`SET LOCAL synchronous_commit = off`)
		}
		queueNews(&w.writes, w.news)
		return tx.SendBatch(ctx, &w.writes).Close()
	})
	if err != nil {
		return nil, err
	}
	return w.changes, nil
}
