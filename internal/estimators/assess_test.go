package estimators_test

import (
	"encoding/json"
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

var liveClaims = law.Lognormal{MeanLog: 7, SdLog: 1}

func TestAssessEqualsCalcOnItsOwnModel(t *testing.T) {
	for _, setting := range append(fit.Families(), fit.Auto, fit.Spliced, fit.Empirical) {
		for _, bounds := range [][2]float64{{0, 0}, {500, 0}, {500, 9000}} {
			o := estimators.Options{Law: setting, Above: bounds[0], Limit: bounds[1], Horizons: []float64{1}}
			e := books.Experience(liveClaims, 800, o)
			live := estimators.Assess(e, o)
			require.NotNil(t, live.Horizons[0].Ruin, "%+v: %v", o, live.Notes)
			assert.InDelta(t, 400, *live.Model.Rate, 0)
			assert.Equal(t, e.AsOf, *live.AsOf)
			assert.EqualValues(t, 800, live.Fit.Claims)
			assert.EqualValues(t, 3, live.Fit.SetApart)
			assert.Equal(t, o.Limit > 0, live.Fit.Capped > 0)

			claims, err := law.Parse(*live.Model.Claims, nil)
			require.NoError(t, err)
			model := model.Model{Claims: claims, Rate: *live.Model.Rate, Premium: *live.Model.Premium, Surplus: *live.Model.Surplus}
			calc, err := estimators.Calc(model, engine.Request{Horizons: o.Horizons, Target: 0.005})
			require.NoError(t, err)
			assert.InEpsilon(t, 400*claims.Moment(1), *live.Aggregate.Mean, 1e-9)
			live.AsOf, live.Events, live.Fit, live.Warnings, live.Aggregate, live.Forecast, live.Reserved = nil, 0, nil, nil, nil, nil, nil
			live.Ultimate.Uncertainty, live.Horizons[0].Uncertainty = nil, nil
			liveOnly := func(path string) bool {
				return strings.HasPrefix(path, "fit.") || strings.HasPrefix(path, "aggregate.") || live.Pending(path) ||
					strings.HasPrefix(path, "forecast.") || path == "reserve" || strings.HasSuffix(path, "ruin_averaged")
			}
			maps.DeleteFunc(live.Errors, func(path string, _ float64) bool { return liveOnly(path) })
			maps.DeleteFunc(live.Methods, func(path, _ string) bool { return liveOnly(path) })
			maps.DeleteFunc(live.Notes, func(path, _ string) bool { return liveOnly(path) })
			if maps.DeleteFunc(live.Status, func(path string, _ figure.Status) bool { return liveOnly(path) }); len(live.Status) == 0 {
				live.Status = nil
			}
			assert.Equal(t, calc, live, "%+v", o)
		}
	}
}

func TestAssessFindsTheTrueRuinProbability(t *testing.T) {
	// Exponential claims: ψ(u) = exp(−θu/((1+θ)μ))/(1+θ). The mean's standard error of 0.2% moves ψ by 3%.
	e := books.Experience(law.Exponential{Mean: 1000}, 250_000, estimators.Options{})
	e.Premium, e.Surplus = 1.2*1000*125_000, 12_000
	a := estimators.Assess(e, estimators.Options{})
	assert.InEpsilon(t, math.Exp(-2)/1.2, *a.Ultimate.Ruin, 0.06)
	assert.Empty(t, a.Warnings)
}

func TestAssessWithoutAModel(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	for reason, change := range map[string]func(*experience.Experience){
		"the window holds 0":          func(e *experience.Experience) { e.Claims = nil },
		"the window holds 9":          func(e *experience.Experience) { *e = books.Experience(liveClaims, 9, o) },
		"no time has passed":          func(e *experience.Experience) { e.ExposureYears = 0 },
		"no claim in the rate window": func(e *experience.Experience) { e.RateClaims = 0 },
		"another above or limit":      func(e *experience.Experience) { *e = books.Experience(liveClaims, 50, estimators.Options{Above: 5}) },
	} {
		e := books.Experience(liveClaims, 200, o)
		change(&e)
		a := estimators.Assess(e, o)
		assert.Nil(t, a.Horizons[0].Ruin, reason)
		assert.Contains(t, a.Notes["horizons.0.ruin"], reason)
		assert.Contains(t, a.Notes["ultimate.ruin"], reason)
		assert.InDelta(t, 30_000, *a.Model.Surplus, 0)
		assert.NotEmpty(t, a.Fit.Why)
		_, err := json.Marshal(a)
		require.NoError(t, err, reason)
	}
}

func TestAssessABookInTrouble(t *testing.T) {
	o := estimators.Options{Horizons: []float64{0.01}}
	sound := books.Experience(liveClaims, 500, o)
	for warning, share := range map[string]float64{"no premium": 0, "ruin is certain": 0.7} {
		e := sound
		e.Premium *= share
		a := estimators.Assess(e, o)
		assert.InDelta(t, 1, *a.Ultimate.Ruin, 0)
		assert.True(t, a.Infinite("ultimate.time_below"))
		assert.Greater(t, *a.Horizons[0].Ruin, *estimators.Assess(sound, o).Horizons[0].Ruin)
		assert.Contains(t, a.Warnings[0], warning)
	}

	sound.Surplus = -1
	assert.InDelta(t, 1, *estimators.Assess(sound, o).Horizons[0].Ruin, 0)

	o.Law = "pareto"
	a := estimators.Assess(books.Experience(law.Pareto{Shape: 0.7, Scale: 100}, 500, o), o)
	assert.True(t, a.Infinite("model.claim_mean"))
	assert.InDelta(t, 1, *a.Ultimate.Ruin, 0)
	assert.Nil(t, a.AdjustmentCoefficient)
	assert.Contains(t, a.Warnings[len(a.Warnings)-1], "has no finite mean")
	_, err := json.Marshal(a)
	require.NoError(t, err)
}

func TestAHeavyTailShowsTheObservedClaimsQuickMeasures(t *testing.T) {
	o := estimators.Options{Law: "pareto", Horizons: []float64{1}}
	heavy := law.Pareto{Shape: 2.2, Scale: 1000}
	e := books.Experience(heavy, 3000, o)
	a := estimators.Assess(e, o)
	assert.Nil(t, a.AdjustmentCoefficient)
	assert.Nil(t, a.Ultimate.DeVylder)
	only := a.Fit.ObservedOnly
	require.NotNil(t, only)
	assert.Contains(t, only.Caution, "blind")
	assert.Contains(t, only.Caution, "limit")

	o.Law = fit.Empirical
	observed := estimators.Assess(e, o)
	assert.Equal(t, observed.AdjustmentCoefficient, only.AdjustmentCoefficient)
	assert.Equal(t, observed.Horizons[0].DeVylder, only.Horizons[0].DeVylder)

	o.Law, o.Limit = "pareto", 50_000
	capped := estimators.Assess(books.Experience(heavy, 3000, o), o)
	assert.NotNil(t, capped.AdjustmentCoefficient)
	assert.Nil(t, capped.Fit.ObservedOnly)
}

func TestOptionsCheck(t *testing.T) {
	require.NoError(t, estimators.Options{Law: "weibull", Above: 1, Limit: 2, Horizons: []float64{1}}.Check())
	for want, o := range map[string]estimators.Options{
		"target: 1":          {Target: 1},
		`law: "normal"`:      {Law: "normal"},
		"above: -1":          {Above: -1},
		"limit: NaN":         {Limit: math.NaN()},
		"greater than above": {Above: 5, Limit: 5},
		"horizons: ":         {Horizons: []float64{0}},
	} {
		require.ErrorContains(t, o.Check(), want)
	}
}

func TestOneFigureThatCannotBeHadBlanksNoOther(t *testing.T) {
	many := []float64{1}
	for len(many) <= engine.MaxHorizons {
		many = append(many, 1+float64(len(many))/100)
	}
	for name, c := range map[string]struct {
		options estimators.Options
		noted   string
	}{
		"too many reporting dates": {estimators.Options{Horizons: []float64{1, 20}, Models: estimators.Models{Reporting: 7 / 365.25}}, "periods"},
		"a horizon too short":      {estimators.Options{Horizons: []float64{1, 1e-20}}, "horizons.1.ruin"},
		"too many horizons":        {estimators.Options{Horizons: many, Law: "exponential"}, "horizons.100.ruin"},
	} {
		a := estimators.Assess(books.Experience(liveClaims, 200, c.options), c.options)
		assert.NotNil(t, a.Horizons[0].Ruin, name)
		assert.NotNil(t, a.Ultimate.Ruin, name)
		assert.NotEmpty(t, a.Notes[c.noted], name)
		if c.options.Reporting != 0 {
			assert.NotNil(t, a.Horizons[1].Ruin)
			assert.Len(t, a.Periods.RuinByPeriod, 53)
		}
	}
}
