package estimators

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

func TestMeasuresSurviveStorage(t *testing.T) {
	made, err := Calc(model.Model{Claims: law.Exponential{Mean: 10}, Rate: 1, Premium: 9, Surplus: 100}, engine.Request{Horizons: []float64{100}})
	require.NoError(t, err)
	stored, err := json.Marshal(made)
	require.NoError(t, err)
	var a Assessment
	require.NoError(t, json.Unmarshal(stored, &a))
	assert.Equal(t, *made, a)

	ruin, _ := a.Measure("ruin", 100)
	assert.InDelta(t, 0.6720414252, ruin, 1e-7)
	timeBelow, ok := a.Measure("ultimate.time_below", 0)
	assert.True(t, ok && math.IsInf(timeBelow, 1))
	_, ok = a.Measure("adjustment_coefficient", 0)
	assert.False(t, ok)
	_, ok = a.Measure("ruin", 1)
	assert.False(t, ok)
}

func TestCheckMeasure(t *testing.T) {
	assert.NoError(t, CheckMeasure("model.loading", false))
	assert.NoError(t, CheckMeasure("ruin", true))
	assert.ErrorContains(t, CheckMeasure("ruin", false), "needs a horizon")
	assert.ErrorContains(t, CheckMeasure("ultimate.ruin", true), "takes no horizon")
	assert.ErrorContains(t, CheckMeasure("riun", true), "recovery_cost")
}
