package estimators_test

import (
	"encoding/json"
	"maps"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

var liveClaims = law.Lognormal{MeanLog: 7, SdLog: 1}

// experienceOf is two years of a book whose premium is 20% over the claims that it saw.
func experienceOf(claims law.Law, count int, o estimators.Options) experience.Experience {
	random := rand.New(rand.NewPCG(1, 2))
	summary := fit.NewSummary(o.Above, o.Limit)
	for summary.Count() < int64(count) {
		summary.Add(law.Sample(claims, random))
	}
	return experience.Experience{
		AsOf: time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC), Events: int64(count) + 5, Surplus: 30_000,
		Premium: 1.2 * summary.Sample().Mean * float64(count) / 2, ExposureYears: 2, RateClaims: int64(count),
		SetApart: 3, Claims: summary,
	}
}

func TestAssessEqualsCalcOnItsOwnModel(t *testing.T) {
	for _, setting := range append(fit.Families(), fit.Auto, fit.Spliced, fit.Empirical) {
		for _, bounds := range [][2]float64{{0, 0}, {500, 0}, {500, 9000}} {
			o := estimators.Options{Law: setting, Above: bounds[0], Limit: bounds[1], Horizons: []float64{1}}
			e := experienceOf(liveClaims, 800, o)
			live := estimators.Assess(e, o)
			require.NotNil(t, live.Horizons[0].Ruin, "%+v: %v", o, live.Notes)
			assert.InDelta(t, 400, *live.Model.Rate, 0)
			assert.Equal(t, e.AsOf, *live.AsOf)
			assert.EqualValues(t, 800, live.Fit.Claims)
			assert.EqualValues(t, 3, live.Fit.SetApart)
			assert.Equal(t, o.Limit > 0, live.Fit.Capped > 0)

			claims, err := law.Parse(*live.Model.Claims, nil)
			require.NoError(t, err)
			model := estimators.Model{Claims: claims, Rate: *live.Model.Rate, Premium: *live.Model.Premium, Surplus: *live.Model.Surplus}
			calc, err := estimators.Calc(model, estimators.Request{Horizons: o.Horizons, Target: 0.005})
			require.NoError(t, err)
			assert.InEpsilon(t, 400*claims.Moment(1), *live.Aggregate.Mean, 1e-9)
			live.AsOf, live.Events, live.Fit, live.Warnings, live.Aggregate = nil, 0, nil, nil, nil
			live.Ultimate.Uncertainty, live.Horizons[0].Uncertainty = nil, nil
			liveOnly := func(path string) bool {
				return strings.HasPrefix(path, "fit.") || strings.HasPrefix(path, "aggregate.") || live.Notes[path] == estimators.NotYet
			}
			maps.DeleteFunc(live.Errors, func(path string, _ float64) bool { return liveOnly(path) })
			maps.DeleteFunc(live.Notes, func(path, _ string) bool { return liveOnly(path) })
			assert.Equal(t, calc, live, "%+v", o)
		}
	}
}

func TestAssessFindsTheTrueRuinProbability(t *testing.T) {
	// Exponential claims: ψ(u) = exp(−θu/((1+θ)μ))/(1+θ). The mean's standard error of 0.2% moves ψ by 3%.
	e := experienceOf(law.Exponential{Mean: 1000}, 250_000, estimators.Options{})
	e.Premium, e.Surplus = 1.2*1000*125_000, 12_000
	a := estimators.Assess(e, estimators.Options{})
	assert.InEpsilon(t, math.Exp(-2)/1.2, *a.Ultimate.Ruin, 0.06)
	assert.Empty(t, a.Warnings)
}

func TestAssessWithoutAModel(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	for reason, change := range map[string]func(*experience.Experience){
		"the window holds 0":          func(e *experience.Experience) { e.Claims = nil },
		"the window holds 9":          func(e *experience.Experience) { *e = experienceOf(liveClaims, 9, o) },
		"no time has passed":          func(e *experience.Experience) { e.ExposureYears = 0 },
		"no claim in the rate window": func(e *experience.Experience) { e.RateClaims = 0 },
		"premium is negative":         func(e *experience.Experience) { e.Premium = -1 },
		"another above or limit":      func(e *experience.Experience) { *e = experienceOf(liveClaims, 50, estimators.Options{Above: 5}) },
	} {
		e := experienceOf(liveClaims, 200, o)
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
	sound := experienceOf(liveClaims, 500, o)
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
	a := estimators.Assess(experienceOf(law.Pareto{Shape: 0.7, Scale: 100}, 500, o), o)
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
	e := experienceOf(heavy, 3000, o)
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
	capped := estimators.Assess(experienceOf(heavy, 3000, o), o)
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

func TestAGlanceAgreesWithTheAssessment(t *testing.T) {
	for _, setting := range []string{fit.Auto, fit.Spliced} {
		o := estimators.Options{Law: setting, Horizons: []float64{0.25, 1}}
		e := experienceOf(liveClaims, 800, o)
		earlier := estimators.Assess(e, o)
		last := &estimators.LastFit{Fit: *earlier.Fit}
		last.Model.Claims = *earlier.Model.Claims
		if e.Surplus /= 2; setting == fit.Spliced { // One large claim is enough for a new fit.
			e.Claims.Add(100_000)
		}
		whole := estimators.Assess(e, o)
		for measure, horizonYears := range map[string]float64{"ruin": 1, "time_below": 0.25, "ultimate.ruin": 0, "model.loading": 0} {
			horizon, given := estimators.Glanced(measure, horizonYears)
			require.True(t, given, measure)
			got, _ := estimators.Glance(e, o, last, []float64{max(horizon, 0.1)}).Measure(measure, horizonYears)
			want, _ := whole.Measure(measure, horizonYears)
			assert.InEpsilon(t, want, got, 1e-7, measure)
		}
	}
	_, given := estimators.Glanced("capital_needed", 1)
	assert.False(t, given)
}
