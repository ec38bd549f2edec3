package uncertainty_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

// alarms counts, over 200 books, those that are found overdispersed, shifted in rate, and shifted in size.
func alarms(t *testing.T, b book) (counts [3]int) {
	t.Helper()
	for seed := range uint64(200) {
		e := b.experience(t, seed)
		_, rate := e.RatePeriods.RateShift()
		_, size := e.LawPeriods.SizeShift()
		for i, raised := range []bool{e.RatePeriods.Dispersion().Clear(), rate, size} {
			if raised {
				counts[i]++
			}
		}
	}
	return counts
}

func TestChecksAreQuietOnSteadyBooks(t *testing.T) {
	for _, rate := range []float64{5, 40, 500} {
		for _, count := range alarms(t, book{claims: heavy, rate: rate}) {
			assert.LessOrEqual(t, count, 3, "rate %v", rate)
		}
	}
}

func TestChecksFindWhatIsThere(t *testing.T) {
	rough := alarms(t, book{claims: heavy, rate: 500, dispersion: 6})
	assert.Greater(t, rough[0], 180)
	assert.LessOrEqual(t, rough[1]+rough[2], 8, "overdispersion is no shift")
	for _, factor := range []float64{0.4, 2} {
		busier := alarms(t, book{claims: heavy, rate: 500, lateRate: factor, lateSize: 1})
		assert.Greater(t, busier[1], 180)
		assert.LessOrEqual(t, busier[2], 3)
		dearer := alarms(t, book{claims: heavy, rate: 500, lateRate: 1, lateSize: factor})
		assert.Greater(t, dearer[2], 180)
		assert.LessOrEqual(t, dearer[1], 3)
	}
}

func TestWarningsNameTheFault(t *testing.T) {
	for want, b := range map[string]book{
		"":                      {},
		"overdispersed":         {dispersion: 10},
		"frequency has shifted": {lateRate: 2, lateSize: 1},
		"size has shifted":      {lateRate: 1, lateSize: 2},
		"fits poorly":           {options: estimators.Options{Law: "exponential"}},
	} {
		b.claims, b.rate, b.premium = light, 500, 1e6
		warnings := strings.Join(estimators.Assess(b.experience(t, 1), b.options).Warnings, "\n")
		assert.Contains(t, warnings, want)
		assert.Equal(t, want == "", warnings == "", warnings)
	}
}

// Var S = EN·(Var X + dispersion·μ²).
func TestNextYearsTotalAllowsForOverdispersion(t *testing.T) {
	for _, dispersion := range []float64{1, 10} {
		a := estimators.Assess(book{claims: light, rate: 500, dispersion: dispersion}.experience(t, 1), estimators.Options{})
		assert.InEpsilon(t, dispersion, a.Fit.Dispersion, 0.6)
		used := 1.0
		if dispersion > 1 {
			used = a.Fit.Dispersion
		}
		assert.InEpsilon(t, *a.Model.Rate*(0.5+used)*1e6, *a.Aggregate.Variance, 0.1)
	}
}
