package uncertainty_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

func throughJSON[T any](t *testing.T, value T) (read T) {
	t.Helper()
	stored, err := json.Marshal(value)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(stored, &read))
	return read
}

// For exponential claims ψ(u) = b·exp(−(1 − b)u/μ) with b = λμ/c, and the logarithms of λ and μ each have the variance 1/n.
func TestExponentialClaimsMatchTheClosedForm(t *testing.T) {
	b := book{claims: law.Exponential{Mean: 1}, rate: 2000, premium: 2400, surplus: 12} // From a larger surplus, doubt about the tail would add to ruin.
	// The interval assumes no family, so it follows each sample's own variance. That averages out over samples.
	const samples = 16
	var low, high, mean float64
	for seed := range uint64(samples) {
		e := b.experience(t, seed)
		e.RatePeriods = nil
		a := estimators.Assess(e, b.options)
		estimators.AddUncertainty(a, e, b.options)
		ruinAt := func(score float64) float64 {
			factor := math.Exp(score / math.Sqrt(2*float64(e.RateClaims)))
			size := factor * a.Fit.ObservedMean
			share := factor * *a.Model.Rate * size / b.premium
			return share * math.Exp(-(1-share)*b.surplus/size)
		}
		var averaged float64
		for p := 0.0005; p < 1; p += 0.001 {
			averaged += ruinAt(distuv.UnitNormal.Quantile(p)) / 1000
		}
		low += a.Ultimate.Interval[0] / ruinAt(-1.645) / samples
		high += a.Ultimate.Interval[1] / ruinAt(1.645) / samples
		mean += *a.Ultimate.RuinAveraged / averaged / samples
	}
	assert.InDelta(t, 1, low, 0.05)
	assert.InDelta(t, 1, high, 0.05)
	assert.InDelta(t, 1, mean, 0.03)
}

// Each end should be the model's own figure with the rate and the size moved together by 1.645 standard errors of their product.
func TestTheStandInAnswersToErrorAsTheModelDoes(t *testing.T) {
	for name, b := range map[string]book{
		"interest":           {premium: 1080, surplus: 45, options: estimators.Options{Models: estimators.Models{Interest: 0.5}}},
		"living on interest": {premium: 950, surplus: 250, options: estimators.Options{Models: estimators.Models{Interest: 0.5}}},
		"renewal":            {premium: 1200, surplus: 20, options: estimators.Options{Models: estimators.Models{Renewal: true}}},
	} {
		b.claims, b.rate = law.Exponential{Mean: 1}, 1000
		e := b.experience(t, 2)
		e.RatePeriods = nil
		a := estimators.Assess(e, b.options)
		estimators.AddUncertainty(a, e, b.options)
		require.NotNil(t, a.Ultimate.Interval, "%s: %v", name, a.Notes)
		assert.Contains(t, a.Notes["ultimate.interval"], "approximate")
		for end, score := range []float64{-1.645, 1.645} {
			factor := math.Exp(score / math.Sqrt(2*float64(e.RateClaims)))
			moved, err := estimators.Calc(model.Model{
				Claims: law.Exponential{Mean: factor * a.Fit.ObservedMean}, Rate: factor * *a.Model.Rate,
				Premium: b.premium, Surplus: b.surplus, Interest: b.options.Interest,
			}, engine.Request{})
			require.NoError(t, err)
			assert.InDelta(t, math.Log(*moved.Ultimate.Ruin), math.Log(a.Ultimate.Interval[end]), math.Log(1.5), name)
		}
	}
}

func TestOverdispersionWidensTheInterval(t *testing.T) {
	b := book{claims: light, rate: 1000, dispersion: 12}
	b.priced(t, 0.25)
	e := b.experience(t, 1)
	width := func() float64 {
		a := estimators.Assess(e, b.options)
		estimators.AddUncertainty(a, e, b.options)
		return math.Log(a.Ultimate.Interval[1] / a.Ultimate.Interval[0])
	}
	wide := width()
	e.RatePeriods = nil
	assert.Greater(t, wide, 2*width())
}

func TestUncertaintyTrailsAStoredAssessment(t *testing.T) {
	b := book{claims: heavy, rate: 100}
	b.priced(t, 0.25)
	e := b.experience(t, 1)
	a := throughJSON(t, estimators.Assess(e, b.options))
	assert.Equal(t, estimators.NotYet, a.Brief().Notes["horizons.0.interval"])
	_, ok := a.Measure("interval.1", 1)
	assert.False(t, ok)

	stored := throughJSON(t, e)
	stored.Claims = e.Claims
	estimators.AddUncertainty(a, stored, b.options)
	assert.Equal(t, throughJSON(t, b.assess(t, 1)), throughJSON(t, a))
	high, _ := a.Brief().Measure("interval.1", 1)
	assert.Greater(t, high, *a.Horizons[0].Ruin)
	assert.NotContains(t, a.Notes, "ultimate.ruin_averaged")

	for _, measure := range []string{"interval.1", "ruin_averaged"} {
		require.NoError(t, estimators.CheckMeasure(measure, true))
		require.NoError(t, estimators.CheckMeasure("ultimate."+measure, false))
		assert.True(t, figure.Describe(measure).Trailing && figure.Describe("ultimate."+measure).Trailing)
	}
	assert.False(t, figure.Describe("ultimate.ruin").Trailing)
}

func TestAwkwardBooks(t *testing.T) {
	fixed, err := law.NewTable([]float64{1000}, []float64{1})
	require.NoError(t, err)
	certain, unsure := [2]float64{1, 1}, [2]float64{0.5, 1}
	for name, c := range map[string]struct {
		book
		everHigh [2]float64 // The range of the upper end for ruin ever.
	}{
		"below zero":    {book{claims: light, rate: 100, premium: 2e5, surplus: -1}, certain},
		"at zero":       {book{claims: light, rate: 100, premium: 1.5e5}, unsure},
		"no premium":    {book{claims: light, rate: 100, surplus: 1e5}, certain},
		"nothing":       {book{claims: light, rate: 100}, certain},
		"huge and poor": {book{claims: light, rate: 5e4, premium: 3.5e7, surplus: 1.5e7}, certain},
		"no mean":       {book{claims: law.Pareto{Shape: 0.7, Scale: 100}, rate: 250, premium: 1e7, surplus: 1e8}, certain},
		"very safe":     {book{claims: light, rate: 2500, premium: 5e6, surplus: 1e7}, [2]float64{1e-8, 1e-8}},
		"fixed amounts": {book{claims: fixed, rate: 100, premium: 1.4e5, surplus: 5000}, [2]float64{0.01, 0.2}},
		"a dozen":       {book{claims: light, rate: 4, premium: 6000, surplus: 1e4}, [2]float64{0.1, 1}},
		"mostly capped": {book{claims: heavy, rate: 100, premium: 3e4, surplus: 2000, options: estimators.Options{Limit: 250}}, [2]float64{0.001, 0.2}},
		"wrong family":  {book{claims: heavy, rate: 500, premium: 7e5, surplus: 1e5, options: estimators.Options{Law: "exponential"}}, [2]float64{0.001, 0.2}},
	} {
		c.options.Horizons = []float64{1}
		a := throughJSON(t, c.assess(t, 3))
		for _, o := range []estimators.Outlook{a.Horizons[0].Outlook, a.Ultimate.Outlook} {
			require.NotNil(t, o.Interval, "%s: %v", name, a.Notes)
			assert.True(t, 0 <= o.Interval[0] && o.Interval[0] <= *o.Ruin && *o.Ruin <= o.Interval[1] && o.Interval[1] <= 1, "%s: %v", name, o.Interval)
			assert.InDelta(t, 0.5, *o.RuinAveraged, 0.5, name)
		}
		high := a.Ultimate.Interval[1]
		assert.True(t, c.everHigh[0] <= high && high <= c.everHigh[1], "%s: %v", name, high)
	}
}

func TestNoModelGivesNoInterval(t *testing.T) {
	a := book{claims: light, rate: 1}.assess(t, 1)
	assert.Nil(t, a.Ultimate.Interval)
	assert.Contains(t, a.Notes["ultimate.interval"], "too few claims")
}
