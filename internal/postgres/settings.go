package postgres

import (
	"context"

	"github.com/jackc/pgx/v5"
)

// PublishSettings makes a settings file the one that all workers follow.
func (s *Store) PublishSettings(ctx context.Context, source []byte) error {
	batch := &pgx.Batch{}
	batch.Queue(`UPDATE settings SET generation = generation + 1, source = $1 WHERE source <> $1`, append([]byte{}, source...))
	queueNotification(batch, Notification{Settings: true})
	return s.pool.SendBatch(ctx, batch).Close()
}

// Settings gives the generation of the settings in force and, if that is not the known one, their file.
func (s *Store) Settings(ctx context.Context, known int64) (generation int64, source []byte, err error) {
	err = s.pool.QueryRow(ctx, `SELECT generation, CASE WHEN generation <> $1 THEN source END FROM settings`, known).Scan(&generation, &source)
	return generation, source, err
}
