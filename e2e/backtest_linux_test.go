package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestAnInterruptStopsABacktest(t *testing.T) {
	t.Parallel()
	danish, err := filepath.Abs(danishFile)
	require.NoError(t, err)
	report := filepath.Join(t.TempDir(), "report.html")
	p := launch(t, exec.Command(binary(t, "monitor"), "backtest", danish, "--surplus", "1e8", "--premium", "7e8", "--every", "6h", "--report", report))
	p.await(`\S.*\n`) // what the reader understood
	assert.Equal(t, 1, p.stop())
	assert.Contains(t, p.String(), "interrupted")
	assert.NoFileExists(t, report)
}

// BenchmarkBacktestOfTenMillion runs the program on 1 and on 10 million events. The time of an event is to be about
// the same in both, and the memory under 1,000 MB. Few assessments are made, as their fixed cost would flatter the ratio.
// It needs 1.5 GB of temporary disk.
func BenchmarkBacktestOfTenMillion(b *testing.B) {
	measure := func(count int) (seconds, megabytes float64) {
		file, err := os.Create(filepath.Join(b.TempDir(), "log.jsonl"))
		require.NoError(b, err)
		require.NoError(b, events.WriteBook(file, count))
		require.NoError(b, file.Close())
		cmd := exec.CommandContext(b.Context(), binary(b, "monitor"), "backtest", file.Name(), "--every", "2y", "--json")
		start := time.Now()
		require.NoError(b, cmd.Run())
		return time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	}
	for b.Loop() {
		small, _ := measure(1_000_000)
		large, megabytes := measure(10_000_000)
		b.ReportMetric(large, "s/10M")
		b.ReportMetric(large/small/10, "per-event-10M/1M")
		b.ReportMetric(megabytes, "peak-MB")
	}
}
