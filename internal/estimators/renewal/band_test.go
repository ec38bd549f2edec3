package renewal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

var bandNames = [...]string{"time", "cost", "squared cost", "Picard's cost", "low crossings", "high crossings"}

func listed(b classical.Band) [len(bandNames)]figure.Figure {
	return [...]figure.Figure{b.Time, b.Cost, b.SquaredCost, b.PicardCost, b.CrossingsLow, b.CrossingsHigh}
}

func TestBandsOfExponentialWaitsAreTheClassicalOnes(t *testing.T) {
	for _, book := range []struct {
		claims                            string
		rate, premium, surplus, low, high float64
	}{
		{"exponential:mean=20", 1, 30, 1, 1, 5},
		{"gamma:shape=2,scale=5", 20, 230, 30, -40, 60},
		{"gamma:shape=2,scale=5", 20, 230, 30, -ever, 0},
		{"gamma:shape=2,scale=5", 20, 230, -25, -10, ever},
		{"gamma:shape=2,scale=5", 20, 200, 30, -10, 20},
		{"gamma:shape=2,scale=5", 2, 0, 30, -10, 40},
		{"exponential:mean=1", 100, 90, 20, -5, ever},
		{"exponential:mean=1", 100, 90, 20, -ever, 20},
		{"exponential:mean=1", 1e6, 1.001e6, 1000, -500, 1500},
		{"lognormal:meanlog=0,sdlog=1", 50, 100, 10, -ever, -2},
		{"pareto:shape=1.5,scale=1", 200, 480, 100, -100, 300},
		{"table:values=1/2/10,weights=5/3/1", 50, 130, 15, -12, 21},
	} {
		claims := parse(t, book.claims)
		exact, err := classical.NewSolver(claims, book.rate, book.premium)
		require.NoError(t, err)
		s := NewSolver(claims, law.Gamma{Shape: 1, Scale: 1 / book.rate}, book.premium)
		for _, horizon := range []float64{1, ever} {
			got := listed(s.Band(book.surplus, horizon, book.low, book.high))
			for i, want := range listed(exact.Band(book.surplus, horizon, book.low, book.high)) {
				if !math.IsNaN(want.Value) {
					agree(t, want, got[i], fmt.Sprint(bandNames[i], book, horizon, got[i].Reason))
				}
			}
		}
	}
}

// In a small book, claims of fixed sizes make a band's figures waver with the horizon.
func TestABandsErrorCoversItsRipple(t *testing.T) {
	claims := parse(t, "table:values=0/1/3,weights=1/1/1")
	exact, err := classical.NewSolver(claims, 5, 7.3)
	require.NoError(t, err)
	agree(t, exact.Band(5.3, 5, -5.2, 6.4).Time, NewSolver(claims, law.Exponential{Mean: 0.2}, 7.3).Band(5.3, 5, -5.2, 6.4).Time, "time")
}

// bandOfPath follows one path, and gives its figures in the order of bandNames.
func bandOfPath(s *Solver, random *rand.Rand, surplus, years, low, high float64) (f [len(bandNames)]float64) {
	for years > 0 {
		wait := min(law.Sample(s.waits.Law, random), years)
		top := surplus + s.premium*wait
		if from, to := max(surplus, low), min(top, high); from < to {
			f[0] += (to - from) / s.premium
			f[3] += (to*math.Abs(to) - from*math.Abs(from)) / (2 * s.premium)
			from, to = min(from, 0), min(to, 0)
			f[1] += (from*from - to*to) / (2 * s.premium)
			f[2] += (to*to*to - from*from*from) / (3 * s.premium)
		}
		for i, edge := range []float64{low, high} {
			if surplus < edge && edge <= top {
				f[4+i]++
			}
		}
		years, surplus = years-wait, top-law.Sample(s.claims.Law, random)
	}
	return f
}

func TestBandsAgreeWithPaths(t *testing.T) {
	const paths, long = 20000, 60
	for _, c := range []struct {
		waits                       string
		premium, surplus, low, high float64
	}{
		{"weibull:shape=0.6,scale=0.7", 2.5, 1, -2, 3},
		{"weibull:shape=0.6,scale=0.7", 2.5, 1, -ever, 1},
		{"weibull:shape=3,scale=1", 2, -1, -ever, 0.5},
		{"weibull:shape=3,scale=1", 0.4, 1, -1, ever},
		{"table:values=0/1/3,weights=2/1/1", 2.5, 1, -1, 2},
	} {
		s, random := NewSolver(parse(t, "weibull:shape=1.5,scale=1"), parse(t, c.waits), c.premium), rand.New(rand.NewPCG(1, 2))
		for _, horizon := range []float64{2, ever} {
			if s.jumps(within(horizon), 0) {
				assert.Equal(t, fewValues, s.Band(c.surplus, horizon, c.low, c.high).Time.Reason)
				continue
			}
			var sums, squares [len(bandNames)]float64
			for range paths {
				for i, value := range bandOfPath(s, random, c.surplus, min(horizon, long), c.low, c.high) {
					sums[i], squares[i] = sums[i]+value/paths, squares[i]+value*value/paths
				}
			}
			for i, got := range listed(s.Band(c.surplus, horizon, c.low, c.high)) {
				what := fmt.Sprint(bandNames[i], c, horizon, got.Reason)
				assert.InDelta(t, sums[i], got.Value, 4*math.Sqrt((squares[i]-sums[i]*sums[i])/paths)+got.Error, what)
				assert.LessOrEqual(t, got.Error, 1e-2*got.Value, what)
			}
		}
	}
}
