package scenario_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

// liveBook is a stored assessment with a forecast, whose surplus is half of its one-year capital.
func liveBook(t *testing.T) *estimators.Assessment {
	o := estimators.Options{Horizons: []float64{1, 5}}
	e := books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1}, 600, o)
	e.Surplus = *estimators.Assess(e, o).Forecast.OneYearCapital / 2
	return stored(t, estimators.Assess(e, o))
}

func TestAWhatIfChangesTheForecast(t *testing.T) {
	live := liveBook(t)
	capital := *live.Forecast.OneYearCapital
	same := compared(t, live, `{"share": 1, "size_factor": 1}`).After.Forecast
	assert.Equal(t, live.Forecast.Horizons, same.Horizons)
	assert.Equal(t, live.Forecast.SolvencyRatio, same.SolvencyRatio)

	ruin := func(changes string, values ...any) float64 {
		return compared(t, live, fmt.Sprintf(changes, values...)).After.Figure("forecast.ruin", 1).Value
	}
	assert.InEpsilon(t, *live.Target, ruin(`{"add_capital": %v}`, capital-*live.Forecast.Surplus), 1e-3)
	assert.InEpsilon(t, *live.Target, ruin(`{"premium_factor": %v}`, live.Figure("forecast.premium_needed", 1).Value / *live.Forecast.Premium), 1e-3)
	now := ruin("{}")
	assert.InEpsilon(t, now, ruin(`{"size_factor": 2, "premium_factor": 2, "add_capital": %v}`, *live.Forecast.Surplus), 1e-3, "only the currency changed")
	assert.InEpsilon(t, now, ruin(`{"share": 0.5, "reinsurance_price": %v, "add_capital": %v}`, *live.Forecast.Premium/2, -*live.Forecast.Surplus/2), 1e-3)
	assert.Greater(t, ruin(`{"rate_factor": 1.1}`), now)
	assert.Less(t, ruin(`{"limit": 5000, "reinsurance_price": 0}`), now)
	assert.Contains(t, compared(t, live, `{"limit": 5000, "reinsurance_price": 0}`).Notes["after.forecast.premium"], "more than its price")

	lax := compared(t, live, `{"target": 0.05}`)
	assert.Less(t, *lax.Before.Forecast.OneYearCapital, capital)
	assert.Equal(t, lax.Before.Forecast.OneYearCapital, lax.After.Forecast.OneYearCapital)
}

func TestTheForecastsChangeIsSplitByItsCause(t *testing.T) {
	live := liveBook(t)
	surplus := *live.Forecast.Surplus
	for i, worse := range []struct{ part, changes string }{
		{"surplus", fmt.Sprintf(`{"add_capital": %v, "rate_factor": 1.001}`, -surplus/2)},
		{"rate", `{"rate_factor": 1.2, "add_capital": -1}`},
		{"size", `{"size_factor": 1.2, "add_capital": -1}`},
		{"premium", `{"premium_factor": 0.8, "add_capital": -1}`},
	} {
		after := stored(t, compared(t, live, worse.changes).After)
		split := scenario.Explain(live, after).Forecast.Horizons[0]
		assert.Equal(t, after.Forecast.Horizons[0].Ruin, split.After)
		assert.InEpsilon(t, *split.Change, partsOf(t, split.Split)[i], 0.05, worse.part)

		part, _ := scenario.MainCause(live, after, "forecast.ruin", 1, true)
		assert.Equal(t, worse.part, part)
		part, _ = scenario.MainCause(live, after, "forecast.solvency_ratio", 0, false)
		assert.Equal(t, worse.part, part)
		part, _ = scenario.MainCause(live, after, "forecast.capital_needed", 5, true)
		assert.Equal(t, []string{"rate", "rate", "size", "premium"}[i], part, "the surplus does not move the capital needed")
	}
}

func TestASmallChangeInTheForecastIsStillSplit(t *testing.T) {
	live := liveBook(t)
	after := compared(t, live, `{"rate_factor": 1.0002, "premium_factor": 0.9999}`).After
	parts := partsOf(t, scenario.Explain(live, after).Forecast.Horizons[0].Split)
	larger := compared(t, live, `{"rate_factor": 1.01}`).After
	assert.InEpsilon(t, *scenario.Explain(live, larger).Forecast.Horizons[0].Change/50, parts[1], 0.1, "the part is in line with a change 50 times as large")
}

func TestTheForecastsCurvesMeetItsFigures(t *testing.T) {
	live := liveBook(t)
	c := scenario.Draw(live, nil)
	by := c.Forecast.ByCapital
	assert.Greater(t, slices.Max(by.Surplus), *live.Forecast.OneYearCapital)
	for i, h := range live.Forecast.Horizons {
		assert.InEpsilon(t, *h.Ruin, *by.Horizons[i].Ruin[slices.Index(by.Surplus, *live.Forecast.Surplus)], 1e-9)
		assert.InEpsilon(t, *h.Ruin, *c.Forecast.ByHorizon.Ruin[slices.Index(c.Forecast.ByHorizon.Years, h.Years)], 1e-9)
	}

	// A fall by the end of the year is no likelier than one at some time in it.
	m, err := live.StoredForecast()
	require.NoError(t, err)
	solver, err := forecast.NewSolver(m)
	require.NoError(t, err)
	lowest := func(fan *scenario.Fan) float64 { return *fan.Quantiles[0].Surplus[len(fan.Years)-1] }
	assert.GreaterOrEqual(t, solver.Ruin(m.Surplus-lowest(c.Fan), 1).Value, 0.99*c.Fan.Quantiles[0].Probability)
	live.Forecast = nil
	assert.Less(t, lowest(c.Fan), lowest(scenario.Draw(live, nil).Fan), "the forecast's fan is wider than the fitted model's")
}

func TestAnAssessmentStoredWithoutAForecastKeepsItsAnswers(t *testing.T) {
	old, live := liveBook(t), liveBook(t)
	old.Forecast = nil
	c := compared(t, old, `{"add_capital": 1}`)
	assert.Nil(t, c.After.Forecast)
	assert.NotEmpty(t, c.Notes["after.forecast"])

	change := scenario.Explain(old, live)
	assert.Nil(t, change.Forecast)
	assert.Contains(t, change.Notes["forecast"], "at the start")
	assert.NotNil(t, change.Horizons[0].Parts)
	_, ok := scenario.MainCause(old, live, "forecast.ruin", 1, true)
	assert.False(t, ok)

	curves := scenario.Draw(old, nil)
	assert.Nil(t, curves.Forecast)
	assert.NotEmpty(t, curves.Notes["forecast"])
	assert.NotNil(t, curves.ByCapital)
}
