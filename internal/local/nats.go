package local

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
)

// NATSOptions configures the in-process NATS server.
type NATSOptions struct {
	// StoreDir is the folder in which JetStream keeps its streams.
	StoreDir string
	// Listen is HOST:PORT. An empty host is loopback; port 0, or no address at all, picks a free port.
	Listen string
	// User and Password are asked of every client, unless Password is empty.
	User, Password string
	// TLS may be nil. With it, clients must use TLS unless AllowPlain is set.
	TLS        *tls.Config
	AllowPlain bool
	// Log receives the server's warnings and errors. It may be nil.
	Log *slog.Logger
}

// NATS is a running in-process NATS server with JetStream.
type NATS struct {
	server *server.Server
	lock   *flock.Flock
	url    string
	stop   sync.Once
}

// StartNATS starts a server that syncs each message to disk before it acknowledges it, and returns
// once it accepts connections. It leaves signals to the caller.
func StartNATS(options NATSOptions) (*NATS, error) {
	host, port, err := splitListen(cmp.Or(options.Listen, ":0"))
	if err != nil {
		return nil, err
	}
	if options.StoreDir == "" {
		return nil, errors.New("NATS needs a folder for its streams; pass --data DIR")
	}
	lock, err := lockFolder(options.StoreDir) // JetStream itself lets two servers into one folder
	if err != nil {
		return nil, err
	}
	settings := &server.Options{
		ServerName: "ruinwatch",
		Host:       host,
		Port:       cmp.Or(port, server.RANDOM_PORT),
		JetStream:  true,
		StoreDir:   options.StoreDir,
		SyncAlways: true,
		NoSigs:     true,
	}
	if options.Password != "" {
		settings.Username, settings.Password = options.User, options.Password
	}
	if options.TLS != nil {
		settings.TLSConfig, settings.AllowNonTLS = options.TLS, options.AllowPlain
	}
	inner, err := server.NewServer(settings)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("set up NATS: %w", err), lock.Unlock())
	}
	logger := &natsLogger{log: cmp.Or(options.Log, slog.New(slog.DiscardHandler)).With("program", "nats"), fatal: make(chan string, 1)}
	inner.SetLoggerV2(logger, false, false, false)
	started := &NATS{server: inner, lock: lock}

	// Start returns once the streams are recovered and the port is open, or has failed to open.
	inner.Start()
	select {
	case reason := <-logger.fatal:
		started.Stop()
		return nil, fmt.Errorf("start NATS: %s; if the address is taken, stop the program that holds it or pass another --nats-listen", reason)
	default:
	}
	if !inner.ReadyForConnections(time.Minute) {
		started.Stop()
		return nil, errors.New("start NATS: it was not ready within a minute")
	}
	if net.ParseIP(host).IsUnspecified() {
		host = loopback
	}
	scheme := "nats://"
	if options.TLS != nil && !options.AllowPlain {
		scheme = "tls://"
	}
	started.url = scheme + net.JoinHostPort(host, strconv.Itoa(inner.Addr().(*net.TCPAddr).Port))
	return started, nil
}

// URL is the address at which clients on this machine reach the server.
func (n *NATS) URL() string { return n.url }

// InProcessConn reaches the server with no network, and so with no need to trust its certificate.
func (n *NATS) InProcessConn() (net.Conn, error) { return n.server.InProcessConn() }

// Stop shuts the server down and waits until its files are closed. Further calls do nothing.
func (n *NATS) Stop() {
	n.stop.Do(func() {
		n.server.Shutdown()
		n.server.WaitForShutdown()
		_ = n.lock.Unlock() // the system drops it at exit in any case
	})
}

func splitListen(address string) (host string, port int, err error) {
	host, portText, splitErr := net.SplitHostPort(address)
	number, portErr := strconv.ParseUint(portText, 10, 16)
	if splitErr != nil || portErr != nil {
		return "", 0, fmt.Errorf("NATS cannot listen on %q; write HOST:PORT, such as 127.0.0.1:4222", address)
	}
	return cmp.Or(host, loopback), int(number), nil
}

// natsLogger passes the server's messages to our log, and catches the one that ends a failed start.
type natsLogger struct {
	log   *slog.Logger
	fatal chan string
}

func (l *natsLogger) Tracef(string, ...any)              {}
func (l *natsLogger) Debugf(string, ...any)              {}
func (l *natsLogger) Noticef(format string, args ...any) { l.log.Debug(fmt.Sprintf(format, args...)) }
func (l *natsLogger) Errorf(format string, args ...any)  { l.log.Error(fmt.Sprintf(format, args...)) }

func (l *natsLogger) Warnf(format string, args ...any) {
	if !strings.HasPrefix(format, "Plaintext passwords") { // That is advice for a settings file, and we write none.
		l.log.Warn(fmt.Sprintf(format, args...))
	}
}

func (l *natsLogger) Fatalf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	l.log.Error(message)
	select {
	case l.fatal <- message:
	default:
	}
}
