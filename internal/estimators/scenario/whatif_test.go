package scenario_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

// stored is an assessment after its trip through the database.
func stored(t testing.TB, a *estimators.Assessment) (back *estimators.Assessment) {
	text, err := json.Marshal(a)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &back))
	return back
}

// typed assesses the fields of a calculation, over one year and for the default target.
func typed(t testing.TB, fields string) *estimators.Assessment {
	var input estimators.CalcInput
	require.NoError(t, json.Unmarshal([]byte(`{"horizon": [1], "target": 0.005, `+fields+`}`), &input))
	a, err := input.Calc(estimators.Source{})
	require.NoError(t, err)
	return stored(t, a)
}

func tryScenario(t *testing.T, live *estimators.Assessment, changes string) (*scenario.Comparison, error) {
	var s scenario.Scenario
	require.NoError(t, json.Unmarshal([]byte(changes), &s))
	return scenario.WhatIf(live, s)
}

func compared(t *testing.T, live *estimators.Assessment, changes string) *scenario.Comparison {
	c, err := tryScenario(t, live, changes)
	require.NoError(t, err, changes)
	return c
}

// exponentialRuin is ruin ever with exponential claims: ψ(u) = (λμ/c)·exp(−(1/μ − λ/c)u).
func exponentialRuin(surplus, rate, mean, premium float64) float64 {
	return rate * mean / premium * math.Exp(-(1/mean-rate/premium)*surplus)
}

const exponentialBook = `"claims": "exponential:mean=10", "rate": 20, "premium": 250, "surplus": 100`

func TestAWhatIfWithNoChangeEqualsTheLiveFigures(t *testing.T) {
	for _, o := range []estimators.Options{{}, {Law: "spliced"}, {Law: "empirical"}, {Law: "lognormal", Above: 500, Limit: 9000}} {
		o.Horizons = []float64{1}
		live := estimators.Assess(books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1}, 600, o), o)
		c := compared(t, stored(t, live), `{"share": 1, "size_factor": 1}`)
		assert.Equal(t, live.Model, c.After.Model)
		assert.Equal(t, live.Ultimate.Ruin, c.After.Ultimate.Ruin)
		assert.Equal(t, live.Horizons[0].Ruin, c.After.Horizons[0].Ruin)
		assert.Equal(t, live.Horizons[0].Needed, c.After.Horizons[0].Needed)
		assert.Zero(t, c.Reinsurance.Price)
	}
}

func TestAWhatIfMeetsTheClosedForm(t *testing.T) {
	c := compared(t, typed(t, exponentialBook),
		`{"add_capital": 50, "premium_factor": 1.4, "rate_factor": 1.1, "size_factor": 1.2, "share": 0.5, "reinsurance_loading": 0.3, "target": 0.01}`)
	const ceded = 22 * 12 * 0.5
	const premium = 350 - 1.3*ceded
	assert.InEpsilon(t, ceded, *c.Reinsurance.Ceded, 1e-12)
	assert.InEpsilon(t, exponentialRuin(150, 22, 6, premium), *c.After.Ultimate.Ruin, 1e-5)
	assert.InEpsilon(t, 0.01, exponentialRuin(*c.After.Ultimate.CapitalNeeded, 22, 6, premium), 1e-5)
	assert.InEpsilon(t, 0.01, exponentialRuin(150, 22, 6, *c.After.Ultimate.PremiumNeeded), 1e-5)
	assert.InEpsilon(t, 0.01, exponentialRuin(*c.Before.Ultimate.CapitalNeeded, 20, 10, 250), 1e-5, "before has the new target too")
}

func TestReinsuranceIsNeverSilentlyFree(t *testing.T) {
	ceded := 20 * 10 * math.Exp(-3) // E(Y − x)⁺ = μ·exp(−x/μ).
	c := compared(t, typed(t, exponentialBook), `{"limit": 30}`)
	assert.InEpsilon(t, 1.25*ceded, c.Reinsurance.Price, 1e-9)
	assert.InEpsilon(t, 250-1.25*ceded, *c.After.Model.Premium, 1e-9)
	assert.Contains(t, c.Notes["reinsurance.price"], "25.0%")

	losing := typed(t, `"claims": "exponential:mean=10", "rate": 20, "premium": 150, "surplus": 100`)
	assert.InEpsilon(t, ceded, compared(t, losing, `{"limit": 30}`).Reinsurance.Price, 1e-9)

	wild := typed(t, `"claims": "pareto:shape=0.9,scale=1", "rate": 2, "premium": 150, "surplus": 100`)
	_, err := tryScenario(t, wild, `{"limit": 30}`)
	require.ErrorContains(t, err, "reinsurance_price")
	c = compared(t, wild, `{"limit": 30, "reinsurance_price": 40}`)
	assert.Nil(t, c.Reinsurance.Ceded)
	assert.InDelta(t, 110, *c.After.Model.Premium, 0)
}

func TestAWhatIfEqualsCalcOnTheChangedModel(t *testing.T) {
	for _, c := range []struct{ live, scenario, changed string }{
		{ // A limit that the book has moves with the claims.
			`"claims": "gamma:shape=2,scale=5,limit=20", "rate": 20, "premium": 400, "surplus": 50`, `{"size_factor": 1.5}`,
			`"claims": "gamma:shape=2,scale=7.5,limit=30", "rate": 20, "premium": 400, "surplus": 50`,
		},
		{ // A limit under the recording threshold.
			`"claims": "gamma:shape=2,scale=5,above=8", "rate": 20, "premium": 400, "surplus": 10`, `{"limit": 5, "reinsurance_price": 250}`,
			`"claims": "table:values=5,weights=1", "rate": 20, "premium": 150, "surplus": 10`,
		},
		{
			`"claims": "exponential:mean=1", "waits": "gamma:shape=2,scale=0.5", "premium": 3, "surplus": 2`, `{"rate_factor": 2}`,
			`"claims": "exponential:mean=1", "waits": "gamma:shape=2,scale=0.25", "premium": 3, "surplus": 2`,
		},
	} {
		got, want := compared(t, typed(t, c.live), c.scenario).After, typed(t, c.changed)
		assert.InEpsilon(t, *want.Ultimate.Ruin, *got.Ultimate.Ruin, 1e-5, c.scenario)
		assert.InEpsilon(t, *want.Horizons[0].Ruin, *got.Horizons[0].Ruin, 1e-5, c.scenario)
	}
}

func TestAWhatIfKeepsInterest(t *testing.T) {
	live := typed(t, exponentialBook)
	live.Model.Interest, live.Horizons = new(0.2), nil
	after := compared(t, live, `{"add_capital": 20}`).After
	assert.InDelta(t, 0.2, *after.Model.Interest, 0)
	assert.Less(t, *after.Ultimate.Ruin, 0.6*exponentialRuin(120, 20, 10, 250))
}

func TestAMistakenScenarioNamesItsField(t *testing.T) {
	live := typed(t, exponentialBook)
	for changes, field := range map[string]string{
		`{"rate_factor": 0}`: "rate_factor", `{"size_factor": -1}`: "size_factor", `{"premium_factor": -1}`: "premium_factor",
		`{"add_capital": 1e99}`: "add_capital", `{"share": 60}`: "share", `{"limit": 0}`: "limit", `{"target": 0}`: "target", `{"target": 0.995}`: "target",
		`{"reinsurance_price": 5}`: "reinsurance_price", `{"share": 0.1, "reinsurance_loading": 1}`: "reinsurance_loading",
		`{"limit": 9, "reinsurance_price": 5, "reinsurance_loading": 0}`: "reinsurance_price",
	} {
		_, err := tryScenario(t, live, changes)
		var mistake *estimators.FieldError
		require.ErrorAs(t, err, &mistake, changes)
		assert.Equal(t, field, mistake.Field, changes)
	}
	_, err := tryScenario(t, stored(t, estimators.Assess(books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1}, 3, estimators.Options{}), estimators.Options{})), `{}`)
	require.ErrorIs(t, err, estimators.ErrNoModel)
	require.ErrorContains(t, err, "too few claims")
}

func TestABookWithANegativePremiumHasEveryAnswer(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	e := books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1}, 600, o)
	before := stored(t, estimators.Assess(e, o))
	e.Premium, e.Surplus = -5000, 1.2**before.Model.Rate**before.Model.ClaimMean
	live := estimators.Assess(e, o)
	estimators.AddUncertainty(live, e, o)
	live = stored(t, live)
	assert.Contains(t, live.Brief().Warnings[0], "net premium is negative")
	c, err := tryScenario(t, live, `{"add_capital": 200000, "share": 0.9}`)
	require.NoError(t, err)
	for _, measure := range []string{"ruin", "time_below", "recovery_cost", "forecast.ruin", "forecast.time_below", "forecast.recovery_cost"} {
		assert.Less(t, c.After.Figure(measure, 1).Value, live.Figure(measure, 1).Value, measure)
	}
	assert.NotNil(t, scenario.Draw(live, e.Claims).ByCapital)
	assert.NotContains(t, scenario.Explain(before, live).Notes, "parts")
}
