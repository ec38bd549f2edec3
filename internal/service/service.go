// Package service puts the parts together into the two long-running programs, starts them and stops them in order.
package service

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/ingest"
	"github.com/ruinwatch/ruinwatch/internal/local"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/stream"
	"github.com/ruinwatch/ruinwatch/internal/web"
)

// startPatience is how long a service waits at its start for NATS or Postgres, which may be starting too.
const startPatience = 10 * time.Second

// Config is what a service is started with.
type Config struct {
	// NATS and Postgres are URLs. For one that is empty, the monitor runs its own under DataDir.
	NATS, Postgres string
	DataDir        string
	Listen         string
	NATSListen     string
	Access         access.Config
	Replicas       int
	Namespace      stream.Namespace
	// Rebind is the id of an installation whose stream this one may take.
	Rebind   string
	Settings *settings.Settings
	Version  string
	Log      *slog.Logger
}

// Service is a running program.
type Service struct {
	// URL is where it serves HTTP, and NATSURL where its own NATS listens. Either may be empty.
	URL, NATSURL string
	Stream       *stream.Conn
	Store        *postgres.Store

	config         Config
	setup          stream.Setup
	stalled        func() string // nil unless it ingests
	registry       *prometheus.Registry
	gatherer       prometheus.Gatherer // the registry, and in a monitor the portfolios too
	settingsLoaded prometheus.Gauge
	listener       net.Listener
	tls            *tls.Config
	ctx            context.Context
	stop           context.CancelCauseFunc
	tasks          sync.WaitGroup
	closers        []func() error
}

// StartIngest starts moving events from the stream to the log.
func StartIngest(ctx context.Context, config Config) (*Service, error) {
	return start(ctx, config, 2, func(s *Service) error {
		s.runIngest()
		s.serve(s.probes(), func() string { return "" })
		return nil
	})
}

func start(ctx context.Context, config Config, connections int, run func(*Service) error) (*Service, error) {
	tuneCollector()
	s := &Service{config: config, registry: metrics.NewRegistry(config.Version)}
	s.gatherer = s.registry
	s.ctx, s.stop = context.WithCancelCause(ctx)
	err := s.checkAccess()
	if err == nil {
		err = s.listen()
	}
	if err == nil {
		err = s.connectPostgres(connections)
	}
	if err == nil {
		err = s.connectNATS()
	}
	if err == nil {
		err = run(s)
	}
	if err != nil {
		s.stop(err)
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

// Wait blocks until the service's context ends or a part fails, and then until all has stopped.
func (s *Service) Wait() error {
	<-s.ctx.Done()
	failure, _ := errors.AsType[partFailure](context.Cause(s.ctx))
	return errors.Join(failure.error, s.close())
}

type partFailure struct{ error }

func (s *Service) close() error {
	s.tasks.Wait()
	var failures []error
	for _, closer := range slices.Backward(s.closers) {
		failures = append(failures, closer())
	}
	return errors.Join(failures...)
}

func (s *Service) onClose(closer func()) {
	s.closers = append(s.closers, func() error {
		closer()
		return nil
	})
}

// listen comes first, so that a port in use is reported before anything is started.
func (s *Service) listen() (err error) {
	if s.config.Listen == "" {
		return nil
	}
	if s.listener, err = new(net.ListenConfig).Listen(s.ctx, "tcp", s.config.Listen); err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	s.onClose(func() { _ = s.listener.Close() })
	s.URL = "http://" + s.listener.Addr().String()
	if s.tls != nil {
		s.URL = "https://" + s.listener.Addr().String()
	}
	return nil
}

func (s *Service) connectPostgres(connections int) (err error) {
	url := s.config.Postgres
	if url == "" {
		private, err := local.StartPostgres(s.ctx, s.config.DataDir, s.config.Log)
		if err != nil {
			return err
		}
		url, s.closers = private.URL(), append(s.closers, private.Stop)
		s.tasks.Go(func() { private.Revive(s.ctx) })
	}
	s.Store, err = patiently(s, postgres.ErrUnreachable, func() (*postgres.Store, error) { return postgres.Open(s.ctx, url, connections) })
	if err == nil {
		s.onClose(s.Store.Close)
	}
	return err
}

func (s *Service) connectNATS() (err error) {
	url, login := s.config.NATS, &s.config.Access.NATS
	options := append(login.Options(), nats.CustomInboxPrefix(serviceInbox))
	if url == "" {
		builtIn := local.NATSOptions{
			StoreDir: filepath.Join(s.config.DataDir, "nats"), Listen: s.config.NATSListen, Log: s.config.Log,
			// A certificate seldom names 127.0.0.1, so producers on this machine could not connect if TLS were required.
			User: login.Name(), Password: login.Password.Value, TLS: s.tls, AllowPlain: access.NATSIsLocal(s.config.NATSListen),
		}
		embedded, err := local.StartNATS(builtIn)
		if err != nil {
			return err
		}
		url, s.NATSURL = embedded.URL(), embedded.URL()
		lasting := embedded.Lasting(builtIn)
		s.tasks.Go(func() { lasting.Revive(s.ctx) })
		s.onClose(lasting.Stop)
		options = []nats.Option{nats.UserInfo(login.Name(), login.Password.Value)}
		if s.tls != nil {
			url, options = nats.DefaultURL, append(options, nats.InProcessServer(lasting))
		}
	}
	if s.Stream, err = patiently(s, stream.ErrUnreachable, func() (*stream.Conn, error) { return stream.Connect(url, s.config.Log, options...) }); err != nil {
		return err
	}
	s.onClose(s.Stream.Close)
	s.Stream.Namespace, s.setup = s.config.Namespace, stream.Setup{Replicas: s.config.Replicas, Rebind: s.config.Rebind}
	if s.setup.Owner.ID, s.setup.Owner.Database, err = s.Store.Installation(s.ctx); err != nil {
		return err
	}
	_, err = patiently(s, stream.ErrUnreachable, func() (any, error) { return nil, s.Stream.Ensure(s.ctx, s.setup) })
	return err
}

// patiently tries again for a while if the error is the one that may pass.
func patiently[T any](s *Service, passing error, try func() (T, error)) (T, error) {
	var told sync.Once
	return backoff.Retry(s.ctx, func() (T, error) {
		result, err := try()
		if err != nil && !errors.Is(err, passing) {
			err = backoff.Permanent(err)
		}
		return result, err
	}, backoff.WithBackOff(backoff.NewConstantBackOff(250*time.Millisecond)), backoff.WithMaxElapsedTime(startPatience),
		backoff.WithNotify(func(err error, _ time.Duration) {
			told.Do(func() { s.config.Log.Warn("waiting to start", "for", startPatience, "error", err) })
		}))
}

func (s *Service) runIngest() {
	in := &ingest.Ingest{
		Stream: s.Stream, Setup: s.setup, Store: s.Store, Log: s.config.Log,
		Metrics: metrics.NewIngest(s.registry, s.Stream.Backlog),
	}
	s.stalled = in.Stalled
	s.tasks.Go(func() { in.Run(s.ctx) })
}

func (s *Service) probes() *http.ServeMux {
	return web.Probes(s.gatherer, map[string]func(context.Context) error{"postgres": s.Store.Ping, "nats": s.Stream.Ping}, s.stalled)
}

// serve takes the address at which people reach the service, which may be empty, and may change.
func (s *Service) serve(handler http.Handler, publicURL func() string) {
	if s.listener == nil {
		return
	}
	server := &http.Server{
		Handler: web.Harden(s.guard(handler, publicURL)), TLSConfig: s.tls.Clone(), MaxHeaderBytes: 64 << 10,
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: time.Minute, IdleTimeout: 2 * time.Minute,
		BaseContext: func(net.Listener) context.Context { return s.ctx },
		ErrorLog:    slog.NewLogLogger(s.config.Log.Handler(), slog.LevelWarn),
	}
	s.tasks.Go(func() {
		if s.tls != nil {
			s.stop(partFailure{server.ServeTLS(s.listener, "", "")})
		} else {
			s.stop(partFailure{server.Serve(s.listener)})
		}
	})
	s.tasks.Go(func() {
		<-s.ctx.Done()
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		if server.Shutdown(ctx) != nil {
			_ = server.Close()
		}
	})
}
