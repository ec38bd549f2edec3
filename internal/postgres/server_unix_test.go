//go:build unix

package postgres

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/local"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

func execute(t *testing.T, address string, statements ...string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), address)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	for _, statement := range statements {
		_, err = conn.Exec(t.Context(), statement)
		require.NoError(t, err)
	}
}

func opened(t *testing.T, address string) *Store {
	t.Helper()
	store, err := Open(t.Context(), address, 2)
	require.NoError(t, err)
	t.Cleanup(store.Close)
	return store
}

func parsed(t *testing.T, address string) *url.URL {
	t.Helper()
	u, err := url.Parse(address)
	require.NoError(t, err)
	return u
}

func TestThePoolAndTheListenerFollowThePrimary(t *testing.T) {
	t.Parallel()
	start := func(dir string) *local.Postgres {
		server, err := local.StartPostgres(t.Context(), dir, nil)
		require.NoError(t, err)
		t.Cleanup(func() { _ = server.Stop() })
		return server
	}
	first, second := t.TempDir(), t.TempDir()
	require.NoError(t, start(first).Stop())
	require.NoError(t, exec.Command("cp", "-Rp", filepath.Join(first, "postgres"), second).Run())
	primary := start(first)
	require.NoError(t, os.WriteFile(filepath.Join(second, "postgres/cluster/standby.signal"), nil, 0o644))
	require.NoError(t, os.WriteFile(filepath.Join(second, "postgres/cluster/postgresql.auto.conf"), []byte("primary_conninfo = '"+primary.URL()+"'"), 0o644))
	standby := start(second)

	_, err := Open(t.Context(), standby.URL(), 1)
	require.ErrorIs(t, err, errReadOnly)
	both := parsed(t, standby.URL())
	both.Host += "," + parsed(t, primary.URL()).Host
	store := opened(t, both.String())
	require.NoError(t, store.PublishSettings(t.Context(), []byte("before")))
	require.Eventually(t, func() bool {
		visitor, err := Visit(t.Context(), standby.URL(), 1)
		if err != nil {
			return false
		}
		defer visitor.Close()
		_, source, _ := visitor.Settings(t.Context(), -1)
		return string(source) == "before"
	}, 30*time.Second, 50*time.Millisecond, "a command may read the standby")

	var heard atomic.Bool
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			_ = store.Listen(t.Context(), func(n Notification) { heard.Store(heard.Load() || n.Settings && !n.Events) })
		}
	}()
	writesAndHears := func() {
		t.Helper()
		heard.Store(false)
		require.Eventually(t, func() bool {
			return store.PublishSettings(t.Context(), []byte("after")) == nil && heard.Load()
		}, 30*time.Second, 50*time.Millisecond)
	}
	writesAndHears()

	// The old primary stays up, and so do the connections to it.
	execute(t, primary.URL(), `ALTER SYSTEM SET default_transaction_read_only = on`, `SELECT pg_reload_conf()`)
	require.Eventually(t, func() bool { return store.Ping(t.Context()) != nil }, 30*time.Second, 50*time.Millisecond, "there is no primary")
	execute(t, standby.URL(), `SELECT pg_promote()`)
	writesAndHears()
}

// pgBouncer gives the URL of a fresh database behind a PgBouncer with some settings.
func pgBouncer(t *testing.T, settings string) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program = "/usr/sbin/pgbouncer"
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, free.Close())
	direct, config := parsed(t, testrig.Postgres(t)), filepath.Join(t.TempDir(), "pgbouncer.ini")
	password, _ := direct.User.Password()
	if os.Geteuid() == 0 {
		settings += "\nuser = nobody"
	}
	require.NoError(t, os.WriteFile(config, fmt.Appendf(nil, `[databases]
* = host=127.0.0.1 port=%s user=%s password=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = any
%s
`, direct.Port(), direct.User.Username(), password, free.Addr().(*net.TCPAddr).Port, settings), 0o600))
	pooler := exec.CommandContext(t.Context(), program, config)
	require.NoError(t, pooler.Start(), "run scripts/install-test-programs")
	t.Cleanup(func() { _ = pooler.Wait() })
	direct.Host = free.Addr().String()
	require.Eventually(t, func() bool {
		conn, err := net.Dial("tcp", direct.Host)
		return err == nil && conn.Close() == nil
	}, 30*time.Second, 20*time.Millisecond)
	return direct.String()
}

func TestALongQueryOutlivesTheWatchBehindPgBouncer(t *testing.T) {
	t.Parallel()
	_, err := opened(t, pgBouncer(t, "pool_mode = session")).pool.Exec(t.Context(), `SELECT pg_sleep($1)`, livenessLimit.Seconds()+1)
	assert.NoError(t, err)
}

func TestAPoolerThatSharesSessionsIsRefused(t *testing.T) {
	t.Parallel()
	for _, settings := range []string{"pool_mode = transaction", "pool_mode = statement", "pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 3"} {
		_, err := Open(t.Context(), pgBouncer(t, settings), 1)
		assert.ErrorIs(t, err, errPooled, settings)
	}
}

// pretending gives a database in which a function stands in for one of Postgres's own.
func pretending(t *testing.T, function, result string) string {
	address := testrig.Postgres(t)
	execute(t, address, `CREATE FUNCTION public.`+function+` RETURNS text RETURN `+result)
	return address + "&search_path=public,pg_catalog"
}

func TestAnOldServerIsRefused(t *testing.T) {
	t.Parallel()
	_, err := Open(t.Context(), pretending(t, `current_setting(text)`,
		`CASE $1 WHEN 'server_version_num' THEN '130022' ELSE pg_catalog.current_setting($1) END`), 1)
	assert.ErrorContains(t, err, "needs Postgres 14 or newer, and the server has version 13")
	assert.NotErrorIs(t, err, ErrUnreachable)
}

func TestOnlyLinuxIsAskedForAUserTimeout(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("only a server on Linux shows the setting")
	}
	for platform, want := range map[string]string{"x86_64-pc-linux-gnu": "15000", "aarch64-apple-darwin23": "0", "x86_64-windows": "0"} {
		_, err := opened(t, pretending(t, `version()`, `'PostgreSQL 17.2 on `+platform+`'`)).InTx(t.Context(), 0, func(tx *Tx) error {
			var got string
			err := tx.db.QueryRow(t.Context(), `SHOW tcp_user_timeout`).Scan(&got)
			assert.Equal(t, want, got, platform)
			return err
		})
		require.NoError(t, err)
	}
}

func TestAHalfRestoredDatabaseIsRefused(t *testing.T) {
	t.Parallel()
	address := testrig.Postgres(t)
	execute(t, address, `CREATE TABLE schema_versions (id integer, version_id bigint, is_applied boolean, tstamp timestamp)`)
	_, err := Open(t.Context(), address, 1)
	assert.ErrorContains(t, err, "a restore that did not finish")
}
