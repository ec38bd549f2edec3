package backtest

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

// BenchmarkReplayAgainstDecoding reports times as multiples of merely decoding a file, each with its own decoding included.
// "ledger" packs, orders and folds the events under a rule, and is to stay under 3. "tallied" is all of a monthly
// backtest but the estimators.
func BenchmarkReplayAgainstDecoding(b *testing.B) {
	file, err := os.Create(filepath.Join(b.TempDir(), "log.jsonl"))
	require.NoError(b, err)
	require.NoError(b, events.WriteBook(file, 1_000_000))
	require.NoError(b, file.Close())
	scan := func(visit func(*event.Event)) {
		_, err := eventfile.Scan(file.Name(), eventfile.Options{}, func(e *event.Event) error { visit(e); return nil })
		require.NoError(b, err)
	}
	var decoding, packing, folding, tallying time.Duration
	timed := func(total *time.Duration, work func()) {
		runtime.GC()
		start := time.Now()
		work()
		*total += time.Since(start)
	}
	for b.Loop() {
		var packed event.Packed
		timed(&decoding, func() { scan(func(*event.Event) {}) })
		timed(&packing, func() { scan(packed.Add) })
		timed(&folding, func() {
			logs, err := new(Comparison).index(b.Context(), &packed)
			require.NoError(b, err)
			_, err = newReplay(b.Context(), logs[0], nil, []*watch{newWatch("busy", insolvent)})
			require.NoError(b, err)
		})
		timed(&tallying, func() {
			c := newPool(nil)
			c.estimate = unfitted
			_, err := run(b.Context(), &packed, planOf(1.0/12, Setup{Windows: experience.Windows{Law: 5, Rate: 2}, Rules: []alert.Rule{insolvent}}), c)
			require.NoError(b, err)
		})
	}
	b.ReportMetric(decoding.Seconds()/float64(b.N), "decoding-s")
	b.ReportMetric(float64(packing+folding)/float64(decoding), "ledger/decoding")
	b.ReportMetric(float64(packing+tallying)/float64(decoding), "tallied/decoding")
}

// BenchmarkAssessingOnEveryCore reports how many times faster all the cores are than one.
func BenchmarkAssessingOnEveryCore(b *testing.B) {
	packed, cores := pack(awkward(1, "p", 2000)), runtime.GOMAXPROCS(0)
	plan := planOf(1.0/12, Setup{Options: estimators.Options{Horizons: []float64{0.25, 1, 5}}})
	on := func(cores int) time.Duration {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		start := time.Now()
		_, err := Run(b.Context(), packed, plan)
		require.NoError(b, err)
		return time.Since(start)
	}
	var one, all time.Duration
	for b.Loop() {
		one, all = one+on(1), all+on(cores)
	}
	b.ReportMetric(float64(cores), "cores")
	b.ReportMetric(float64(one)/float64(all), "speed-up")
}
