// Package local runs the services that a single machine needs: a private Postgres as a child
// process, and NATS JetStream inside this one.
package local

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"strconv"
	"sync"
	"time"
)

const (
	loopback = "127.0.0.1"
	role     = "ruinwatch"
	database = "postgres"

	// recoveryLimit bounds one start, which after a crash includes replaying the write-ahead log.
	recoveryLimit = 10 * time.Minute
	// handoverLimit bounds the wait for an earlier server to leave the cluster.
	handoverLimit = time.Minute
	// shutdownLimit bounds a clean stop, after which the server is killed.
	shutdownLimit = time.Minute
	pollInterval  = 20 * time.Millisecond
)

// serverSettings go on the command line, so that no settings file can weaken them.
var serverSettings = []string{
	"listen_addresses=" + loopback,
	"unix_socket_directories=", // a socket's path holds about 100 bytes, fewer than a data directory's may
	"fsync=on",
	"max_connections=300", // Each process may hold several dozen.
	"synchronous_commit=on",
	"full_page_writes=on",
	"lc_messages=C",
	"logging_collector=off",
	"log_line_prefix=",
}

// Postgres is a running private Postgres server.
type Postgres struct {
	cluster *cluster
	server  *process
	url     string
	stop    func() error
}

// StartPostgres starts the private Postgres kept under dataDir, creating it on first use, and
// returns once it accepts connections. The context bounds only the start: the server then runs
// until Stop, so that callers can finish their work after a Ctrl-C.
func StartPostgres(ctx context.Context, dataDir string, log *slog.Logger) (*Postgres, error) {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	if err := checkRestored(dataDir); err != nil {
		return nil, err
	}
	cluster, err := lockCluster(dataDir, log)
	if err != nil {
		return nil, err
	}
	postgres := &Postgres{cluster: cluster}
	if err := postgres.start(ctx); err != nil {
		return nil, errors.Join(err, cluster.unlock())
	}
	postgres.stop = sync.OnceValue(func() error {
		return errors.Join(postgres.shutDown(), cluster.unlock())
	})
	return postgres, nil
}

// URL is the server's connection string. It holds the password, so keep it out of logs.
func (p *Postgres) URL() string { return p.url }

// Stop shuts the server down cleanly and frees the data directory. If the server had failed, the
// error says why. Further calls return the same result.
func (p *Postgres) Stop() error { return p.stop() }

func (p *Postgres) start(ctx context.Context) error {
	if err := p.cluster.prepare(ctx); err != nil {
		return err
	}
	deadline := time.Now().Add(handoverLimit)
	for {
		p.cluster.clearPredecessor(ctx)
		port, err := freePort()
		if err != nil {
			return err
		}
		p.url = connectionURL(port, p.cluster.password)
		err = p.launch(ctx, port)
		if err == nil {
			p.cluster.log.Info("private Postgres is ready", "version", p.cluster.programs.major, "directory", p.cluster.dir)
			return nil
		}
		if !p.lostRace() || time.Now().After(deadline) {
			return fmt.Errorf("start the private Postgres in %s: %w", p.cluster.dir, err)
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("wait for an earlier Postgres to leave %s: %w", p.cluster.dir, ctx.Err())
		case <-time.After(10 * pollInterval):
		}
	}
}

// lostRace reports whether the last launch failed for a reason that passes: an earlier server is
// still on its way out, or another program took the port first.
func (p *Postgres) lostRace() bool {
	return p.server != nil &&
		p.server.output.mentions(`"postmaster.pid" already exists`, "pre-existing shared memory block", "could not bind")
}

// launch runs the server once, and waits until it is ready.
func (p *Postgres) launch(ctx context.Context, port string) error {
	server, err := p.cluster.run("postgres", p.cluster.dir, func(dir string) []string {
		args := []string{"-D", dir, "-p", port}
		for _, setting := range serverSettings {
			args = append(args, "-c", setting)
		}
		return args
	})
	if err != nil {
		return err
	}
	p.server = server

	ctx, cancel := context.WithTimeout(ctx, recoveryLimit)
	defer cancel()
	for {
		select {
		case <-p.server.done:
			return errors.Join(errors.New("it exited before it was ready"), p.server.failure())
		case <-ctx.Done():
			return errors.Join(ctx.Err(), p.shutDown())
		case <-time.After(pollInterval):
		}
		if state, ok := p.cluster.readPIDFile(); ok && state.ready && state.pid == p.server.pid() && state.port == port {
			return nil
		}
	}
}

// shutDown asks for Postgres's fast shutdown, which rolls back open transactions and writes a checkpoint.
func (p *Postgres) shutDown() error {
	select {
	case <-p.server.done:
		return p.server.failure()
	default:
	}
	askErr := requestShutdown(p.cluster.programs, p.server.pid())
	select {
	case <-p.server.done:
		return p.server.failure()
	case <-time.After(shutdownLimit):
		p.server.kill()
		return errors.Join(askErr,
			fmt.Errorf("the private Postgres did not stop within %s and was killed; it will recover at the next start", shutdownLimit))
	}
}

func connectionURL(port, password string) string {
	address := url.URL{
		Scheme:   "postgres",
		User:     url.UserPassword(role, password),
		Host:     net.JoinHostPort(loopback, port),
		Path:     database,
		RawQuery: "sslmode=disable",
	}
	return address.String()
}

func freePort() (string, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.ParseIP(loopback)})
	if err != nil {
		return "", fmt.Errorf("find a free port on %s: %w", loopback, err)
	}
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port), listener.Close()
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, os.ErrNotExist)
}
