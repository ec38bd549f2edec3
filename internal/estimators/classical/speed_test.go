package classical

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/tail"
)

// A book is timed for ruin, time below and recovery cost, over one year and for ever.
type book struct {
	claims                 law.Law
	rate, loading, surplus float64
}

var lognormalBook = book{law.Lognormal{MeanLog: 7, SdLog: 1.5}, 50, 0.1, 5e5}

func (k book) prepare(b *testing.B) *Solver {
	s, err := NewSolver(k.claims, k.rate, k.rate*k.claims.Moment(1)*(1+k.loading))
	if err != nil {
		b.Fatal(err)
	}
	return s
}

func solve(s *Solver, surplus float64) {
	s.Ultimate(surplus)
	s.Within(surplus, 1)
}

// against takes turns between the work and the lognormal book, so that both meet the same load, and reports their ratio.
func against(b *testing.B, work func()) {
	var spent, reference time.Duration
	for b.Loop() {
		start := time.Now()
		work()
		middle := time.Now()
		solve(lognormalBook.prepare(b), lognormalBook.surplus)
		spent, reference = spent+middle.Sub(start), reference+time.Since(middle)
	}
	b.ReportMetric(float64(spent.Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(float64(spent)/float64(reference), "x-lognormal")
}

func BenchmarkSolver(b *testing.B) {
	b.Run("lognormal", func(b *testing.B) {
		for b.Loop() {
			solve(lognormalBook.prepare(b), lognormalBook.surplus)
		}
	})
	b.Run("nearby-surplus", func(b *testing.B) {
		s, surplus := lognormalBook.prepare(b), lognormalBook.surplus
		against(b, func() { surplus++; solve(s, surplus) })
	})
	b.Run("distant-surplus", func(b *testing.B) {
		s := lognormalBook.prepare(b)
		against(b, func() {
			clear(s.sheets)
			clear(s.surpluses)
			solve(s, lognormalBook.surplus)
		})
	})
	empirical, spliced := observedLaws(b, 5000)
	fixedSums, err := law.NewTable([]float64{1000, 2000, 5000}, []float64{6, 3, 1})
	require.NoError(b, err)
	mostlyCapped, err := law.Bound(lognormalBook.claims, 0, 500)
	require.NoError(b, err)
	for _, c := range []struct {
		name string
		book
	}{
		{"million-claims", book{lognormalBook.claims, 1e6, 0.002, 2e7}},
		{"million-claims-same-terms", book{lognormalBook.claims, 1e6, 0.1, 5e5}},
		{"empirical", book{empirical, 50, 0.1, 5e5}},
		{"spliced", book{spliced, 50, 0.1, 5e5}},
		{"fixed-sums", book{fixedSums, 50, 0.1, 2e4}},
		{"mostly-capped", book{mostlyCapped, 50, 0.1, 5e3}},
	} {
		b.Run(c.name, func(b *testing.B) { against(b, func() { solve(c.prepare(b), c.surplus) }) })
	}
}

// observedLaws gives evenly spread claims of the lognormal book as they are, and with a tail in place of the top 5%.
func observedLaws(b *testing.B, count int) (empirical, spliced law.Law) {
	amounts := make([]float64, count)
	var body []tail.Point
	threshold := lognormalBook.claims.Quantile(0.95)
	for i := range amounts {
		amounts[i] = math.Round(100*lognormalBook.claims.Quantile((float64(i)+0.5)/float64(count))) / 100
		if amounts[i] <= threshold {
			body = append(body, tail.Point{Amount: amounts[i], Weight: 1})
		}
	}
	empirical, err := law.NewEmpirical(amounts)
	require.NoError(b, err)
	spliced, err = law.NewSpliced(body, tail.Fit{Threshold: threshold, Shape: 0.3, Scale: threshold, Share: 0.05})
	require.NoError(b, err)
	return empirical, spliced
}
