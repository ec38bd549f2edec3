package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFullDiskRefusesAndRecovers(t *testing.T) {
	t.Parallel()
	disk := t.TempDir()
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=128m"); err != nil {
		t.Skipf("this needs the right to mount a small disk: %v", err)
	}
	t.Cleanup(func() { assert.NoError(t, syscall.Unmount(disk, syscall.MNT_DETACH)) })
	monitor := start(t, "monitor", "serve", "--data", disk)
	send := func(prefix string) (string, bool) {
		_, stderr, status := run(t, "ingest", "send", file(t, "log.jsonl", deposits(prefix, 500)), "--portfolio", "fire", "--nats", monitor.nats)
		return stderr, status == 0
	}
	_, taken := send("first")
	require.True(t, taken)
	monitor.assessed("fire", 500)
	database := postmaster(t, disk)

	// The room that is left takes a few messages, which Postgres has no room for.
	var space syscall.Statfs_t
	require.NoError(t, syscall.Statfs(disk, &space))
	ballast := filepath.Join(disk, "ballast")
	require.NoError(t, os.WriteFile(ballast, make([]byte, int64(space.Bavail)*space.Bsize-300_000), 0o600))
	acknowledged := 500
	for ; ; acknowledged += 500 {
		if stderr, taken := send(fmt.Sprint(acknowledged, "-")); !taken {
			assert.Regexp(t, `0 of 500 events were acknowledged, then: .*disk.* is full`, stderr)
			break
		}
		require.Less(t, acknowledged, 100_000, "the disk never filled")
	}
	monitor.await("the built-in NATS refuses events until it can write again")
	_ = syscall.Kill(database, syscall.SIGQUIT) // as when its write-ahead log finds no room
	monitor.await("the private Postgres has stopped")

	require.NoError(t, os.Remove(ballast))
	require.Eventually(t, func() bool {
		_, taken := send(fmt.Sprint(acknowledged, "-"))
		return taken
	}, patience, 100*time.Millisecond)
	assert.Equal(t, fmt.Sprint(acknowledged+500), monitor.assessed("fire", acknowledged+500).Surplus.String())
	assert.Zero(t, monitor.stop())
}
