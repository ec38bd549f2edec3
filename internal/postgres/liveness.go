package postgres

import (
	"context"
	"crypto/tls"
	"net"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Either end of a connection may go silent without closing it. Neither waits long for the other.

// livenessLimit is how long we wait on a connection before asking, on another, whether Postgres is still working for it.
const livenessLimit = 5 * time.Second

// holding begins a transaction that takes rows which other processes need. Postgres
// ends it if we are frozen or cut off, whether it was waiting to read or to write.
// Only Linux has tcp_user_timeout, and other servers log each attempt to set it.
var holding = pgx.TxOptions{BeginQuery: `
	BEGIN;
	SET LOCAL idle_in_transaction_session_timeout = '15s';
	SET LOCAL plan_cache_mode = force_generic_plan;
	SELECT set_config('tcp_user_timeout', '15s', true) WHERE version() LIKE '%linux%';
	SET LOCAL application_name = 'ruinwatch, holding'`}

// EndStalled ends the holders that went silent halfway through sending a statement, for which Postgres has no time limit.
func (tx *Tx) EndStalled(ctx context.Context) error {
	_, err := tx.db.Exec(ctx, `
		SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE application_name = 'ruinwatch, holding' AND wait_event = 'ClientRead' AND state_change < now() - interval '20s'
		  AND datname = current_database() AND usename = current_user`)
	return err
}

// heartbeat is how often a busy holder shows that it is alive.
const heartbeat = 2 * time.Second

// KeepAlive holds on to the transaction's rows through something slow, until stop is called. Meanwhile it must make no query.
func (tx *Tx) KeepAlive(ctx context.Context) (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			select {
			case <-stopping:
				return
			case <-time.After(heartbeat):
				_ = tx.db.Conn().Ping(ctx) // A lost connection fails the commit.
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}

// watchSilence makes a pool's connections close themselves when they have gone silent.
func watchSilence(config *pgxpool.Config, onSilence func()) {
	plain, dial := config.ConnConfig.Copy(), config.ConnConfig.DialFunc
	config.ConnConfig.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return &watchedConn{Conn: conn, plain: plain, onSilence: onSilence}, nil
	}
}

// noteBackend starts the watch on a connection. Until then, the limit on connecting applies.
func noteBackend(conn *pgconn.PgConn, pid int64) {
	raw := conn.Conn()
	if secured, ok := raw.(*tls.Conn); ok {
		raw = secured.NetConn()
	}
	if watched, ok := raw.(*watchedConn); ok {
		watched.backend.Store(pid)
	}
}

type watchedConn struct {
	net.Conn
	plain     *pgx.ConnConfig
	onSilence func()
	backend   atomic.Int64
}

func (c *watchedConn) Read(into []byte) (int, error) {
	defer c.watch()()
	return c.Conn.Read(into)
}

func (c *watchedConn) Write(from []byte) (int, error) {
	defer c.watch()()
	return c.Conn.Write(from)
}

// watch covers one read or write.
func (c *watchedConn) watch() (done func()) {
	if c.backend.Load() == 0 {
		return func() {}
	}
	var over atomic.Bool
	timer := time.AfterFunc(livenessLimit, func() {
		for !over.Load() && c.backendIsBusy() {
			time.Sleep(livenessLimit)
		}
		if !over.Load() {
			_ = c.Close()
			c.onSilence()
		}
	})
	return func() {
		over.Store(true)
		timer.Stop()
	}
}

// backendIsBusy tells a long query, or a wait for a lock, from a connection that leads nowhere.
func (c *watchedConn) backendIsBusy() (busy bool) {
	ctx, cancel := context.WithTimeout(context.Background(), c.plain.ConnectTimeout*time.Duration(hosts(c.plain)))
	defer cancel()
	conn, err := pgx.ConnectConfig(ctx, c.plain)
	if err != nil {
		return isCode(err, tooManyConnections) // It answers, and cannot be asked.
	}
	defer func() { _ = conn.Close(ctx) }()
	err = conn.QueryRow(ctx, `
		SELECT state = 'active' AND wait_event_type IS DISTINCT FROM 'Client' OR state_change > clock_timestamp() - interval '1s'
		FROM pg_stat_activity WHERE pid = $1`, c.backend.Load()).Scan(&busy)
	return err == nil && busy
}

// hosts counts a URL's servers, each of which may take the whole limit on connecting.
func hosts(config *pgx.ConnConfig) int {
	seen := map[pgconn.FallbackConfig]bool{{Host: config.Host, Port: config.Port}: true}
	for _, other := range config.Fallbacks {
		seen[pgconn.FallbackConfig{Host: other.Host, Port: other.Port}] = true
	}
	return len(seen)
}
