package postgres

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// OldestMajor is the oldest Postgres that will do. Before it there is no idle_session_timeout, which ends a frozen process's turn at the stream.
const OldestMajor = 14

var (
	errTooOld   = fmt.Errorf("ruinwatch needs Postgres %d or newer", OldestMajor)
	errReadOnly = errors.New("the server is a standby, or read-only; name the primary in the URL too")
	errPooled   = errors.New("the pooler in front of Postgres shares sessions between clients, which breaks locks and LISTEN; " +
		"connect directly, or set PgBouncer's pool_mode to session")
)

const (
	// readOnlyDefault is a setting whose changes Postgres reports unasked.
	readOnlyDefault = "default_transaction_read_only"
	// wasWritable marks a connection that began with that setting off.
	wasWritable = "writable"
)

// vetServer is asked of each host in turn, for every new connection, until one will do.
func vetServer(needPrimary bool) pgconn.ValidateConnectFunc {
	return func(ctx context.Context, conn *pgconn.PgConn) error {
		facts, err := askServer(ctx, conn, `current_setting('server_version_num')::integer / 10000,
			current_setting('transaction_read_only')::boolean::integer, pg_backend_pid()`)
		if err != nil {
			return err
		}
		switch major, readOnly := facts[0], facts[1] == 1; {
		case major < OldestMajor:
			return fmt.Errorf("%w, and the server has version %d", errTooOld, major)
		case readOnly && needPrimary:
			return errReadOnly
		}
		conn.CustomData()[wasWritable] = conn.ParameterStatus(readOnlyDefault) == "off"
		noteBackend(conn, facts[2]) // A pooler makes up the process id that it greets us with.
		return nil
	}
}

// demoted tells whether a connection's server has since been made read-only. To become a standby it must restart, which ends the connection.
func demoted(conn *pgx.Conn) bool {
	return conn.PgConn().CustomData()[wasWritable] == true && conn.PgConn().ParameterStatus(readOnlyDefault) == "on"
}

// askServer selects integers, and leaves no prepared statement in a session that may be shared.
func askServer(ctx context.Context, conn *pgconn.PgConn, columns string) ([]int64, error) {
	results, err := conn.Exec(ctx, "SELECT "+columns).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(results) != 1 || len(results[0].Rows) != 1 {
		return nil, errors.New("the server does not answer as Postgres does")
	}
	facts := make([]int64, len(results[0].Rows[0]))
	for i, text := range results[0].Rows[0] {
		if facts[i], err = strconv.ParseInt(string(text), 10, 64); err != nil {
			return nil, err
		}
	}
	return facts, nil
}

// checkDatabase refuses, before anything is written, a database that would seem to work and would not.
func checkDatabase(ctx context.Context, config *pgx.ConnConfig) error {
	conn, err := pgconn.ConnectConfig(ctx, &config.Config)
	if errors.Is(err, errTooOld) {
		return err
	} else if err != nil {
		return fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	defer func() { _ = conn.Close(ctx) }()
	// pg_restore makes the tables first, and their keys only after all the rows.
	facts, err := askServer(ctx, conn, `pg_backend_pid(),
		(SELECT count(*) FROM pg_class WHERE oid = to_regclass('schema_versions') AND NOT relhasindex)`)
	if err == nil && facts[1] > 0 {
		return errors.New("the database has tables without their keys, as a restore that did not finish leaves them; restore again, into an empty database")
	}
	if err == nil && facts[0] != int64(conn.PID()) {
		err = checkPooler(ctx, config, conn)
	}
	if err != nil && !errors.Is(err, errPooled) {
		return fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	return err
}

// checkPooler has two clients take turns. Each must keep one backend, and not the other's.
func checkPooler(ctx context.Context, config *pgx.ConnConfig, first *pgconn.PgConn) error {
	second, err := pgconn.ConnectConfig(ctx, &config.Config)
	if err != nil {
		return err
	}
	defer func() { _ = second.Close(ctx) }()
	var backends [6]int64
	for turn := range backends {
		facts, err := askServer(ctx, []*pgconn.PgConn{first, second}[turn%2], `pg_backend_pid()`)
		if err != nil {
			return err
		}
		if backends[turn] = facts[0]; backends[turn] != backends[turn%2] || backends[0] == backends[1] {
			return errPooled
		}
	}
	return nil
}
