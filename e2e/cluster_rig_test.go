//go:build unix

package e2e

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/local"
)

// natsNodeVariable names a settings file with which this test binary is a NATS server, so that a node can be killed.
const natsNodeVariable = "E2E_NATS_NODE"

func init() {
	path := os.Getenv(natsNodeVariable)
	if path == "" {
		return
	}
	options, err := server.ProcessConfigFile(path)
	if err != nil {
		panic(err)
	}
	node, err := server.NewServer(options)
	if err != nil {
		panic(err)
	}
	node.ConfigureLogger()
	node.Start()
	node.WaitForShutdown()
	os.Exit(0)
}

// cluster is three NATS nodes, a Postgres, two of 'ingest serve' and two of 'monitor serve'.
type cluster struct {
	t        *testing.T
	nodes    [3]*natsNode
	data     string // of Postgres
	postgres string
	config   string
	desk     *hook
	members  []*member // the monitors come first
}

type natsNode struct {
	*process
	config, address, health string
}

// member is a service, which reaches each server through a proxy of its own.
type member struct {
	*process
	name, program string
	args          []string
	proxies       []*proxy // to Postgres first
}

// newCluster starts the servers, and then all four services at once on an empty database.
func newCluster(t *testing.T) *cluster {
	binary(t, "monitor") // The build must not count against the servers' elections.
	c := &cluster{t: t, data: t.TempDir(), desk: newHook(t, "")}
	c.config = file(t, "settings.yaml", clusterRules+"receivers: [{webhook: '"+c.desk.URL+"'}]")
	routes := []string{quietAddress(t), quietAddress(t), quietAddress(t)}
	for i := range c.nodes {
		n := &natsNode{address: quietAddress(t), health: quietAddress(t)}
		n.config = file(t, "nats.conf", fmt.Sprintf(`
server_name: n%d
listen: %q
http: %q
jetstream {store_dir: %q, sync_interval: always}
cluster {name: test, listen: %q, no_advertise: true, routes: ["nats://%s"]}
`, i, n.address, n.health, t.TempDir(), routes[i], strings.Join(routes, `", "nats://`)))
		c.nodes[i] = n
		n.start(t)
	}
	c.startPostgres()
	c.awaitNodes()
	for i, program := range []string{"monitor", "monitor", "ingest", "ingest"} {
		c.members = append(c.members, c.newMember(program, i%2+1))
	}
	for _, m := range c.members {
		m.start(t)
	}
	return c
}

// quietAddress is free, and below the ports that the system hands out, so it is still free when its server starts again.
func quietAddress(t *testing.T) string {
	for range 100 {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", 12_000+rand.IntN(20_000))); err == nil {
			require.NoError(t, listener.Close())
			return listener.Addr().String()
		}
	}
	require.FailNow(t, "no port is free")
	return ""
}

func (n *natsNode) start(t *testing.T) {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.Command(self)
	cmd.Env = append(os.Environ(), natsNodeVariable+"="+n.config)
	n.process = launch(t, cmd)
	t.Cleanup(n.kill)
}

// awaitNodes waits until every node has caught up.
func (c *cluster) awaitNodes() {
	for _, n := range c.nodes {
		n.url = "http://" + n.health
		until(n.process, "/healthz", func(*struct{}) bool { return true })
	}
}

func (c *cluster) natsURL() string {
	return "nats://" + c.nodes[0].address + ",nats://" + c.nodes[1].address + ",nats://" + c.nodes[2].address
}

func (c *cluster) startPostgres() {
	database, err := local.StartPostgres(c.t.Context(), c.data, nil)
	require.NoError(c.t, err)
	ctx, cancel := context.WithCancel(context.Background())
	over := make(chan struct{})
	go func() {
		defer close(over)
		database.Revive(ctx)
	}()
	c.t.Cleanup(func() {
		cancel()
		<-over
		_ = database.Stop()
	})
	c.postgres = database.URL()
}

// postmaster waits until the private Postgres under a data directory is ready, and gives its process id.
func postmaster(t *testing.T, data string) (pid int) {
	require.Eventually(t, func() bool {
		text, _ := os.ReadFile(filepath.Join(data, "postgres", "cluster", "postmaster.pid"))
		first, _, _ := strings.Cut(string(text), "\n")
		pid, _ = strconv.Atoi(first)
		return pid > 0 && strings.Contains(string(text), "\nready") && syscall.Kill(pid, 0) == nil
	}, patience, 10*time.Millisecond, "Postgres is not ready")
	return pid
}

func (c *cluster) newMember(program string, number int) *member {
	database, err := url.Parse(c.postgres)
	require.NoError(c.t, err)
	m := &member{name: fmt.Sprint(program, " ", number), program: program, proxies: []*proxy{newProxy(c.t, database.Host)}}
	database.Host = m.proxies[0].address
	var brokers []string
	for _, n := range c.nodes {
		p := newProxy(c.t, n.address)
		m.proxies, brokers = append(m.proxies, p), append(brokers, "nats://"+p.address)
	}
	m.args = []string{"serve", "--postgres", database.String(), "--nats", strings.Join(brokers, ","), "--replicas", "3", "--listen", "127.0.0.1:0"}
	if program == "monitor" {
		m.args = append(m.args, "--config", c.config)
	}
	return m
}

func (m *member) start(t *testing.T) {
	m.process = launch(t, exec.Command(binary(t, m.program), m.args...))
	started := m.process
	t.Cleanup(func() {
		started.kill()
		if announcedURL.MatchString(started.String()) {
			assert.False(t, started.cmd.ProcessState.Exited(), "%s ended by itself", m.name)
		}
		assert.NotRegexp(t, `set aside|panic`, started.String(), "no fault is any portfolio's own")
	})
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

var announcedURL = regexp.MustCompile(`(?:Dashboard: |probes=)(http://\S+)\n`)

// awaitMembers waits until all are ready. Like a service manager, it starts one again that could not start for a
// fault. One that had started must never end by itself.
func (c *cluster) awaitMembers() {
	for _, m := range c.members {
		for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
			running := m.running()
			if match := announcedURL.FindStringSubmatch(m.String()); match != nil {
				require.True(c.t, running, "%s has ended", m.name)
				m.url = match[1]
				if status, _ := m.fetch("/readyz"); status == http.StatusOK {
					break
				}
			} else if !running {
				c.t.Logf("%s could not start: %s", m.name, m)
				m.start(c.t)
			}
			require.True(c.t, time.Now().Before(deadline), "%s is not ready", m.name)
		}
	}
}
