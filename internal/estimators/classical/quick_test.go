package classical

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/tail"
)

func TestQuickAgreesWithTheFullMethod(t *testing.T) {
	claims := law.Lognormal{MeanLog: -0.5, SdLog: 1} // The mean is 1.
	for _, rate := range []float64{5, 2e4, 1e6} {
		other, err := NewSolver(claims, rate, rate)
		require.NoError(t, err)
		quick := other.Quick()
		for _, premium := range []float64{0, 0.7 * rate, 1.1 * rate} {
			full, err := NewSolver(claims, rate, premium)
			require.NoError(t, err)
			for _, surplus := range []float64{-1, 0, 30, 0.3 * rate, 0.31 * rate, 1.01 * rate} {
				for horizon, want := range map[float64]figure.Outlook{1: full.Within(surplus, 1), math.Inf(1): full.Ultimate(surplus)} {
					assert.InDelta(t, want.Ruin.Value, quick(surplus, premium, horizon), 0.01*want.Ruin.Value+1e-6,
						"rate %v, premium %v, surplus %v, horizon %v", rate, premium, surplus, horizon)
				}
			}
		}
	}
}

func TestAGlimpseIsRightWhereItSettles(t *testing.T) {
	var tried, settled int
	spliced, err := law.NewSpliced([]tail.Point{{Amount: 0.3, Weight: 5}, {Amount: 1.07, Weight: 2}}, tail.Fit{Threshold: 2, Shape: 0.6, Scale: 1, Share: 0.1})
	require.NoError(t, err)
	for _, claims := range []law.Law{law.Exponential{Mean: 1}, law.Lognormal{MeanLog: -0.5, SdLog: 1}, spliced} {
		for _, rate := range []float64{20, 1e3, 1e6} {
			for _, cover := range []float64{0.6, 0.97, 1.002, 1.3} {
				premium := cover * rate * claims.Moment(1)
				full, err := NewSolver(claims, rate, premium)
				require.NoError(t, err)
				g := glimpse{solver: full}
				for _, surplus := range []float64{math.Sqrt(rate), 6 * math.Sqrt(rate), 0.1 * rate, rate} {
					for _, horizon := range []float64{0.25, 1, math.Inf(1)} {
						if math.IsInf(horizon, 1) && cover < 1 {
							continue
						}
						chance, ok := g.ruin(surplus, horizon)
						if tried++; !ok {
							continue
						}
						settled++
						want := full.RoughRuin(surplus, horizon)
						assert.InDelta(t, want.Value, chance, 0.01*want.Value+want.Error+2*QuickResolution,
							"%v, rate %v, cover %v, surplus %v, horizon %v", claims, rate, cover, surplus, horizon)
					}
				}
			}
		}
	}
	assert.Greater(t, settled, tried*3/4)
}
