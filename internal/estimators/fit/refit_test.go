package fit

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkRefit times a live refit of every family, with the choice of law, at two sizes in turn.
func BenchmarkRefit(b *testing.B) {
	for _, family := range []string{"lognormal", "gamma"} {
		for _, bound := range []struct{ above, limit float64 }{{0, 0}, {300, 2500}} {
			b.Run(fmt.Sprintf("%s/above=%v,limit=%v", family, bound.above, bound.limit), func(b *testing.B) {
				amounts := simulate(truths[family], 1_000_000, bound.above, 1)
				summaries := []*Summary{summarise(amounts[:10_000], bound.above, bound.limit), summarise(amounts, bound.above, bound.limit)}
				var seconds [2]float64
				for b.Loop() {
					for i, summary := range summaries {
						start := time.Now()
						_, err := summary.Sample().Choose(Auto)
						seconds[i] += time.Since(start).Seconds()
						require.NoError(b, err)
					}
				}
				b.ReportMetric(1000*seconds[0]/float64(b.N), "ms/10k")
				b.ReportMetric(1000*seconds[1]/float64(b.N), "ms/1M")
				b.ReportMetric(seconds[1]/seconds[0], "1M/10k")
			})
		}
	}
}
