package scenario_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

const aLayer = "20000xs10000"

// soundBook has a heavy tail, and half as much again as the capital that it needs.
func soundBook(o estimators.Options, cover ...forecast.Part) experience.Experience {
	e := books.Experience(law.Lognormal{MeanLog: 7, SdLog: 1.2}, 600, o)
	e.Cover = cover
	e.Surplus = 1.5 * *estimators.Assess(e, o).Forecast.OneYearCapital
	return e
}

// groupOf has a line with a layer, and so many without.
func groupOf(bare int, o estimators.Options) estimators.Group {
	e := soundBook(o, forecast.Part{Factor: 1, Excess: 10_000, Cover: 20_000, PerClaim: true})
	g := estimators.Group{AsOf: e.AsOf, Surplus: e.Surplus * float64(1+bare), Options: o, Members: []estimators.Member{{Name: "fire", Experience: e}}}
	for i := range bare {
		g.Members = append(g.Members, estimators.Member{Name: fmt.Sprint("line", i), Experience: books.Experience(law.Lognormal{MeanLog: 6, SdLog: 1}, 500+i, o)})
	}
	return g
}

// everyKind assesses a bare book, one with a programme and a floor, and a group.
func everyKind(t *testing.T, scenarios map[string]estimators.Scenario) map[string]*estimators.Assessment {
	o := estimators.Options{Horizons: []float64{0.25, 1}, Scenarios: scenarios}
	floored := o
	floored.Floor = 20_000
	programme := []forecast.Part{{Factor: 1, Excess: 10_000, Cover: 20_000, PerClaim: true, Yearly: 200_000}, {Factor: 0.8}}
	group, _ := estimators.AssessGroup(groupOf(1, o))
	return map[string]*estimators.Assessment{
		"bare": stored(t, estimators.Assess(soundBook(o), o)), "covered": stored(t, estimators.Assess(soundBook(floored, programme...), floored)), "group": stored(t, group),
	}
}

func TestANamedScenarioIsItsWhatIf(t *testing.T) {
	scenarios := map[string]estimators.Scenario{
		"Storm 1.5": scenario.Scenario{Loss: 100_000, SizeFactor: new(1.1)},
		"share":     scenario.Scenario{Retention: estimators.Retention{Share: new(0.7)}, Target: new(0.01)},
		"layer":     scenario.Scenario{Layers: []string{aLayer}, Loss: 50_000},
		"dear":      scenario.Scenario{Layers: []string{aLayer}, ReinsurancePrice: new(1e12)},
	}
	for kind, live := range everyKind(t, scenarios) {
		for name, s := range scenarios {
			ruin := live.Brief().Figure("scenarios."+name+".ruin", 0)
			c, err := scenario.WhatIf(live, s.(scenario.Scenario))
			if name == "dear" {
				assert.Contains(t, ruin.Reason, "more than the premium")
				assert.EqualError(t, err, ruin.Reason)
				continue
			}
			require.NoError(t, err)
			assert.InEpsilon(t, c.After.Figure("forecast.ruin", 1).Value, ruin.Value, 1e-9, kind, name)
			assert.InEpsilon(t, *c.After.Forecast.SolvencyRatio, *live.Scenarios[name].SolvencyRatio, 1e-9, kind, name)
		}
		storm := live.Scenarios["Storm 1.5"]
		enough := *live.Forecast.Surplus + *storm.OneYearCapital - *storm.Surplus
		assert.InEpsilon(t, 1, live.BySurplus("scenarios.Storm 1.5.solvency_ratio", 0)(enough), 1e-9)
	}

	o := estimators.Options{Scenarios: scenarios}
	young := estimators.Assess(books.Experience(law.Exponential{Mean: 1}, 3, o), o)
	assert.Contains(t, young.Brief().Figure("scenarios.share.solvency_ratio", 0).Reason, "too few claims")
	assert.Contains(t, scenario.ReverseStress(young).Notes["loss"], "too few claims")
}

func TestALossIsNetOfOldAndNewCover(t *testing.T) {
	kinds := everyKind(t, nil)
	for _, c := range []struct {
		kind, changes string
		kept          float64
	}{
		{"bare", `"size_factor": 2`, 100_000},
		{"bare", `"layer": ["20000xs10000", "50000xs30000"], "share": 0.5`, 15_000},
		{"covered", `"size_factor": 2`, 64_000},
		{"covered", `"layer": "4000xs60000"`, 60_000},
		{"group", `"size_factor": 2`, 100_000},
		{"group", `"layer": "50000xs30000"`, 50_000},
	} {
		live := kinds[c.kind]
		after := compared(t, live, `{"loss": 100000, `+c.changes+`}`).After
		assert.InDelta(t, c.kept, *live.Forecast.Surplus-*after.Forecast.Surplus, 1e-6, c)
		assert.InDelta(t, c.kept, *live.Model.Surplus-*after.Model.Surplus, 1e-6, c)
	}
}

func TestInflationLeavesALayerWhereItIs(t *testing.T) {
	o := estimators.Options{Horizons: []float64{1}}
	covered := estimators.Assess(soundBook(o, forecast.Part{Factor: 1, Excess: 10_000, Cover: 20_000, PerClaim: true}), o)
	bought := compared(t, estimators.Assess(soundBook(o), o), `{"size_factor": 1.5, "layer": "20000xs10000", "reinsurance_price": 0}`)
	assert.InEpsilon(t, *bought.After.Forecast.ExpectedClaims, *compared(t, covered, `{"size_factor": 1.5}`).After.Forecast.ExpectedClaims, 1e-9)
}

func TestEachReverseStressJustBreaksTheBook(t *testing.T) {
	for kind, live := range everyKind(t, nil) {
		stress := scenario.ReverseStress(live)
		require.Empty(t, stress.Notes, kind)
		for field, least := range map[string]float64{"loss": *stress.Loss, "rate_factor": *stress.RateFactor, "size_factor": *stress.SizeFactor} {
			ratio := func(size float64) float64 {
				return *compared(t, live, fmt.Sprintf(`{%q: %v}`, field, size)).After.Forecast.SolvencyRatio
			}
			assert.Less(t, ratio(least), 1.0, kind, field)
			assert.GreaterOrEqual(t, ratio(0.999*least), 1.0, kind, field)
		}
		if kind == "bare" {
			assert.InEpsilon(t, *live.Forecast.Surplus-*live.Forecast.OneYearCapital, *stress.Loss, 2e-3)
		}
	}
}

func TestAReverseStressThatIsNeedlessOrImpossibleSaysSo(t *testing.T) {
	broken := scenario.ReverseStress(liveBook(t))
	assert.Equal(t, []float64{0, 1, 1}, []float64{*broken.Loss, *broken.RateFactor, *broken.SizeFactor})
	assert.Contains(t, broken.Notes["loss"], "already under 1")

	o := estimators.Options{Limit: 5000}
	capped := scenario.ReverseStress(estimators.Assess(soundBook(o), o))
	assert.Nil(t, capped.Loss)
	assert.Contains(t, capped.Notes["loss"], "limit")
	assert.Greater(t, *capped.RateFactor, 1.0)
	assert.Contains(t, scenario.ReverseStress(nil).Notes["size_factor"], "none has been made")
}

// knownBook has the forecast of Poisson claims whose sizes are Pareto of shape 3 from 1000 up, with hardly any doubt.
func knownBook(t *testing.T, rate float64) *estimators.Assessment {
	m := forecast.Model{
		Surplus: 1e5, Premium: 2000 * rate, Frequency: forecast.Frequency{Rate: rate, Dispersion: 1},
		Severity: forecast.Severity{TailShape: 1.0 / 3, TailShapeError: 0.01, LargestLoss: 1e9},
	}
	const count = 10_000
	for i := range count {
		m.Amounts, m.Counts = append(m.Amounts, 1000*math.Cbrt(count/(float64(i)+0.5))), append(m.Counts, 1)
	}
	live := liveBook(t)
	live.AddForecast(m)
	live.Model.Premium = &m.Premium
	return live
}

func TestRecoveriesMeetTheirClosedForms(t *testing.T) {
	const rate = 100
	live := knownBook(t, rate)
	recoveries := func(changes string) float64 { return *compared(t, live, changes).Treaties[0].ExpectedRecoveries }
	above := func(amount float64) float64 { return rate * 1e9 / (2 * amount * amount) }
	assert.InEpsilon(t, above(2000)-above(6000), recoveries(`{"layer": "4000xs2000"}`), 0.02)
	assert.InEpsilon(t, above(2000)-above(6000), recoveries(`{"layer": "4000xs2000", "reinstatements": 50}`), 0.02)
	assert.InEpsilon(t, above(1000)+1000*rate, recoveries(`{"stop_loss": "1e9xs0"}`), 0.02)

	// A thin layer is used up by the first claim that reaches it, and once more with each reinstatement.
	reach := rate / 125.0 // A claim passes 5,000 with the chance (1,000/5,000)³.
	assert.InEpsilon(t, 10*(1-math.Exp(-reach)), recoveries(`{"layer": "10xs4995", "reinstatements": 0}`), 0.03)
	assert.InEpsilon(t, 10*(2-(2+reach)*math.Exp(-reach)), recoveries(`{"layer": "10xs4995", "reinstatements": 1}`), 0.03)
}

func TestAtItsBreakEvenPriceATreatySavesNoCapital(t *testing.T) {
	for kind, live := range everyKind(t, nil) {
		capital := *live.Forecast.OneYearCapital
		for _, terms := range []string{`"layer": "100000xs30000"`, `"layer": "100000xs30000", "reinstatements": 0`, `"stop_loss": "100000xs1000000"`} {
			c := compared(t, live, "{"+terms+"}")
			worth := c.Treaties[0]
			t.Log(kind, terms, capital, *c.After.Forecast.OneYearCapital, *worth.ExpectedRecoveries, *worth.CapitalSaved, *worth.BreakEvenPrice)
			assert.Greater(t, *worth.BreakEvenPrice, worth.Price, kind, terms)
			assert.InDelta(t, capital-*c.After.Forecast.OneYearCapital, *worth.CapitalSaved, 0.03*capital, kind, terms)
			even := compared(t, live, fmt.Sprintf(`{%s, "reinsurance_price": %v}`, terms, *worth.BreakEvenPrice))
			assert.InDelta(t, 0, *even.Treaties[0].CapitalSaved, 1e-3*capital, kind, terms)
		}
	}
}

func TestTheTreatiesAddUpToTheCover(t *testing.T) {
	live := everyKind(t, nil)["bare"]
	tower, whole := compared(t, live, `{"layer": ["70000xs30000", "20000xs10000"], "share": 0.9}`), compared(t, live, `{"layer": "90000xs10000", "share": 0.9}`)
	var recoveries, price, saved float64
	for _, worth := range tower.Treaties {
		recoveries, price, saved = recoveries+*worth.ExpectedRecoveries, price+worth.Price, saved+*worth.CapitalSaved
	}
	assert.InEpsilon(t, *live.Forecast.ExpectedClaims-*whole.After.Forecast.ExpectedClaims, recoveries, 1e-9)
	assert.InEpsilon(t, whole.Reinsurance.Price, price, 1e-9)
	assert.InEpsilon(t, *live.Forecast.OneYearCapital-*whole.After.Forecast.OneYearCapital, saved, 1e-3)

	curve, err := scenario.ByRetention(live, 50_000)
	require.NoError(t, err)
	for _, point := range curve.Points[:3] {
		assert.InEpsilon(t, *compared(t, live, fmt.Sprintf(`{"layer": "50000xs%.0f"}`, point.Retention)).After.Forecast.OneYearCapital, *point.Capital, 1e-3)
	}
}

func TestTermsThatMakeNoSenseAreRefused(t *testing.T) {
	for field, mistakes := range map[string][]string{
		"layer":          {`{"layer": "5"}`, `{"layer": "0xs5"}`, `{"layer": "1e99xs5"}`, `{"layer": ["10xs5", "10xs14"]}`, `{"layer": ["1xs1","1xs2","1xs3","1xs4","1xs5","1xs6"]}`},
		"reinstatements": {`{"reinstatements": 1}`, `{"layer": "1xs1", "reinstatements": -1}`},
		"per":            {`{"per": "claim"}`, `{"layer": "1xs1", "per": "year"}`},
		"stop_loss":      {`{"stop_loss": ""}`},
		"loss":           {`{"loss": -1}`},
	} {
		for _, text := range mistakes {
			var s scenario.Scenario
			require.NoError(t, json.Unmarshal([]byte(text), &s))
			mistake, ok := errors.AsType[*estimators.FieldError](s.Check())
			require.True(t, ok, text)
			assert.Equal(t, field, mistake.Field, text)
		}
	}
}

func TestTheFittedModelCarriesAPlainLayerAndOwnsUpToTheRest(t *testing.T) {
	o := estimators.Options{Law: "exponential", Horizons: []float64{1}}
	live := stored(t, estimators.Assess(books.Experience(law.Exponential{Mean: 1000}, 600, o), o))
	mean, plain := *live.Model.ClaimMean, compared(t, live, `{"layer": "2000xs1000"}`)
	assert.InEpsilon(t, mean*(1-math.Exp(-1000/mean)+math.Exp(-3000/mean)), *plain.After.Model.ClaimMean, 1e-6)
	assert.NotContains(t, plain.Notes, "after.model.claims")

	annual := compared(t, live, `{"layer": "2000xs1000", "reinstatements": 1}`)
	assert.Equal(t, live.Model.ClaimMean, annual.After.Model.ClaimMean)
	assert.InEpsilon(t, *live.Model.Premium-annual.Reinsurance.Price, *annual.After.Model.Premium, 1e-12)
	assert.Contains(t, annual.Notes["after.model.claims"], "has limited reinstatements")
}
