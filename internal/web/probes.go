package web

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Probes gives a mux with /healthz, /readyz and /metrics. The service is ready while each named dependency answers,
// and stalled, which is nil in a service that does not ingest, gives no cause.
func Probes(registry prometheus.Gatherer, dependencies map[string]func(context.Context) error, stalled func() string) *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, map[string]bool{"alive": true})
	})
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
		defer cancel()
		status, answers := http.StatusOK, map[string]any{}
		for name, ping := range dependencies {
			err := ping(ctx)
			if answers[name] = err == nil; err != nil {
				status = http.StatusServiceUnavailable
			}
		}
		if stalled != nil {
			if cause := stalled(); cause != "" {
				status, answers["ingest"], answers["cause"] = http.StatusServiceUnavailable, false, cause
			}
		}
		writeJSON(w, status, answers)
	})
	return mux
}
