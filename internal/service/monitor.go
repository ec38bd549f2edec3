package service

import (
	"context"
	"runtime"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/command"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/web"
	"github.com/ruinwatch/ruinwatch/internal/worker"
)

// otherConnections serve the API, the metrics and ingest, beside those that workers hold.
const otherConnections = 8

// StartMonitor starts the workers, the API and the dashboard. If it runs its
// own NATS or Postgres, which nobody else can share, it ingests too.
func StartMonitor(ctx context.Context, config Config) (*Service, error) {
	runtime.GOMAXPROCS(worker.Threads())
	return start(ctx, config, worker.Connections()+otherConnections, func(s *Service) error {
		if err := s.publishSettings(config.Settings); err != nil {
			return err
		}
		workers, err := worker.New(s.ctx, s.Store, config.Log, metrics.NewWorkers(s.registry), worker.Outside{URL: s.URL, Bus: s.Stream})
		if err != nil {
			return err
		}
		if config.NATS == "" || config.Postgres == "" {
			s.runIngest()
		}
		api := &web.Server{Store: s.Store, Settings: workers.Settings, Push: &web.Push{}, Access: s.config.Access, Log: config.Log, FileFlags: command.FileFlagSet}
		s.tasks.Go(func() { workers.Run(s.ctx) })
		s.tasks.Go(func() { s.relayNews(workers.Hear, api.Push.Hear) })
		s.gatherer = &metrics.Portfolios{Store: s.Store, Beside: s.registry}
		s.registry.MustRegister(metrics.Receivers{Store: s.Store, Settings: workers.Settings})
		s.settingsLoaded = metrics.NewSettingsLoaded(s.registry)
		mux := s.probes()
		api.Mount(mux)
		s.serve(mux, func() string { return workers.Settings().URL })
		return nil
	})
}

func (s *Service) relayNews(listeners ...func(postgres.Notification)) {
	for s.ctx.Err() == nil {
		// The workers report an outage, and look for work by themselves until it is over.
		_ = s.Store.Listen(s.ctx, func(news postgres.Notification) {
			for _, hear := range listeners {
				hear(news)
			}
		})
		select {
		case <-s.ctx.Done():
		case <-time.After(500 * time.Millisecond):
		}
	}
}
