package estimators_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

// covered assesses one book with its money scaled, under some cover.
func covered(t *testing.T, money float64, cover ...forecast.Part) *estimators.Assessment {
	t.Helper()
	o := estimators.Options{Horizons: []float64{1}}
	e := books.Experience(liveClaims, 800, o)
	e.Premium, e.Surplus, e.Cover = money*800_000, money*60_000, cover
	a := estimators.Assess(e, o)
	estimators.AddUncertainty(a, e, o)
	require.NotNil(t, a.Horizons[0].Interval, a.Notes)
	return a
}

func TestFittedModelCarriesOnlyPlainCover(t *testing.T) {
	gross := covered(t, 1)
	own := gross.Horizons[0]

	// Half of everything is the same book in another unit of money.
	half := covered(t, 0.5, forecast.Part{Factor: 0.5}).Horizons[0]
	assert.InEpsilon(t, *own.Ruin, *half.Ruin, 1e-6)
	assert.InEpsilonSlice(t, own.Interval[:], half.Interval[:], 0.01)

	layered := covered(t, 1, forecast.Part{Factor: 1, Excess: 5000, Cover: 20_000, PerClaim: true})
	whole, err := layered.GrossModel()
	require.NoError(t, err)
	ceded := 0.0
	for x := 5005.0; x < 25_000; x += 10 {
		ceded += 10 * whole.Claims.Survival(x)
	}
	assert.InEpsilon(t, *gross.Model.ClaimMean-ceded, *layered.Model.ClaimMean, 1e-5)
	assert.Less(t, layered.Horizons[0].Interval[1], own.Interval[1]/2)
	assert.NotContains(t, strings.Join(layered.Warnings, ""), "takes nothing off")

	limited := covered(t, 1,
		forecast.Part{Factor: 1, Excess: 5000, Cover: 1000, PerClaim: true, Yearly: 2000, Spent: 2000},
		forecast.Part{Factor: 1, Excess: 9000, Cover: 1000},
		forecast.Part{Factor: 0.5, Ends: 0.1}, forecast.Part{Factor: 0.5, Starts: 0.5},
		forecast.Part{Factor: 1, Excess: 900_000, Cover: 1000, StopLoss: true})
	assert.Equal(t, gross.Model.Claims, limited.Model.Claims)
	for _, why := range []string{"takes nothing off", "limited reinstatements", "catastrophe", "end date", "not begun", "stop loss"} {
		assert.Contains(t, strings.Join(limited.Warnings, ""), why)
	}
}

func TestFittedModelKeepsTheMarginUnderCoverThatItCannotCarry(t *testing.T) {
	margin := func(cover ...forecast.Part) float64 {
		m := covered(t, 1, cover...).Model
		return *m.Premium - *m.Rate**m.ClaimMean
	}
	layer := forecast.Part{Factor: 1, Excess: 5000, Cover: 20_000, PerClaim: true}
	ample, spent := layer, layer
	ample.Yearly, spent.Yearly, spent.Spent = 100*layer.Cover, layer.Cover, layer.Cover
	assert.InEpsilon(t, margin(layer), margin(ample), 1e-6)
	assert.InEpsilon(t, margin(), margin(spent), 1e-9)
	assert.InEpsilon(t, (margin()+margin(forecast.Part{Factor: 0.7}))/2, margin(forecast.Part{Factor: 0.7, Ends: 0.5}), 1e-9)
}
