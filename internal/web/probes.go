package web

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Probes gives a mux with /healthz, /readyz and /metrics. The service is ready while each named dependency answers.
func Probes(registry prometheus.Gatherer, dependencies map[string]func(context.Context) error) *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, map[string]bool{"alive": true})
	})
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
		defer cancel()
		status, answers := http.StatusOK, map[string]bool{}
		for name, ping := range dependencies {
			if answers[name] = ping(ctx) == nil; !answers[name] {
				status = http.StatusServiceUnavailable
			}
		}
		writeJSON(w, status, answers)
	})
	return mux
}
