package ingest

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/stream"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// outside is an operator's server, which keeps its address and its folder over restarts.
type outside struct {
	t               *testing.T
	program         string // or else the server that is built in
	address, folder string
	stop            func()
}

// newOutside runs the program that RUINWATCH_TEST_NATS names, if it is set.
func newOutside(t *testing.T) *outside {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	o := &outside{t: t, program: os.Getenv("RUINWATCH_TEST_NATS"), address: listener.Addr().String(), folder: t.TempDir(), stop: func() {}}
	t.Cleanup(func() { o.stop() })
	return o
}

func (o *outside) start(limits, more string) (url string) {
	path := filepath.Join(o.folder, "nats.conf")
	require.NoError(o.t, os.WriteFile(path, fmt.Appendf(nil, "listen: %q\njetstream {store_dir: %q\n%s}\n%s", o.address, o.folder, limits, more), 0o600))
	if o.program != "" {
		process := exec.Command(o.program, "-c", path)
		require.NoError(o.t, process.Start())
		o.stop = sync.OnceFunc(func() {
			_ = process.Process.Signal(os.Interrupt)
			_ = process.Wait()
		})
	} else {
		options, err := server.ProcessConfigFile(path)
		require.NoError(o.t, err)
		options.NoSigs = true
		inner, err := server.NewServer(options)
		require.NoError(o.t, err)
		inner.Start()
		o.stop = sync.OnceFunc(inner.Shutdown)
	}
	require.Eventually(o.t, func() bool {
		conn, err := nats.Connect(o.address)
		conn.Close()
		return err == nil
	}, patience, 20*time.Millisecond)
	return "nats://" + o.address
}

func (r *rig) held() uint64 {
	buffer, err := r.js.Stream(r.t.Context(), r.namespace.Stream())
	require.NoError(r.t, err)
	return buffer.CachedInfo().State.Msgs
}

func (r *rig) publishRange(first, last int) {
	r.eventually(r.js.Conn().IsConnected)
	for i := first; i <= last; i++ {
		r.publish("fire", fmt.Sprint(i), i)
	}
}

func TestAStreamFeedsOneDatabase(t *testing.T) {
	t.Parallel()
	url := newOutside(t).start("", "")
	one, other := bareRig(t, url, testrig.Postgres(t)), bareRig(t, url, testrig.Postgres(t))
	require.NoError(t, one.ensure())
	one.start()
	err := other.ensure()
	require.ErrorIs(t, err, stream.ErrForeign)
	assert.ErrorContains(t, err, one.setup.Owner.Database)
	assert.ErrorContains(t, err, "--rebind "+one.setup.Owner.ID)

	require.Error(t, other.namespace.Set("a.>"))
	require.NoError(t, other.namespace.Set("events"))
	require.NoError(t, other.ensure())
	other.start()
	one.publishRange(1, 3)
	other.publishRange(1, 5)
	one.holdsInOrder(3)
	other.holdsInOrder(5)
	other.stop()

	moved := bareRig(t, url, testrig.Postgres(t))
	var migrated time.Time // All that the id takes from a backup.
	require.NoError(t, one.db.QueryRow(t.Context(), `SELECT tstamp FROM schema_versions WHERE version_id = 1`).Scan(&migrated))
	_, err = moved.db.Exec(t.Context(), `UPDATE schema_versions SET tstamp = $1 WHERE version_id = 1`, migrated)
	require.NoError(t, err)
	require.NoError(t, bareRig(t, url, moved.postgres).ensure())

	other.namespace, other.setup.Rebind = "", one.setup.Owner.ID
	require.NoError(t, other.ensure())
	one.eventually(func() bool { return one.ingest.Stalled() == stream.ErrForeign.Error() })
	other.start()
	other.publishRange(6, 9)
	other.holdsInOrder(9)
}

func TestAWiderStreamWithNoOwnerIsAdoptedAndKeepsWhatIsNotOurs(t *testing.T) {
	t.Parallel()
	r := bareRig(t, newOutside(t).start("", ""), testrig.Postgres(t))
	_, err := r.js.CreateStream(t.Context(), jetstream.StreamConfig{
		Name: stream.Name, Subjects: []string{"ruinwatch.>"}, Metadata: map[string]string{"ruinwatch.trim": "true"},
	})
	require.NoError(t, err)
	r.steal(0) // It makes a consumer with no owner and no filter.
	for i := 1; i <= 3; i++ {
		_, err = r.js.Publish(t.Context(), "ruinwatch.alerts", []byte("{}"))
		require.NoError(t, err)
		r.publishRange(i, i)
	}
	r.start()
	r.holdsInOrder(3)
	r.eventually(func() bool { return r.held() <= 3 })
	assert.EqualValues(t, 3, r.held())
	assert.Zero(t, r.ask(`SELECT count(*) FROM rejects`))
	assert.ErrorIs(t, r.connect().Ensure(t.Context(), stream.Setup{Owner: stream.Owner{ID: "another"}}), stream.ErrForeign)
}

func TestIngestWorksWithinAnOperatorsLimits(t *testing.T) {
	t.Parallel()
	const limits = "limits {max_ack_pending: 5, max_request_batch: 3}"
	t.Run("from the start", func(t *testing.T) {
		t.Parallel()
		url := newOutside(t).start(limits, `no_auth_user: desk
			accounts {desk {jetstream {max_bytes_required: true, max_file: 20MB}, users: [{user: desk, password: desk}]}}`)
		r := bareRig(t, url, testrig.Postgres(t))
		require.NoError(t, r.ensure())
		r.publishRange(1, 30)
		r.start()
		r.holdsInOrder(30)
	})
	t.Run("set later", func(t *testing.T) {
		t.Parallel()
		o := newOutside(t)
		r := bareRig(t, o.start("", ""), testrig.Postgres(t))
		require.NoError(t, r.ensure())
		r.start()
		r.publishRange(1, 3)
		r.holdsInOrder(3)
		o.stop()
		o.start(limits, "")
		r.publishRange(4, 30)
		r.holdsInOrder(30)
	})
}

func TestAStreamRestoredBehindItsConsumerLosesNothing(t *testing.T) {
	t.Parallel()
	for name, last := range map[string]int{"short of the consumer": 13, "grown past it": 30} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := newOutside(t)
			r := bareRig(t, o.start("", ""), testrig.Postgres(t))
			require.NoError(t, r.ensure())
			r.publishRange(1, 2)
			o.stop()
			messages, backup := filepath.Join(o.folder, "jetstream", "$G", "streams", stream.Name, "msgs"), t.TempDir()
			require.NoError(t, os.CopyFS(backup, os.DirFS(messages)))
			o.start("", "")
			r.publishRange(3, 10)
			r.start()
			r.eventually(func() bool { return r.held() == 0 })
			r.stop()
			o.stop()
			require.NoError(t, os.RemoveAll(messages))
			require.NoError(t, os.CopyFS(messages, os.DirFS(backup)))
			o.start("", "")
			r.publishRange(11, last)
			r.start()
			r.eventually(func() bool { return r.held() == 0 })
			assert.Equal(t, last, r.ask(`SELECT count(*) FROM events`))
		})
	}
}

func TestAnOldServerIsRefused(t *testing.T) {
	t.Parallel()
	program, _ := exec.LookPath("nats-server")
	o := newOutside(t)
	o.program = cmp.Or(program, "/usr/sbin/nats-server")
	if version, _ := exec.Command(o.program, "--version").Output(); !strings.Contains(string(version), "v2.9.") {
		t.Skip("this needs nats-server 2.9, which scripts/install-test-programs installs on Debian 12")
	}
	r := &rig{t: t, nats: o.start("", "")}
	assert.ErrorContains(t, r.ensure(), "needs 2.10 or later")
}
