package local

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func startPostgres(t *testing.T, dataDir string) *Postgres {
	t.Helper()
	postgres, err := StartPostgres(t.Context(), dataDir, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = postgres.Stop() })
	return postgres
}

// query runs statements on a connection of its own, and returns the last one's first value.
func query(t *testing.T, address, statements string) string {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), address)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	results, err := conn.PgConn().Exec(t.Context(), statements).ReadAll()
	require.NoError(t, err)
	return string(results[len(results)-1].Rows[0][0])
}

const (
	writeClaim = "CREATE TABLE claims AS SELECT 'c-1041' AS id; SELECT id FROM claims"
	readClaim  = "SELECT id FROM claims"
)

func TestPostgresLifeCycle(t *testing.T) {
	t.Parallel()
	private := filepath.Join(t.TempDir(), "private")
	require.NoError(t, os.Mkdir(private, 0o700))
	dataDir := filepath.Join(private, strings.Repeat("a long name, it's [odd] ", 5)+"é")
	home := filepath.Join(dataDir, "postgres")
	draft := filepath.Join(home, draftPrefix+"1", "cluster")
	require.NoError(t, os.MkdirAll(draft, 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(home, "password"), []byte("HALF"), 0o644))

	ctx, cancel := context.WithCancel(t.Context())
	postgres, err := StartPostgres(ctx, dataDir, nil)
	cancel() // the server must outlive the context that started it
	require.NoError(t, err)
	t.Cleanup(func() { _ = postgres.Stop() })
	query(t, postgres.URL(), writeClaim)
	assert.NoDirExists(t, draft, "the remains of an interrupted first start are cleared")

	t.Run("is durable and on loopback only", func(t *testing.T) {
		for setting, want := range map[string]string{
			"fsync": "on", "synchronous_commit": "on", "data_checksums": "on", "server_encoding": "UTF8",
			"listen_addresses": "127.0.0.1", "unix_socket_directories": "",
		} {
			assert.Equal(t, want, query(t, postgres.URL(), "SHOW "+setting), setting)
		}
	})
	t.Run("is closed to other users", func(t *testing.T) {
		address, err := url.Parse(postgres.URL())
		require.NoError(t, err)
		address.User = url.UserPassword(role, "wrong")
		_, err = pgx.Connect(t.Context(), address.String())
		require.ErrorContains(t, err, "password authentication failed")
		if runtime.GOOS == "windows" {
			return
		}
		for path, want := range map[string]os.FileMode{private: 0o700, home: 0o700, filepath.Join(home, "password"): 0o600} {
			info, err := os.Stat(path)
			require.NoError(t, err)
			assert.Equal(t, want, info.Mode().Perm(), path)
		}
	})
	t.Run("refuses a second start", func(t *testing.T) {
		_, err := StartPostgres(t.Context(), dataDir, nil)
		require.ErrorContains(t, err, "already in use by another ruinwatch process")
		assert.Equal(t, "c-1041", query(t, postgres.URL(), readClaim))
	})
	t.Run("stops cleanly and keeps its data", func(t *testing.T) {
		require.NoError(t, postgres.Stop())
		require.NoError(t, postgres.Stop())
		<-postgres.server.done
		assert.Contains(t, postgres.server.output.tail(), "database system is shut down")
		again := startPostgres(t, dataDir)
		assert.Equal(t, "c-1041", query(t, again.URL(), readClaim))
	})
	t.Run("reports its own death, and recovers from it", func(t *testing.T) {
		doomed := startPostgres(t, dataDir)
		require.NoError(t, doomed.server.command.Process.Kill())
		<-doomed.server.done
		require.Error(t, doomed.Stop())
		assert.Equal(t, "c-1041", query(t, startPostgres(t, dataDir).URL(), readClaim))
	})
	t.Run("stops a server that outlived its owner", func(t *testing.T) {
		orphan := startPostgres(t, dataDir)
		require.NoError(t, orphan.cluster.unlock())
		assert.Equal(t, "c-1041", query(t, startPostgres(t, dataDir).URL(), readClaim))
		<-orphan.server.done
	})
	t.Run("does not take the server of the original for that of a copy", func(t *testing.T) {
		original := startPostgres(t, dataDir)
		state, ok := original.cluster.readPIDFile()
		require.True(t, ok)
		copied := &cluster{dir: t.TempDir(), password: original.cluster.password}
		assert.False(t, copied.isServedOn(t.Context(), state.port))
		assert.True(t, original.cluster.isServedOn(t.Context(), state.port))
	})
	t.Run("says why a damaged cluster does not start", func(t *testing.T) {
		require.NoError(t, os.WriteFile(filepath.Join(home, "cluster", "postgresql.conf"), []byte("no_such_setting = 1\n"), 0o600))
		_, err := StartPostgres(t.Context(), dataDir, nil)
		require.ErrorContains(t, err, "no_such_setting")
	})
}

func TestUnusableClusterIsLeftAlone(t *testing.T) {
	for name, test := range map[string]struct{ file, content, complaint string }{
		"no cluster":      {"notes.txt", "mine", "is not a readable Postgres cluster"},
		"no version":      {"PG_VERSION", "", "holds no version"},
		"another version": {"PG_VERSION", "99\n", "apt-get install postgresql-99"},
	} {
		t.Run(name, func(t *testing.T) {
			dataDir := t.TempDir()
			path := filepath.Join(dataDir, "postgres", "cluster", test.file)
			require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
			require.NoError(t, os.WriteFile(path, []byte(test.content), 0o600))
			for range 2 { // a refusal frees the lock
				_, err := StartPostgres(t.Context(), dataDir, nil)
				require.ErrorContains(t, err, test.complaint)
			}
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			assert.Equal(t, test.content, string(content))
		})
	}
}
