package root

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFindsKnownRoots(t *testing.T) {
	inf := math.Inf(1)
	jump := func(at float64) func(float64) float64 {
		return func(x float64) float64 { return math.Copysign(inf, x-at) }
	}
	for name, c := range map[string]struct {
		f               func(float64) float64
		low, high, want float64
		mostCalls       int
	}{
		"smooth":         {func(x float64) float64 { return x*x*x - 2 }, 0, 4, math.Cbrt(2), 12},
		"tiny":           {func(x float64) float64 { return math.Log(x / 1e-9) }, 0, 1, 1e-9, 25},
		"no upper end":   {func(x float64) float64 { return math.Sqrt(x) - 1e6 }, 0, inf, 1e12, 20},
		"negative":       {func(x float64) float64 { return math.Exp(x) - 0.01 }, -inf, inf, math.Log(0.01), 20},
		"NaN beyond":     {func(x float64) float64 { return 0.1 - math.Sqrt(1-x) }, 0, 50, 0.99, 25},
		"flat":           {func(x float64) float64 { return math.Pow(x-3, 9) }, 0, 10, 3, 90},
		"far jump":       {jump(1e250), 0, inf, 1e250, 80},
		"near jump":      {jump(1e-250), 0, inf, 1e-250, 80},
		"never positive": {func(float64) float64 { return -1 }, 1, 2, 2, 45},
	} {
		calls := 0
		found, err := Search{Low: c.low, High: c.high, Tolerance: 1e-12}.Find(func(x float64) float64 {
			calls++
			require.True(t, x > c.low && x < c.high, name)
			return c.f(x)
		})
		require.NoError(t, err, name)
		assert.InEpsilon(t, c.want, found.At, 1e-12, name)
		assert.LessOrEqual(t, calls, c.mostCalls, name)
	}
}

func TestNoToleranceFindsTheVeryFloatOfAJump(t *testing.T) {
	for _, at := range []float64{1e-300, 0.3, 7, 1e300} {
		found, err := Search{High: math.Inf(1)}.Find(func(x float64) float64 { return math.Copysign(1, x-at) })
		require.NoError(t, err)
		assert.Equal(t, [2]float64{math.Nextafter(at, 0), at}, [2]float64{found.Low, found.High})
	}
}

func TestASlopeGivesNewtonsPace(t *testing.T) {
	calls := 0
	found, err := Search{High: 4, Tolerance: 1e-13}.FindWithSlope(func(x float64) (float64, float64) {
		calls++
		return x*x - 2, 2 * x
	})
	require.NoError(t, err)
	assert.InEpsilon(t, math.Sqrt2, found.At, 1e-15)
	assert.LessOrEqual(t, calls, 6)
}

func TestNoRootIsAnError(t *testing.T) {
	for _, s := range []Search{{High: math.Inf(1)}, {Low: 2, High: 1}, {High: math.NaN()}} {
		_, err := s.Find(func(float64) float64 { return -1 })
		assert.ErrorIs(t, err, ErrNotFound)
	}
}
