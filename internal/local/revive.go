package local

import (
	"context"
	"errors"
	"net"
	"net/url"
	"os"
	"strconv"
	"sync/atomic"
	"time"
)

const (
	// reviveEvery is how often a server is looked at, or tried again.
	reviveEvery = time.Second
	// roomBytes is the free space without which NATS is not started again: it writes as it recovers its streams.
	roomBytes = 8 << 20
)

func pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(reviveEvery):
		return true
	}
}

// Revive starts the server again, at the same URL, whenever it dies. It returns when the context ends, and Stop comes after that.
func (p *Postgres) Revive(ctx context.Context) {
	address, _ := url.Parse(p.url) // We wrote it.
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.server.done:
		}
		p.cluster.log.Error("the private Postgres has stopped, and will be started again", "error", p.server.failure())
		for told := false; ; told = true {
			p.cluster.clearPredecessor(ctx)
			err := p.launch(ctx, address.Port())
			if err == nil {
				break
			}
			if !told && ctx.Err() == nil {
				p.cluster.log.Error("the private Postgres cannot start yet, and will be tried again", "error", err)
			}
			if !pause(ctx) {
				return
			}
		}
		p.cluster.log.Info("the private Postgres is running again")
	}
}

// LastingNATS is a built-in NATS whose server can be replaced.
type LastingNATS struct {
	options NATSOptions
	current atomic.Pointer[NATS]
}

// Lasting takes over a server, with the options that it was started with.
func (n *NATS) Lasting(options NATSOptions) *LastingNATS {
	host, _, _ := net.SplitHostPort(options.Listen)
	options.Listen = net.JoinHostPort(host, strconv.Itoa(n.server.Addr().(*net.TCPAddr).Port))
	l := &LastingNATS{options: options}
	l.current.Store(n)
	return l
}

// InProcessConn reaches the current server.
func (l *LastingNATS) InProcessConn() (net.Conn, error) { return l.current.Load().InProcessConn() }

// Stop comes after Revive has returned.
func (l *LastingNATS) Stop() { l.current.Load().Stop() }

// Revive replaces a server that has stopped storing, which JetStream does for good after one failed write, as on a full
// disk. It returns when the context ends.
func (l *LastingNATS) Revive(ctx context.Context) {
	options := l.options
	for told := false; pause(ctx); {
		n := l.current.Load()
		health := n.server.Healthz(nil)
		if n.server.Running() && n.server.JetStreamEnabled() && health.Error == "" {
			continue
		}
		err := checkRoom(options.StoreDir)
		if err == nil {
			n.Stop()
			var fresh *NATS
			if fresh, err = StartNATS(options); err == nil {
				l.current.Store(fresh)
				options.Log.Info("the built-in NATS had stopped storing events, and was started again")
			}
		}
		if err != nil && !told {
			options.Log.Error("the built-in NATS refuses events until it can write again", "error", err)
		}
		told = err != nil
	}
}

func checkRoom(folder string) error {
	probe, err := os.CreateTemp(folder, "room-")
	if err != nil {
		return err
	}
	_, err = probe.Write(make([]byte, roomBytes))
	return errors.Join(err, probe.Sync(), probe.Close(), os.Remove(probe.Name()))
}
