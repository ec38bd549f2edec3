package estimators

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/periods"
)

// BenchmarkPeriods gives every figure of five years of reporting dates. It takes turns between a thousand claims
// a year, a million and a classical assessment, so that all meet the same load, and reports their ratios.
// The heap that the process has taken from the system bounds the memory it held.
func BenchmarkPeriods(b *testing.B) {
	claims := law.Lognormal{MeanLog: 7, SdLog: 1.5}
	book := func(rate float64) model.Model {
		return model.Model{Claims: claims, Rate: rate, Premium: 1.1 * rate * claims.Moment(1), Surplus: 2 * math.Sqrt(rate*claims.Moment(2))}
	}
	for _, c := range []struct {
		name      string
		perYear   int
		inflation float64
	}{{"quarterly", 4, 0}, {"monthly", 12, 0}, {"weekly", 52, 0}, {"quarterly-inflation", 4, 0.01}} {
		b.Run(c.name, func(b *testing.B) {
			dated := func(rate float64) error {
				m, n := book(rate), float64(c.perYear)
				_, err := Periods(periods.Model{Claims: claims, Rate: rate / n, Premiums: []float64{m.Premium / n}, Surplus: m.Surplus, Inflation: c.inflation},
					periods.Request{Periods: 5 * c.perYear, Target: 0.005})
				return err
			}
			var spent [3]time.Duration
			var most uint64
			for b.Loop() {
				for i, work := range []func() error{
					func() error {
						_, err := Calc(book(1e3), engine.Request{Horizons: engine.DefaultHorizons()})
						return err
					},
					func() error { return dated(1e3) },
					func() error { return dated(1e6) },
				} {
					var after runtime.MemStats
					start := time.Now()
					require.NoError(b, work())
					spent[i] += time.Since(start)
					runtime.ReadMemStats(&after)
					most = max(most, after.HeapSys)
				}
			}
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "x-classical")
			b.ReportMetric(float64(spent[2])/float64(spent[1]), "million/thousand")
			b.ReportMetric(float64(most)/1e6, "peak-heap-MB")
		})
	}
}
