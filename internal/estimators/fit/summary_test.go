package fit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

func summarise(amounts []float64, above, limit float64) *Summary {
	summary := NewSummary(above, limit)
	for _, amount := range amounts {
		summary.Add(amount)
	}
	return summary
}

// simulate draws claims until count of them reach above.
func simulate(from law.Law, count int, above float64, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	amounts := make([]float64, 0, count)
	for len(amounts) < count {
		var amount float64
		if g, ok := from.(law.Gamma); ok && g.Shape == 2 { // Its quantile is slow.
			amount = g.Scale * (random.ExpFloat64() + random.ExpFloat64())
		} else {
			amount = law.Sample(from, random)
		}
		if amount >= above {
			amounts = append(amounts, amount)
		}
	}
	return amounts
}

func stored(t *testing.T, summary *Summary) []byte {
	t.Helper()
	data, err := summary.MarshalBinary()
	require.NoError(t, err)
	return data
}

var motor = law.Lognormal{MeanLog: 7, SdLog: 1.5}

func TestSummaryDependsOnlyOnTheClaimsHeld(t *testing.T) {
	for seed := range uint64(20) {
		kept := append(simulate(motor, 500, 100, seed), 250, 250, 250)
		passing := append(simulate(motor, 500, 100, seed+100), 250, 1e300)
		all := slices.Concat(kept, passing)
		rand.New(rand.NewPCG(seed, 2)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })

		limit := float64(seed%2) * 20_000
		summary := summarise(all, 100, limit)
		before := summary.Clone()
		for _, amount := range passing {
			summary.Remove(amount)
		}
		assert.Equal(t, stored(t, summarise(kept, 100, limit)), stored(t, summary))
		assert.EqualValues(t, len(kept), summary.Count())
		assert.Equal(t, stored(t, summarise(slices.Concat(passing, kept), 100, limit)), stored(t, before), "the clone is its own")
	}
}

func TestSummaryIgnoresWhatIsNoClaim(t *testing.T) {
	summary := summarise([]float64{0, -5, 9.99, math.NaN(), math.Inf(1), 10}, 10, 50)
	summary.Remove(20)
	summary.Remove(70)
	assert.Equal(t, stored(t, summarise([]float64{10}, 10, 50)), stored(t, summary))
	assert.EqualValues(t, 1, summary.Count())
}

func TestSummaryIsStoredAndReadBack(t *testing.T) {
	summary := summarise(append(simulate(motor, 200, 10, 1), 12, 12), 10, 9000)
	data := stored(t, summary)
	var read Summary
	require.NoError(t, read.UnmarshalBinary(data))
	assert.Equal(t, summary, &read)

	for size := range data {
		require.Error(t, read.UnmarshalBinary(data[:size]), "cut to %d bytes", size)
	}
	require.Error(t, read.UnmarshalBinary(append(data, 0)))
	assert.Equal(t, summary, &read, "a failed read changes nothing")
	assert.Less(t, len(stored(t, summarise(simulate(motor, 200_000, 0, 1), 0, 0))), 30_000)
}

func TestSampleKeepsTheMoments(t *testing.T) {
	for name, amounts := range map[string][]float64{
		"wide":         simulate(motor, 20_000, 0, 1),
		"nearly equal": {1e9 + 0.01, 1e9 + 0.02, 1e9 + 0.03, 1e9 + 0.09},
		"ties":         append(slices.Repeat([]float64{100}, 9999), 100.5, 1e12),
	} {
		sample := summarise(amounts, 0, 0).Sample()
		mean, deviation := stat.MeanStdDev(amounts, nil)
		assert.InEpsilon(t, mean, sample.Mean, 1e-13, name)
		assert.InEpsilon(t, deviation/math.Sqrt(float64(len(amounts))), sample.MeanError, 1e-5, name)

		observed, err := sample.Observed()
		require.NoError(t, err)
		for k := 1; k <= 3; k++ {
			assert.InEpsilon(t, stat.MomentAbout(float64(k), amounts, 0, nil), observed.Moment(k), 1e-12, name)
		}
	}
}

func TestObservedLawIsShortAndKeepsStopLossPremiums(t *testing.T) {
	amounts := simulate(motor, 100_000, 0, 3)
	sample := summarise(amounts, 0, 0).Sample()
	observed, err := sample.Observed()
	require.NoError(t, err)
	atoms, _ := law.Breaks(observed)
	assert.Less(t, len(atoms), 200)
	for retention := 10.0; retention < 1e6; retention *= 1.37 {
		var want, got float64
		for _, amount := range amounts {
			want += max(amount-retention, 0) / float64(len(amounts))
		}
		for _, atom := range atoms {
			got += max(atom.Value-retention, 0) * atom.Probability
		}
		assert.InDelta(t, want, got, 2e-4*sample.Mean, "retention %v", retention)
	}
}

func BenchmarkAddAndRemove(b *testing.B) {
	amounts := simulate(motor, 1<<16, 0, 1)
	summary := summarise(amounts, 0, 0)
	for i := 0; b.Loop(); i++ {
		summary.Add(amounts[i%len(amounts)])
		summary.Remove(amounts[(i+1000)%len(amounts)])
	}
}
