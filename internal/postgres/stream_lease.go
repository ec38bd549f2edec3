package postgres

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// StreamLease is one process's turn at reading a stream. It keeps processes from doing the same work, and no event's safety rests on it.
// Postgres ends it at once if the process dies, and after five seconds without a call of Wanted.
type StreamLease struct {
	conn   *pgx.Conn
	stream uint32
}

// LeaseStream queues for a stream's turn, for a minute at most.
func (s *Store) LeaseStream(ctx context.Context, stream uint32) (*StreamLease, error) {
	conn, err := s.connect(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	lease := &StreamLease{conn, stream}
	if _, err = conn.Exec(ctx, `SET idle_session_timeout = '5s'; SET lock_timeout = '1min'`); err == nil {
		_, err = conn.Exec(ctx, `SELECT pg_advisory_lock('events'::regclass::oid::integer, $1::oid::integer)`, stream)
	}
	if err != nil {
		lease.End(ctx)
		return nil, fmt.Errorf("waiting in Postgres for a turn at the stream: %w", err)
	}
	return lease, nil
}

// Wanted reports whether another process is waiting. An error means that the turn is lost.
func (l *StreamLease) Wanted(ctx context.Context) (wanted bool, err error) {
	err = l.conn.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM pg_locks JOIN pg_database d ON d.oid = database
		               WHERE datname = current_database() AND locktype = 'advisory' AND classid = 'events'::regclass AND objid = $1 AND NOT granted)`,
		l.stream).Scan(&wanted)
	return wanted, err
}

// End passes the turn to the process that has waited longest.
func (l *StreamLease) End(ctx context.Context) { _ = l.conn.Close(ctx) }
