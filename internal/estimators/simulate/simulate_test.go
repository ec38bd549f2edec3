package simulate

import (
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const testSteps = 40_000_000

func agree(t *testing.T, want, got figure.Figure, about ...any) {
	t.Helper()
	assert.InDelta(t, want.Value, got.Value, want.Error+4*got.Error, "%+v", about)
}

func TestAgainstTheClassicalSolver(t *testing.T) {
	table, err := law.NewTable([]float64{1, 2, 40}, []float64{60, 39, 1})
	require.NoError(t, err)
	horizons := []float64{1, 0.25}
	for _, b := range []Book{
		{Claims: law.Gamma{Shape: 2, Scale: 5}, Rate: 20, Premium: 230, Surplus: 30},
		{Claims: law.Gamma{Shape: 2, Scale: 5}, Rate: 20, Premium: 230, Surplus: -30},
		{Claims: table, Rate: 2000, Premium: 3600, Surplus: 150},
		{Claims: law.Lognormal{SdLog: 1}, Rate: 1e6, Premium: 1.001e6 * math.Exp(0.5), Surplus: 1500},
		{Claims: law.Exponential{Mean: 1}, Rate: 1e6, Premium: 0.99e6, Surplus: 2500},
	} {
		exact, err := classical.NewSolver(b.Claims, b.Rate, b.Premium)
		require.NoError(t, err)
		for i, got := range b.Within(horizons, Request{Steps: testSteps}) {
			want := exact.Within(b.Surplus, horizons[i])
			agree(t, want.Ruin, got.Ruin, b, i)
			agree(t, want.TimeBelow, got.TimeBelow, b, i)
			agree(t, want.RecoveryCost, got.RecoveryCost, b, i)
		}
	}
}

func TestCapitalAndHeavyTails(t *testing.T) {
	for _, b := range []Book{
		{Claims: law.Pareto{Shape: 1.5, Scale: 1}, Rate: 30, Premium: 70, Surplus: 40},
		{Claims: law.Pareto{Shape: 1.5, Scale: 1}, Rate: 1e5, Premium: 2.6e5, Surplus: 500},
	} {
		exact, err := classical.NewSolver(b.Claims, b.Rate, b.Premium)
		require.NoError(t, err)
		got := b.Within([]float64{1}, Request{Target: 0.05, Steps: testSteps})[0]
		agree(t, exact.Within(b.Surplus, 1).Ruin, got.Ruin, b)
		agree(t, exact.CapitalNeeded(0.05, 1), got.CapitalNeeded, b)
		assert.Contains(t, got.RecoveryCost.Reason, "no finite variance")
	}
}

func TestSameBitsOnAnyNumberOfCores(t *testing.T) {
	b := Book{Claims: law.Lognormal{SdLog: 1}, Waits: law.Weibull{Shape: 2, Scale: 0.01}, Premium: 200, Surplus: 20, Interest: 0.05}
	run := func(cores int) []Outlook {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return b.Within([]float64{0.5, 2}, Request{Target: 0.1, Steps: 1_000_000, Paired: true})
	}
	alone := run(1)
	require.Positive(t, alone[1].Paths)
	assert.Equal(t, alone, run(7))
}

func TestNoRuinedPathIsNoCertainty(t *testing.T) {
	got := Book{Claims: law.Exponential{Mean: 1}, Rate: 5, Premium: 6, Surplus: 500}.Within([]float64{1}, Request{Steps: 100_000})[0]
	for _, f := range []figure.Figure{got.Ruin, got.TimeBelow, got.RecoveryCost} {
		assert.Zero(t, f.Value)
		assert.Greater(t, f.Error, 1/float64(got.Paths+1))
	}
	assert.Less(t, math.Pow(1-got.Ruin.Error, float64(got.Paths)), 0.05, "a chance as high as the error would rarely leave every path whole")
}

func TestBeyondTheBudgetIsUnknown(t *testing.T) {
	got := Book{Claims: law.Exponential{Mean: 1}, Rate: 10, Premium: 10}.Within([]float64{1, 1000}, Request{Steps: 50_000})
	assert.Positive(t, got[0].Ruin.Value)
	assert.Equal(t, tooLong, got[1].Ruin.Reason)
}

func TestAPanicReachesTheCaller(t *testing.T) {
	assert.PanicsWithValue(t, "broken", func() { inParallel(8, func(int) { panic("broken") }) })
}
