package postgres

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/alert"
)

// Tx is a transaction in which a worker leases some portfolios. Its writes go out together at the
// commit. If the worker dies, Postgres lets go of the portfolios and another worker takes them.
type Tx struct {
	db           pgx.Tx
	generation   int64
	turns        *turns
	writes       pgx.Batch
	notification Notification
	changes      []alert.Change
	leases       []Lease
	handovers    []handover
}

// InTx runs do in a transaction, for a worker that follows a generation of the
// settings, and gives the changes of alerts that it committed.
func (s *Store) InTx(ctx context.Context, generation int64, do func(*Tx) error) ([]alert.Change, error) {
	tx := &Tx{turns: &s.turns, generation: generation}
	err := pgx.BeginTxFunc(ctx, s.pool, holding, func(db pgx.Tx) error {
		tx.db = db
		if err := do(tx); err != nil || tx.writes.Len() == 0 {
			return err
		}
		if err := tx.feedGroups(ctx); err != nil {
			return err
		}
		if !slices.ContainsFunc(tx.changes, func(c alert.Change) bool { return c.State != c.Was }) && !tx.notification.Deliveries {
			// Figures lost in a crash of Postgres are simply worked out again, and notices sent again. An alert or a notice
			// may have been acted on.
			tx.writes.Queue(`SET LOCAL synchronous_commit = off`)
		}
		queueNotification(&tx.writes, tx.notification)
		return db.SendBatch(ctx, &tx.writes).Close()
	})
	if err != nil {
		return nil, err
	}
	return tx.changes, nil
}
