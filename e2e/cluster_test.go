//go:build unix

package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

var (
	faultSeed   = flag.Uint64("fault-seed", 1, "decides the workload and the faults of TestFaults; 0 draws one")
	faultLength = flag.Duration("fault-length", 10*time.Second, "how long TestFaults goes on making faults")
)

func TestTwoOfEachDoWhatOneDoes(t *testing.T) {
	t.Parallel()
	c, w := newCluster(t), newWorkload(rand.New(rand.NewPCG(7, 7)), 4, 200)
	for _, m := range c.members {
		m.url = m.await(announcedURL.String())
	}
	require.NoError(t, w.send(t.Context(), c.natsURL(), 2*time.Second))
	got := c.check(w)

	versions := column[int](t, c.postgres, `SELECT version_id FROM schema_versions ORDER BY 1`)
	assert.Equal(t, slices.Compact(slices.Clone(versions)), versions, "each migration once")
	type streams struct{ Streams, Consumers int }
	for _, n := range c.nodes {
		until(n.process, "/jsz", func(held *streams) bool { return *held == streams{1, 1} })
	}
	c.desk.mutex.Lock()
	assert.Len(t, c.desk.offered, len(c.desk.taken), "with no fault, no notice comes twice")
	c.desk.mutex.Unlock()

	alone := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--config", file(t, "settings.yaml", clusterRules))
	require.NoError(t, w.send(t.Context(), alone.nats, 0))
	w.live(alone).assertSame(t, got)
}

// A fault begins, and gives what ends it, if anything does.
type fault struct {
	name  string
	begin func() (end func())
}

func TestFaults(t *testing.T) {
	t.Parallel()
	seed := *faultSeed
	if seed == 0 {
		seed = rand.Uint64()
	}
	t.Logf("-fault-seed %d -fault-length %s", seed, *faultLength)
	random := rand.New(rand.NewPCG(seed, 0))
	c, w := newCluster(t), newWorkload(random, 5, 40*int(faultLength.Seconds()))
	c.awaitMembers()
	sent := make(chan error, 1)
	go func() { sent <- w.send(t.Context(), c.natsURL(), *faultLength) }()

	// Each round has every kind of fault, in an order of its own. One begins before the last has ended.
	const roundLength = 10 * time.Second
	started, endLast := time.Now(), func() {}
	for range max(1, *faultLength/roundLength) {
		faults := c.faults(random)
		random.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
		for _, f := range faults {
			t.Logf("%5.1fs %s", time.Since(started).Seconds(), f.name)
			end := f.begin()
			time.Sleep(time.Duration((0.5 + random.Float64()) * float64(roundLength) / float64(len(faults))))
			if endLast(); end == nil {
				end = func() {}
			}
			endLast = end
		}
	}
	endLast()
	require.NoError(t, <-sent)
	c.awaitMembers()
	c.check(w)
	c.sufferMishaps(random, max(1, int(*faultLength/time.Minute)))
	t.Logf("%5.1fs all is checked", time.Since(started).Seconds())
}

// faults draws all its choices at once, so that timing changes none of them.
func (c *cluster) faults(random *rand.Rand) (faults []fault) {
	add := func(name string, begin func() func()) { faults = append(faults, fault{name, begin}) }
	for _, m := range c.members {
		add("kill "+m.name, func() func() {
			m.kill()
			return func() {
				if !m.running() {
					m.start(c.t)
				}
			}
		})
	}
	for _, stop := range []struct {
		name   string
		signal syscall.Signal
	}{{"restart Postgres", syscall.SIGINT}, {"crash Postgres", syscall.SIGQUIT}} {
		add(stop.name, func() func() {
			_ = syscall.Kill(postmaster(c.t, c.data), stop.signal) // It may be ending already.
			return nil
		})
	}
	lost := random.IntN(len(c.nodes))
	add(fmt.Sprint("lose NATS node ", lost), func() func() { // until the next is lost
		for _, n := range c.nodes {
			if !n.running() {
				n.start(c.t)
			}
		}
		c.awaitNodes()
		c.nodes[lost].kill()
		return nil
	})
	frozen := c.members[random.IntN(len(c.members))]
	add("freeze "+frozen.name, func() func() {
		process := frozen.cmd.Process
		_ = process.Signal(syscall.SIGSTOP)
		return func() { _ = process.Signal(syscall.SIGCONT) }
	})
	for _, pair := range [][]*member{c.members[:2], c.members[2:]} {
		onProxies := func(name string, begin, end func(*proxy)) {
			m := pair[random.IntN(len(pair))]
			each := func(do func(*proxy)) {
				for _, p := range m.proxies {
					do(p)
				}
			}
			add(name+" the connections of "+m.name, func() func() {
				each(begin)
				return func() { each(end) }
			})
		}
		delay := (5 + random.Int64N(200)) * int64(time.Millisecond)
		onProxies("cut", (*proxy).cut, func(*proxy) {})
		onProxies("silence", func(p *proxy) { p.silence(c.t) }, func(*proxy) {})
		onProxies("delay", func(p *proxy) { p.delay.Store(delay) }, func(p *proxy) { p.delay.Store(0) })
	}
	return faults
}
