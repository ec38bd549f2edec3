package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// Receivers collects the receivers' health from Postgres at each scrape.
type Receivers struct {
	Store    *postgres.Store
	Settings func() *settings.Settings
}

func receiverGauge(name, help string) *prometheus.Desc {
	return prometheus.NewDesc("ruinwatch_receiver_"+name, help, []string{"receiver"}, nil)
}

var (
	receiverUp      = receiverGauge("up", "Whether the receiver took the last notice that it was offered.")
	receiverWaiting = receiverGauge("waiting_notices", "Notices that the receiver has yet to take.")
	receiverDelay   = receiverGauge("waiting_seconds", "How long the oldest of those has waited.")
)

// Describe gives nothing, which lets the series come and go with the receivers.
func (Receivers) Describe(chan<- *prometheus.Desc) {}

// Collect reads the receivers' health.
func (c Receivers) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), scrapeTimeout)
	defer cancel()
	for _, r := range c.Settings().Receivers {
		health, err := c.Store.ReceiverHealth(ctx, r.Key)
		if err != nil {
			return // ruinwatch_database_up shows it.
		}
		var up, delay float64
		if health.Healthy {
			up = 1
		}
		if health.WaitingSince != nil {
			delay = time.Since(*health.WaitingSince).Seconds()
		}
		for desc, value := range map[*prometheus.Desc]float64{receiverUp: up, receiverWaiting: float64(health.Waiting), receiverDelay: delay} {
			out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, r.Name)
		}
	}
}
