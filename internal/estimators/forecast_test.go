package estimators_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

func forecastOf(o estimators.Options, change func(*experience.Experience)) *estimators.Assessment {
	o.Horizons = append(o.Horizons, 0.25)
	e := books.Experience(liveClaims, 400, o)
	if change != nil {
		change(&e)
	}
	return estimators.Assess(e, o)
}

func TestTheSolvencyRatioIsUnderOneExactlyWhenRuinIsOverTheTarget(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	capital := *forecastOf(o, nil).Forecast.OneYearCapital
	for _, factor := range []float64{-1, 0, 0.5, 1 - 1e-6, 1 - 1e-9, 1, 1 + 1e-9, 3} {
		a := forecastOf(o, func(e *experience.Experience) { e.Surplus = factor * capital })
		f := a.Forecast
		assert.Equal(t, *f.Horizons[0].Ruin > 0.005, *f.SolvencyRatio < 1, factor)
		assert.InDelta(t, factor, *f.SolvencyRatio, 1e-3)
		assert.Equal(t, f.Horizons[0].Ruin, a.Horizons[0].RuinAveraged)
		assert.Equal(t, []*float64{a.Horizons[0].CapitalNeeded, f.OneYearCapital}, []*float64{f.Steps[0].CapitalNeeded, f.Steps[3].CapitalNeeded})
	}
}

func TestTheForecastHonoursSettingsOrErrsTowardSafety(t *testing.T) {
	usual := *forecastOf(estimators.Options{}, nil).Forecast.OneYearCapital
	for name, c := range map[string]struct {
		options estimators.Options
		change  int
		remark  string
	}{
		"limit":        {estimators.Options{Limit: 5000}, -1, ""},
		"target":       {estimators.Options{Target: 0.05}, -1, ""},
		"largest loss": {estimators.Options{Forecast: forecast.Assumptions{LargestLoss: new(1.0)}}, -1, "largest_loss"},
		"tail shape":   {estimators.Options{Forecast: forecast.Assumptions{TailShape: new(1.0)}}, 1, ""},
		"drift":        {estimators.Options{Forecast: forecast.Assumptions{Drift: new(0.6)}}, 1, ""},
		"interest":     {estimators.Options{Models: estimators.Models{Interest: 0.03}}, 0, "interest"},
		"inflation":    {estimators.Options{Models: estimators.Models{Inflation: 0.1}}, 1, "inflation"},
		"a light law":  {estimators.Options{Law: "exponential"}, 0, "law"},
	} {
		f := forecastOf(c.options, nil).Forecast
		assert.Equal(t, c.change, int(math.Max(-1, math.Min(1, math.Round(50*(*f.OneYearCapital/usual-1))))), name)
		assert.Contains(t, strings.Join(f.Remarks, ""), c.remark, name)
	}
}

func TestAForecastNeedsTenClaims(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	assert.Positive(t, *estimators.Assess(books.Experience(liveClaims, 10, o), o).Forecast.OneYearCapital)
	assert.Contains(t, estimators.Assess(books.Experience(liveClaims, 9, o), o).Figure("forecast.ruin", 1).Reason, "too few claims")
}
