package upload

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
)

var benchRows = flag.Int("rows", 1_000_000, "rows of the benchmark's extract")

// extractOf writes an extract in which every so many claims have grown.
func extractOf(b *testing.B, every int) *os.File {
	b.Helper()
	file, err := os.Create(filepath.Join(b.TempDir(), "extract.csv"))
	require.NoError(b, err)
	b.Cleanup(func() { _ = file.Close() })
	text, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	_, _ = text.WriteString("claim number,loss date,report date,amount\n")
	for claim := range *benchRows {
		loss, amount := date("2020-01-01")+event.Instant(claim*1500 / *benchRows)*event.Day, 100+random.IntN(1e6)
		if every > 0 && claim%every == 0 {
			amount += 1000
		}
		_, _ = fmt.Fprintf(text, "CLM-%08d,%s,%s,%d.25\n", claim, day(loss), day(loss+event.Instant(random.IntN(90))*event.Day), amount)
	}
	require.NoError(b, text.Flush())
	return file
}

// BenchmarkRevision sets a revised extract's time against its first load's. The memory is all that Go has taken from the system.
func BenchmarkRevision(b *testing.B) {
	// The service's settings, with its limit in proportion to the rows.
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(350 * int64(*benchRows)))
	for _, c := range []struct {
		name    string
		every   int
		request Request
	}{{"tenth", 10, replace}, {"all-as-of", 1, asOf("2025-01-01")}, {"all", 1, replace}} {
		b.Run(c.name, func(b *testing.B) {
			r, files := newRig(b), []*os.File{extractOf(b, 0), extractOf(b, c.every)}
			var seconds [2]float64
			for b.Loop() {
				r.portfolio += "x"
				for i, file := range files {
					begun := time.Now()
					var err error
					c.request.File, err = Read("extract", io.NewSectionReader(file, 0, MaxBytes), eventfile.Options{Portfolio: r.portfolio})
					require.NoError(b, err)
					s, err := Apply(b.Context(), r.store, c.request)
					require.NoError(b, err)
					require.EqualValues(b, i*((*benchRows+c.every-1)/c.every), s.Changed)
					seconds[i], c.request.File = time.Since(begun).Seconds(), nil
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(seconds[0], "first-s")
			b.ReportMetric(seconds[1]/seconds[0], "ratio")
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}
