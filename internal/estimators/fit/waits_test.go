package fit_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
)

const day = 24 * time.Hour

// erlangWaits draws waits that are gamma of a whole shape, between times that are cut to a resolution.
func erlangWaits(shape int, mean, resolution time.Duration) (waits []time.Duration) {
	random := rand.New(rand.NewPCG(5, 5))
	var now time.Duration
	for range 2000 {
		before := now
		for range shape {
			now += time.Duration(random.ExpFloat64() * float64(mean) / float64(shape))
		}
		waits = append(waits, now.Truncate(resolution)-before.Truncate(resolution))
	}
	return waits
}

func TestWaitsKeepTheirSpreadAndTakeTheRatesMean(t *testing.T) {
	for _, c := range []struct {
		shape            int
		mean, resolution time.Duration
		warns            bool
	}{{1, time.Hour, 1, false}, {4, time.Hour, 1, false}, {1, 20 * day, day, true}} {
		fitted, err := fit.EstimateWaits(erlangWaits(c.shape, c.mean, c.resolution), 50)
		require.NoError(t, err)
		mean := fitted.Law.Moment(1)
		assert.InEpsilon(t, 0.02, mean, 1e-9)
		assert.InEpsilon(t, 1/float64(c.shape), fitted.Law.Moment(2)/(mean*mean)-1, 0.1, "the squared coefficient of variation")
		assert.Equal(t, c.warns, fitted.Warning != "")
	}
}

func TestWaitsThatSayTooLittleAreRefused(t *testing.T) {
	_, err := fit.EstimateWaits(erlangWaits(1, 2*day, day), 180)
	require.ErrorContains(t, err, "dates that have no time")
	_, err = fit.EstimateWaits(erlangWaits(1, day, 1)[:10], 365)
	require.ErrorContains(t, err, "there are 10 waits")
}
