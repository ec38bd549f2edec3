package honesty

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

func afterYears(span float64) time.Time { return time.UnixMicro(int64(span * years.Micros)).UTC() }

// yearly gives a step a year under one known model, with these totals between them.
func yearly(claims string, rate float64, totals ...float64) []Step {
	known := &estimators.Assessment{Model: model.Stored{Claims: &claims, Rate: &rate, Premium: new(1.0), Loading: new(0.0), Surplus: new(1.0)}}
	steps := []Step{{At: afterYears(0), Assessment: known}}
	for i, total := range totals {
		steps = append(steps, Step{At: afterYears(float64(i + 1)), Assessment: known, Claims: steps[i].Claims + total})
	}
	return steps
}

func TestPlacesAndQuantilesMatchTheSeriesForExponentialClaims(t *testing.T) {
	for _, rate := range []float64{0.7, 12, 400} {
		exact := func(x float64) float64 {
			chance := math.Exp(-rate)
			for n := 1.0; n < 3*rate+60; n++ {
				chance += distuv.Poisson{Lambda: rate}.Prob(n) * mathext.GammaIncReg(n, x/10)
			}
			return chance
		}
		periods := Judge(yearly("exponential:mean=10", rate, 0.01, 9*rate, 10*rate, 12*rate, 1000*rate), nil).Periods
		require.Len(t, periods, 5)
		for _, p := range periods {
			assert.InDelta(t, exact(p.Actual), p.Place, 1e-4, "%v claims a year, total %v", rate, p.Actual)
		}
		p := periods[0]
		assert.InEpsilon(t, 10*rate, *p.Mean, 1e-9)
		assert.InDelta(t, 0.5, exact(p.Median), 1e-3)
		assert.InDelta(t, 0.95, exact(p.Q95), 1e-4)
		assert.InDelta(t, 0.995, exact(p.Q995), 1e-5)
		assert.False(t, p.Breach95)
		assert.True(t, periods[4].Breach995)
	}
}

func TestAtomsNeitherSkewThePlacesNorCountAsBreaches(t *testing.T) {
	for name, c := range map[string]struct {
		claims string
		rate   float64
		draw   func(*rand.Rand) float64
	}{
		"mostly no claim":     {"exponential:mean=10", 0.03, func(r *rand.Rand) float64 { return 10 * r.ExpFloat64() }},
		"one sum insured":     {"table:values=0.1,weights=1", 1.5, func(*rand.Rand) float64 { return 0.1 }},
		"claims at the limit": {"exponential:mean=10,limit=7", 0.2, func(r *rand.Rand) float64 { return min(10*r.ExpFloat64(), 7) }},
	} {
		random, totals := rand.New(rand.NewPCG(1, 2)), make([]float64, 400)
		for i := range totals {
			for at := random.ExpFloat64(); at < c.rate; at += random.ExpFloat64() {
				totals[i] += c.draw(random)
			}
		}
		report := Judge(yearly(c.claims, c.rate, totals...), nil)
		require.Len(t, report.Periods, len(totals), name)
		assert.Greater(t, *report.Checks[0].PValue, 0.01, name)
		breaches := report.Checks[1]
		assert.Greater(t, *breaches.PValue, 0.01, name)
		// The chances of any claim, of over 4 claims, and of a total above the limit.
		chance := map[float64]float64{0.03: 0.029554, 1.5: 0.018576, 0.2: 0.014854}[c.rate]
		assert.InEpsilon(t, chance*400, *breaches.Predicted, 0.02, name)
	}
}

func TestTheForecastIsTheAssessmentsOwnAggregate(t *testing.T) {
	for name, counts := range map[string][]float64{"Poisson": {50, 52, 47, 51, 49, 51}, "clustered": {5, 120, 20, 90, 15, 50}} {
		random := rand.New(rand.NewPCG(3, 4))
		e := experience.Experience{Surplus: 100, Premium: 4000, ExposureYears: 1, RateClaims: 300, Claims: fit.NewSummary(2, 30)}
		for _, count := range counts {
			e.RatePeriods = append(e.RatePeriods, uncertainty.Period{Years: 1.0 / 6, Claims: count})
		}
		for range 300 {
			e.Claims.Add(2 + 10*random.ExpFloat64())
		}
		a := estimators.Assess(e, estimators.Options{Law: "exponential", Above: 2, Limit: 30})
		periods := Judge([]Step{{At: afterYears(0), Assessment: a}, {At: afterYears(1), Assessment: a, Claims: 3000}}, nil).Periods
		require.Len(t, periods, 1, name)
		assert.Equal(t, name == "clustered", a.Notes["aggregate"] != "", name)
		assert.InEpsilon(t, *a.Aggregate.Mean, *periods[0].Mean, 1e-9, name)
		assert.InEpsilon(t, *a.Aggregate.Quantiles[0].Amount, periods[0].Q995, 1e-3, name)
	}
	assert.Equal(t, []float64{0, 0, 2, 30}, []float64{Counted(-1, 0, 0), Counted(1, 2, 30), Counted(2, 2, 30), Counted(99, 2, 30)})
}

func TestLittleOrNoHistoryPassesNothing(t *testing.T) {
	unassessed := estimators.Unassessed(model.Stored{}, engine.Request{Horizons: []float64{1}}, "too few claims")
	for name, steps := range map[string][]Step{
		"no step":      nil,
		"no model":     {{At: afterYears(0), Assessment: unassessed}, {At: afterYears(1), Assessment: unassessed}, {At: afterYears(2)}},
		"five periods": yearly("exponential:mean=10", 10, 80, 130, 95, 60, 110),
		"no mean":      yearly("pareto:shape=0.8,scale=10", 10, 500),
	} {
		report := Judge(steps, nil)
		assert.Equal(t, TooShort, report.Verdict, name)
		for _, check := range report.Checks {
			assert.Equal(t, TooShort, check.Verdict, "%s: %s", name, check.Sentence)
			assert.Equal(t, len(report.Periods) > 0, check.YearsNeeded != nil, "%s: %s", name, check.Sentence)
		}
		_, err := json.Marshal(report)
		assert.NoError(t, err, name)
	}
}

func TestOneImpossiblePeriodFailsEvenAShortHistory(t *testing.T) {
	report := Judge(yearly("exponential:mean=10", 10, 80, 130, 9500, 60, 110), nil)
	assert.Equal(t, TooOptimistic, report.Verdict)
	assert.Contains(t, report.Sentence, "the worst period")
}
