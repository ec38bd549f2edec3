// Package testrig gives tests real services: Postgres, NATS and the project's own binaries.
//
// A package that uses Postgres or Binaries needs
//
//	func TestMain(m *testing.M) { testrig.Main(m) }
package testrig

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/local"
)

// What the tests of one binary share. Main makes the folder and clears everything away.
var (
	folder    string
	server    *local.Postgres
	databases atomic.Int64

	startServer = sync.OnceValue(func() (err error) {
		server, err = local.StartPostgres(context.Background(), folder, nil)
		return err
	})
	buildCommands = sync.OnceValues(func() ([]byte, error) {
		build := exec.Command("go", "build", "-o", folder+string(filepath.Separator), "github.com/ruinwatch/ruinwatch/cmd/...")
		build.Dir = packageFolder
		return build.CombinedOutput()
	})

	// packageFolder is inside the module, even if a test later changes the working directory.
	packageFolder, _ = os.Getwd()
)

const needsMain = "add to this package: func TestMain(m *testing.M) { testrig.Main(m) }"

// Main runs a package's tests, stops what they shared, and exits with their status.
func Main(m *testing.M) {
	var err error
	if folder, err = os.MkdirTemp("", "ruinwatch-test-"); err != nil {
		fmt.Fprintln(os.Stderr, "testrig:", err)
		os.Exit(1)
	}
	status := m.Run()
	if server != nil {
		err = server.Stop()
	}
	if err = errors.Join(err, os.RemoveAll(folder)); err != nil {
		fmt.Fprintln(os.Stderr, "testrig:", err)
		status = 1
	}
	os.Exit(status)
}

// Postgres returns the URL of a fresh, empty database. The server behind it is started on first
// need and shared by the tests of this binary.
func Postgres(t testing.TB) string {
	t.Helper()
	require.NotEmpty(t, folder, needsMain)
	require.NoError(t, startServer())

	conn, err := pgx.Connect(t.Context(), server.URL())
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	name := fmt.Sprintf("test_%d", databases.Add(1))
	_, err = conn.Exec(t.Context(), "CREATE DATABASE "+name+" TEMPLATE template0")
	require.NoError(t, err)

	address, err := url.Parse(server.URL())
	require.NoError(t, err)
	address.Path = name
	return address.String()
}

// NATS returns the URL of a fresh server with JetStream, which stops when the test ends.
func NATS(t testing.TB) string {
	t.Helper()
	broker, err := local.StartNATS(local.NATSOptions{StoreDir: t.TempDir()})
	require.NoError(t, err)
	t.Cleanup(broker.Stop)
	return broker.URL()
}

// Binaries returns the paths of the two commands, built once for the tests of this binary.
func Binaries(t testing.TB) (monitor, ingest string) {
	t.Helper()
	require.NotEmpty(t, folder, needsMain)
	output, err := buildCommands()
	require.NoError(t, err, "go build:\n%s", output)
	suffix := ""
	if runtime.GOOS == "windows" {
		suffix = ".exe"
	}
	return filepath.Join(folder, "monitor"+suffix), filepath.Join(folder, "ingest"+suffix)
}
