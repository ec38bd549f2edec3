//go:build unix

package e2e

import (
	"bytes"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// proxy stands for the network between one process and one server.
type proxy struct {
	address string
	delay   atomic.Int64           // of each chunk, in nanoseconds
	stallAt atomic.Pointer[string] // the next link that carries this text goes silent just before
	mutex   sync.Mutex
	links   map[*link]bool
}

type link struct {
	client, server net.Conn
	silent         atomic.Bool
}

func newProxy(t testing.TB, target string) *proxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &proxy{address: listener.Addr().String(), links: map[*link]bool{}}
	t.Cleanup(func() {
		_ = listener.Close()
		p.cut()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", target)
			if err != nil {
				_ = client.Close()
				continue
			}
			l := &link{client: client, server: server}
			p.mutex.Lock()
			p.links[l] = true
			p.mutex.Unlock()
			go p.carry(l, client, server)
			go p.carry(l, server, client)
		}
	}()
	return p
}

func (p *proxy) carry(l *link, from, to net.Conn) {
	for chunk := make([]byte, 32<<10); ; {
		n, err := from.Read(chunk)
		if text := p.stallAt.Load(); text != nil && bytes.Contains(chunk[:n], []byte(*text)) && p.stallAt.CompareAndSwap(text, nil) {
			l.silent.Store(true)
		}
		if l.silent.Load() { // Not even the end of a connection gets through.
			return
		}
		time.Sleep(time.Duration(p.delay.Load()))
		if _, failed := to.Write(chunk[:n]); err != nil || failed != nil {
			l.close()
			return
		}
	}
}

func (l *link) close() { _, _ = l.client.Close(), l.server.Close() }

func (p *proxy) dropLinks(how func(*link)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for l := range p.links {
		how(l)
	}
	clear(p.links)
}

// cut closes the open connections.
func (p *proxy) cut() { p.dropLinks((*link).close) }

// silence makes the open connections lead nowhere, for good, as when a firewall forgets them. Neither end is told.
func (p *proxy) silence(t testing.TB) {
	p.dropLinks(func(l *link) {
		l.silent.Store(true)
		t.Cleanup(l.close)
	})
}
