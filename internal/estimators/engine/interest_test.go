package engine

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

func TestInterestLowersEveryFigureWithinAHorizon(t *testing.T) {
	for _, m := range []model.Model{
		{Claims: law.Pareto{Shape: 2.1, Scale: 3.7}, Rate: 200, Premium: 700, Surplus: 150},
		{Claims: law.Lognormal{SdLog: 1}, Rate: 1e6, Premium: 1.001e6 * math.Exp(0.5), Surplus: 5000},
	} {
		request, at := Request{Horizons: []float64{1}, Target: 0.005}, Point{Surplus: m.Surplus, Years: 1}
		none, err := Solve(m, request)
		require.NoError(t, err)
		m.Interest = 0.03
		earning, err := Solve(m, request)
		require.NoError(t, err)
		for _, key := range []string{"ruin", "capital_needed", "time_below", "recovery_cost"} {
			share := earning.Figure(key, at).Value / none.Figure(key, at).Value
			assert.Less(t, share, 1.0, "%s of %+v", key, m)
			assert.Greater(t, share, 0.85, "%s of %+v", key, m)
		}
	}
}
