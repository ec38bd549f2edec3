package postgres

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// Turn is one process's turn at reading a stream. It keeps processes from doing the same work, and no event's safety rests on it.
// Postgres ends it at once if the process dies, and after five seconds without a call of Wanted.
type Turn struct {
	conn   *pgx.Conn
	stream uint32
}

// AwaitTurn queues for a stream's turn, for a minute at most.
func (s *Store) AwaitTurn(ctx context.Context, stream uint32) (*Turn, error) {
	conn, err := s.connect(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	turn := &Turn{conn, stream}
	if _, err = conn.Exec(ctx, `SET idle_session_timeout = '5s'; SET lock_timeout = '1min'`); err == nil {
		_, err = conn.Exec(ctx, `SELECT pg_advisory_lock('events'::regclass::oid::integer, $1::oid::integer)`, stream)
	}
	if err != nil {
		turn.End(ctx)
		return nil, fmt.Errorf("waiting in Postgres for a turn at the stream: %w", err)
	}
	return turn, nil
}

// Wanted reports whether another process is waiting. An error means that the turn is lost.
func (t *Turn) Wanted(ctx context.Context) (wanted bool, err error) {
	err = t.conn.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM pg_locks JOIN pg_database d ON d.oid = database
		               WHERE datname = current_database() AND locktype = 'advisory' AND classid = 'events'::regclass AND objid = $1 AND NOT granted)`,
		t.stream).Scan(&wanted)
	return wanted, err
}

// End passes the turn to the process that has waited longest.
func (t *Turn) End(ctx context.Context) { _ = t.conn.Close(ctx) }
