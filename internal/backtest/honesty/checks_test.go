package honesty

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

var knownModel = allowance{freedom: 1e4}

func TestCountLawIsBinomialForEqualChances(t *testing.T) {
	counts := countLaw(slices.Repeat([]float64{0.05}, 5000))
	for _, k := range []int{200, 250, 300} {
		assert.InEpsilon(t, distuv.Binomial{N: 5000, P: 0.05}.CDF(float64(k)), atMost(counts, k), 1e-8)
	}
	assert.InDeltaSlice(t, []float64{0, 0.45, 0.5, 0.05}, countLaw([]float64{0.1, 1, 0.5}), 1e-15)
}

func TestCoverageVerdicts(t *testing.T) {
	check := func(chance float64, happened, of int) finding {
		var all trials
		for i := range of {
			all.add(chance, knownModel, 1, i < happened)
		}
		return all.test("", "")
	}
	assert.Equal(t, Consistent, check(0.05, 10, 200).Verdict)
	assert.Equal(t, TooOptimistic, check(0.05, 18, 200).Verdict)
	assert.Equal(t, TooCautious, check(0.05, 3, 200).Verdict)
	assert.Equal(t, TooOptimistic, check(0.005, 2, 10).Verdict)
	assert.InDelta(t, 2*(1-math.Pow(0.995, 10)), *check(0.005, 1, 10).PValue, 1e-12)
	assert.Nil(t, check(1e-9, 0, 10).YearsNeeded)

	short := check(0.005, 0, 120)
	require.Equal(t, TooShort, short.Verdict)
	assert.Equal(t, Consistent, check(0.005, 3, int(trialsNeeded(0.005, 120))).Verdict, "the history asked for is enough")
	assert.Equal(t, TooShort, check(0.005, 3, int(0.9**short.YearsNeeded)).Verdict, "and not much more than enough")
}

func TestUniformityHasItsLevelAndPower(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	rejected := func(n int, shift, level float64) (share float64) {
		places := make([]float64, n)
		for range 4000 {
			for i := range places {
				places[i] = distuv.UnitNormal.CDF(random.NormFloat64() + shift)
			}
			if uniformity(places) <= level {
				share += 1.0 / 4000
			}
		}
		return share
	}
	assert.InDelta(t, 0.5, rejected(40, 0, 0.5), 0.025)
	assert.InDelta(t, level, rejected(40, 0, level), 0.011)
	assert.InDelta(t, power, rejected(periodsForShift, 0.5, level), 0.04)
	assert.InDelta(t, power, rejected(periodsForOverall, 0.5, level*periodShare), 0.04)
}

// Totals are normal here, so that thousands of histories are cheap. A forecast knows their law, or estimates it from the last 24.
func TestHonestForecastsFailAtAboutTheStatedRate(t *testing.T) {
	const histories, remembered = 1000, 24
	random := rand.New(rand.NewPCG(9, 10))
	for _, estimated := range []bool{false, true} {
		failures := map[string]float64{}
		for range histories {
			totals, periods := make([]float64, remembered+120), make([]period, 120)
			for i := range totals {
				totals[i] = random.NormFloat64()
			}
			for i := range periods {
				forecast, a := distuv.UnitNormal, knownModel
				if estimated {
					forecast.Mu, forecast.Sigma = stat.MeanStdDev(totals[i:i+remembered], nil)
					a = allowance{excess: 1.0 / remembered, freedom: remembered - 1}
				}
				place := forecast.CDF(totals[i+remembered])
				periods[i] = period{
					Period: Period{Place: place, Breach95: place > 0.95, Breach995: place > 0.995},
					years:  1, chance95: 0.05, chance995: 0.005, asLarge: 1 - place, allowance: a,
				}
			}
			findings := checkPeriods(periods)
			for i := range findings {
				if findings[i].failed() {
					failures[findings[i].Name] += 1.0 / histories
				}
			}
			if verdict, _ := overall(findings, periods); verdict == TooOptimistic || verdict == TooCautious {
				failures["overall"] += 1.0 / histories
			}
		}
		t.Log("estimated:", estimated, failures)
		assert.Greater(t, failures["overall"], 0.005)
		assert.Less(t, failures["overall"], level)
		if estimated {
			assert.Greater(t, failures[WorstPeriod], 2*level, "a check alone makes no allowance")
			continue
		}
		for _, name := range []string{Distribution, WorstPeriod} {
			assert.InDelta(t, level, failures[name], 0.02, name)
		}
		for _, name := range []string{Breaches95, Breaches995} { // A count cannot use the whole of its level.
			assert.InDelta(t, level/2, failures[name], level/2-0.005, name)
		}
	}
}

func TestMeansAreJudgedWithoutKnowingTheirLaw(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	verdicts := func(name string, factor float64) map[Verdict]int {
		found := map[Verdict]int{}
		for range 200 {
			windows := make([]window, 10*dipsForMeans)
			for i := range windows {
				seen := 0.0
				if random.Float64() < 0.1*factor {
					seen = math.Pow(random.Float64(), 3) // Its mean is a quarter.
				}
				windows[i] = window{years: 1, chance: 0.1, allowance: knownModel, Window: Window{
					Predicted: Outcome{TimeBelow: new(0.025), RecoveryCost: new(0.025)}, Observed: Outcome{TimeBelow: &seen, RecoveryCost: &seen},
				}}
			}
			found[checkMean(name, "", windows, 1).Verdict]++
		}
		return found
	}
	for _, name := range []string{TimeBelow, RecoveryCost} {
		honest := verdicts(name, 1)
		t.Log(name, honest)
		assert.LessOrEqual(t, honest[TooOptimistic]+honest[TooCautious], 10, name)
		assert.Greater(t, honest[Consistent], 160, name)
		assert.Greater(t, verdicts(name, material)[TooOptimistic], 160, name)
	}
	assert.Zero(t, verdicts(TimeBelow, 0)[Consistent], "no dip at all is never a pass")
	assert.Less(t, fallsShort(slices.Repeat([]amount{{observed: 0.1, mean: 0.6}}, 20), 1), level/2)
}

func TestWindowsDoNotOverlapAndEndWithinTheHistory(t *testing.T) {
	// Quarters over 3¾ years: no model in the first, and below zero from the fifth to the seventh.
	var steps []Step
	for i := range 16 {
		surplus, outlook := 10.0, estimators.Outlook{Ruin: new(0.2), TimeBelow: new(0.1), RecoveryCost: new(1.0)}
		switch i {
		case 0:
			outlook = estimators.Outlook{}
		case 5, 6:
			surplus, outlook.Ruin = -8, new(1.0)
		}
		below := 0.25 * float64(min(max(i-4, 0), 2))
		steps = append(steps, Step{At: afterYears(float64(i) / 4), Lowest: surplus, TimeBelow: below, RecoveryCost: 8 * below, Assessment: &estimators.Assessment{
			Model:    model.Stored{Claims: new(""), Surplus: &surplus},
			Horizons: []estimators.Horizon{{Years: 1, Outlook: outlook}, {Years: 0.1, Outlook: outlook}, {Years: 5, Outlook: outlook}},
		}})
	}
	report := Judge(steps, nil)
	windows := report.Horizons[0].Windows
	require.Len(t, windows, 3)
	for i, w := range windows {
		assert.Equal(t, []any{steps[1+4*i].At, steps[5+4*i].At}, []any{w.From, w.To})
	}
	assert.Nil(t, windows[1].Predicted.Ruin, "it starts below zero")

	for i, want := range []struct {
		trials              int
		predicted, observed float64
	}{{2, 0.4, 1}, {3, 0.3, 0.5}, {3, 3, 4}} {
		check := report.Checks[4+i]
		assert.Equal(t, want.trials, check.Trials, check.Title)
		assert.InDelta(t, want.predicted, *check.Predicted, 1e-12, check.Title)
		assert.InDelta(t, want.observed, *check.Observed, 1e-12, check.Title)
		assert.Equal(t, TooShort, check.Verdict, check.Title)
	}
	assert.Contains(t, report.Checks[7].Sentence, "assess at an interval that divides the horizon")
	assert.Contains(t, report.Checks[10].Sentence, "No forecast was followed by 5 years")
}
