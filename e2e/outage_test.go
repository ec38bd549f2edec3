//go:build unix

package e2e

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/local"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/stream"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// deposits are events that each add 1 to the surplus.
func deposits(prefix string, count int) string {
	var lines strings.Builder
	for i := range count {
		fmt.Fprintf(&lines, `{"id":"%s%d","type":"capital","time":"2020-01-01","amount":1}`+"\n", prefix, i)
	}
	return lines.String()
}

func TestOneMachineOutlivesKills(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	monitor := start(t, "monitor", "serve", "--data", data)
	_, stderr, status := run(t, "monitor", "serve", "--data", data, "--listen", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0")
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "already in use by another ruinwatch process")

	require.NoError(t, syscall.Kill(postmaster(t, data), syscall.SIGKILL))
	publish(t, monitor.nats, "fire", deposits("a", 10))
	monitor.assessed("fire", 10)
	monitor.await("the private Postgres is running again")

	first := postmaster(t, data)
	publish(t, monitor.nats, "fire", deposits("b", 10))
	monitor.kill()
	monitor = start(t, "monitor", "serve", "--data", data)
	assert.Equal(t, "20", monitor.assessed("fire", 20).Surplus.String())
	second := postmaster(t, data)
	assert.NotEqual(t, first, second, "Postgres lets no server start beside an orphan")
	require.Zero(t, monitor.stop())
	assert.ErrorIs(t, syscall.Kill(second, 0), syscall.ESRCH)
}

func TestAFullStreamRefusesAndADeletedOneIsMadeAgain(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	monitor := start(t, "monitor", "serve", "--data", data)
	conn, err := nats.Connect(monitor.nats)
	require.NoError(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	require.NoError(t, err)
	buffer, err := js.Stream(t.Context(), stream.Name)
	require.NoError(t, err)
	config := buffer.CachedInfo().Config
	config.MaxBytes = 100_000
	_, err = js.UpdateStream(t.Context(), config)
	require.NoError(t, err)

	// Postgres takes no new connection, and loses those that it has.
	pid := postmaster(t, data)
	resume := func() { _ = syscall.Kill(pid, syscall.SIGCONT) }
	defer resume()
	database, _, err := local.VisitPostgres(t.Context(), data)
	require.NoError(t, err)
	backends := column[int](t, database, `SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend'`)
	require.NoError(t, syscall.Kill(pid, syscall.SIGSTOP))
	for _, backend := range backends {
		_ = syscall.Kill(backend, syscall.SIGTERM) // Ours has gone already.
	}
	publish(t, monitor.nats, "fire", deposits("old", 1000))
	send := []string{"send", file(t, "new.jsonl", deposits("new", 600)), "--portfolio", "fire", "--nats", monitor.nats}
	_, stderr, status := run(t, "ingest", send...)
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "0 of 600 events were acknowledged, then: the stream or its disk is full")

	resume()
	monitor.assessed("fire", 1000)
	sends := func() bool {
		_, _, status := run(t, "ingest", send...)
		return status == 0
	}
	require.Eventually(t, sends, patience, 50*time.Millisecond)
	monitor.assessed("fire", 1600)

	require.NoError(t, js.DeleteStream(t.Context(), stream.Name))
	send[1] = file(t, "last.jsonl", deposits("last", 1))
	require.Eventually(t, sends, patience, 50*time.Millisecond)
	monitor.assessed("fire", 1601)
}

func TestOnlyALiveProcessKeepsWhatItHolds(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	store, err := postgres.Open(ctx, testrig.Postgres(t), 4)
	require.NoError(t, err)
	defer store.Close()
	lease := func(tx *postgres.Tx, receiver string) {
		require.NoError(t, store.AddReceiver(ctx, receiver))
		job, err := tx.LeaseReceiver(ctx, receiver, true)
		require.NoError(t, err)
		tx.Reached(job)
	}
	_, err = store.InTx(ctx, 1, func(busy *postgres.Tx) error {
		lease(busy, "busy")
		defer busy.KeepAlive(ctx)()
		_, err := store.InTx(ctx, 1, func(frozen *postgres.Tx) error {
			lease(frozen, "frozen")
			assert.NoError(t, store.AddReceiver(ctx, "frozen"), "the row comes free, and the long wait for it is not taken for silence")
			return nil
		})
		assert.True(t, postgres.IsOutage(err), "the frozen one cannot commit: %v", err)
		return nil
	})
	assert.NoError(t, err, "the busy one has held its row for longer")
}

func TestSilentConnectionsAreGivenUp(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	database, err := url.Parse(testrig.Postgres(t))
	require.NoError(t, err)
	network := newProxy(t, database.Host)
	database.Host = network.address
	store, err := postgres.Open(ctx, database.String(), 4)
	require.NoError(t, err)
	defer store.Close()
	_, err = store.InTx(ctx, 1, func(tx *postgres.Tx) error {
		assert.Error(t, store.Listen(ctx, func(postgres.Notification) { network.silence(t) }))
		_, _, err := tx.LeaseVitals(ctx, time.Hour)
		return err
	})
	assert.True(t, postgres.IsOutage(err), err)
	assert.NoError(t, store.Ping(ctx))
}

func TestAWriteThatStallsHalfwayIsEndedAndMadeAgain(t *testing.T) {
	t.Parallel()
	broker, direct := testrig.NATS(t), testrig.Postgres(t)
	database, err := url.Parse(direct)
	require.NoError(t, err)
	network := newProxy(t, database.Host)
	database.Host = network.address
	monitor := start(t, "monitor", "serve", "--nats", broker, "--postgres", direct)
	start(t, "ingest", "serve", "--nats", broker, "--postgres", database.String())
	network.stallAt.Store(new("a299"))
	publish(t, broker, "fire", deposits("a", 3000))
	assert.Equal(t, "3000", monitor.assessed("fire", 3000).Surplus.String())
	assert.Nil(t, network.stallAt.Load())
}
