package estimators

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

var wholeRequest = engine.Request{Horizons: []float64{1}, Target: 0.005, Band: &engine.Band{Low: math.Inf(-1), High: 5}, LongerThan: 1}

func TestEveryStateGivesAFigureOrAReason(t *testing.T) {
	for _, text := range []string{"gamma:shape=2,scale=5", "pareto:shape=0.9,scale=10", "pareto:shape=1.5,scale=5", "pareto:shape=2.5,scale=15"} {
		claims, err := law.Parse(text, nil)
		require.NoError(t, err)
		for _, premium := range []float64{0, 150, 200, 260} {
			for _, surplus := range []float64{-20, 0, 40, 1e5} {
				a, err := Calc(model.Model{Claims: claims, Rate: 20, Premium: premium, Surplus: surplus}, wholeRequest)
				require.NoError(t, err)
				_, err = json.Marshal(a)
				require.NoError(t, err)
				for path, figure := range a.everyFigure() {
					where := []any{"%s of %s, premium %v, surplus %v", path, text, premium, surplus}
					if figure == nil {
						assert.NotEmpty(t, strings.TrimPrefix(a.Notes[path], "infinite: "), where...)
					} else if !strings.HasPrefix(path, "model.") && !strings.HasSuffix(path, "_gap") {
						assert.GreaterOrEqual(t, min(*figure, a.Errors[path]), 0.0, where...)
					}
				}
			}
		}
	}
}

func TestUnassessedExplainsEveryFigure(t *testing.T) {
	a := Unassessed(model.Stored{Surplus: new(7.0)}, wholeRequest, "too few claims")
	for _, path := range []string{"model.claims", "heavy_tail", "ultimate.spells", "ultimate.longer_than", "horizons.0.capital_needed", "horizons.0.band.time"} {
		assert.Equal(t, "too few claims", a.Notes[path], path)
		_, ok := a.Measure(path, 0)
		assert.False(t, ok, path)
	}
	assert.NotContains(t, a.Notes, "model.surplus")
	assert.NotContains(t, a.Notes, "ultimate.band.low")
}

func TestRulesWatchTheFiguresOfAPortfolio(t *testing.T) {
	a, err := Calc(model.Model{Claims: law.Exponential{Mean: 10}, Rate: 1, Premium: 12.5}, wholeRequest)
	require.NoError(t, err)
	for path, want := range map[string]float64{
		"ultimate.capital_needed": 50 * math.Log(160), "ultimate.premium_needed": 2000, "ultimate.spells": 4,
		"ultimate.deficit_tail.1.chance": math.Exp(-3), "ultimate.climb_out_mean": 0, "cramer_lundberg_gap": 0,
	} {
		require.NoError(t, CheckMeasure(path, false))
		got, ok := a.Measure(path, 0)
		assert.True(t, ok, path)
		assert.InDelta(t, want, got, 1e-7+1e-5*want, path)
	}
	assert.NoError(t, CheckMeasure("capital_needed", true))
	assert.Error(t, CheckMeasure("ultimate.band.time", false), "no portfolio has a band")
	assert.Equal(t, a.Horizons[0].CapitalNeeded, a.Brief().Horizons[0].CapitalNeeded)
	assert.Nil(t, a.Brief().Ultimate.BelowZero)
}

func (a *Assessment) everyFigure() map[string]*float64 {
	figures := map[string]*float64{}
	figure.Each(a, func(path string, field **float64) { figures[path] = *field })
	return figures
}
