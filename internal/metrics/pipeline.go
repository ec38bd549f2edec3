// Package metrics gives Prometheus each portfolio's figures and the health of the pipeline.
package metrics

import (
	"context"
	"math"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// scrapeTimeout bounds what a scrape asks of Postgres or NATS.
const scrapeTimeout = 3 * time.Second

var secondsBuckets = prometheus.ExponentialBuckets(0.001, 4, 8)

// NewRegistry gives a registry with the metrics that every process has. All names start with ruinwatch_.
func NewRegistry(version string) *prometheus.Registry {
	registry := prometheus.NewRegistry()
	prometheus.WrapRegistererWithPrefix("ruinwatch_", registry).MustRegister(
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	promauto.With(registry).NewGauge(prometheus.GaugeOpts{
		Name: "ruinwatch_build_info", Help: "Always 1; the label is the running version.", ConstLabels: prometheus.Labels{"version": version},
	}).Set(1)
	return registry
}

// NewSettingsLoaded registers the gauge of whether the settings file could be loaded, which starts at 1.
func NewSettingsLoaded(registry prometheus.Registerer) prometheus.Gauge {
	loaded := promauto.With(registry).NewGauge(prometheus.GaugeOpts{
		Name: "ruinwatch_settings_last_reload_successful", Help: "Whether this process's last attempt to load its settings file worked.",
	})
	loaded.Set(1)
	return loaded
}

// Ingest counts what an ingest process does.
type Ingest struct {
	Errors prometheus.Counter

	events  *prometheus.CounterVec
	seconds prometheus.Histogram
}

// NewIngest registers the metrics of ingest; backlog counts the messages that wait in the stream.
func NewIngest(registry prometheus.Registerer, backlog func(context.Context) (uint64, error)) *Ingest {
	with := promauto.With(registry)
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "ruinwatch_stream_backlog_messages", Help: "Messages in the stream that are not yet stored; NaN if NATS does not say.",
	}, func() float64 {
		ctx, cancel := context.WithTimeout(context.Background(), scrapeTimeout)
		defer cancel()
		count, err := backlog(ctx)
		if err != nil {
			return math.NaN()
		}
		return float64(count)
	})
	m := &Ingest{
		Errors: with.NewCounter(prometheus.CounterOpts{Name: "ruinwatch_ingest_errors_total", Help: "Failed attempts to write a batch."}),
		events: with.NewCounterVec(prometheus.CounterOpts{
			Name: "ruinwatch_ingest_events_total", Help: "Events taken from the stream, by what became of them.",
		}, []string{"result"}),
		seconds: with.NewHistogram(prometheus.HistogramOpts{
			Name: "ruinwatch_ingest_batch_seconds", Help: "Time to write a batch.", Buckets: secondsBuckets,
		}),
	}
	m.count(postgres.Appended{})
	return m
}

// Wrote counts a committed batch.
func (m *Ingest) Wrote(result postgres.Appended, took time.Duration) {
	m.count(result)
	m.seconds.Observe(took.Seconds())
}

func (m *Ingest) count(result postgres.Appended) {
	m.events.WithLabelValues("accepted").Add(float64(result.Accepted))
	m.events.WithLabelValues("repeated").Add(float64(result.Repeated))
	m.events.WithLabelValues("rejected").Add(float64(result.Rejected))
}

// Workers counts what a process's workers do.
type Workers struct {
	Seconds      *prometheus.HistogramVec
	Errors       *prometheus.CounterVec
	Failures     prometheus.Counter
	AlertChanges *prometheus.CounterVec
}

// NewWorkers registers the metrics of the workers.
func NewWorkers(registry prometheus.Registerer) *Workers {
	with := promauto.With(registry)
	return &Workers{
		Seconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "ruinwatch_worker_pass_seconds", Help: "Time of a worker's pass that found work.", Buckets: secondsBuckets,
		}, []string{"worker"}),
		Errors: with.NewCounterVec(prometheus.CounterOpts{
			Name: "ruinwatch_worker_errors_total", Help: "Passes that failed and will be tried again.",
		}, []string{"worker"}),
		Failures: with.NewCounter(prometheus.CounterOpts{
			Name: "ruinwatch_assessment_failures_total", Help: "Assessments that ended in an internal error.",
		}),
		AlertChanges: with.NewCounterVec(prometheus.CounterOpts{
			Name: "ruinwatch_alert_changes_total", Help: "Alerts that entered a state.",
		}, []string{"state"}),
	}
}
