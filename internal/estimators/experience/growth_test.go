package experience_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A policyBook writes a year's cover each week, and a unit of its exposure has one claim of 1,000 a year on average.
type policyBook struct {
	// written is the exposure written in a week, and price the premium of a unit, or nil for 1,200 with no exposure given.
	written, price func(week float64) float64
	// The policies on record are those written from one week up to another. The clock is at a third.
	from, upTo, clock float64
}

func (b policyBook) simulate(seed uint64) (events []event.Event, premium, claims float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	for week := 0.0; week <= b.clock; week++ {
		units, price := b.written(week), 1200.0
		if units == 0 {
			continue
		}
		policy := onDay(7*week, event.Premium, 0)
		if policy.Until = onDay(7*(week+52), 0, 0).Time; b.price != nil {
			policy.Exposure, price = units, b.price(week)
		}
		if policy.Amount = decimal.NewFromFloat(math.Round(units * price)); week >= b.from && week <= b.upTo {
			events = append(events, policy)
		}
		if week+52 > b.clock {
			premium, claims = premium+units*price, claims+units*1000
		}
		for at := week + 52*random.ExpFloat64()/units; at < min(week+52, b.clock); at += 52 * random.ExpFloat64() / units {
			if at >= b.from {
				events = append(events, onDay(7*at, event.Claim, 1+int64(1000*random.ExpFloat64())))
			}
		}
	}
	return append(events, onDay(7*b.clock, event.Tick, 0)), premium, claims
}

func TestTheForecastIsOfTheBookInForce(t *testing.T) {
	steady := func(float64) float64 { return 30 }
	growing := func(week float64) float64 { return 10 * math.Exp(week/150) }
	yearly := func(week float64) float64 { return (1000 + 2*week) * max(1-math.Mod(week, 52), 0) }
	for name, c := range map[string]struct {
		policyBook
		warning string
	}{
		"growing":               {policyBook{growing, nil, 0, 999, 200.5}, ""},
		"shrinking":             {policyBook{func(week float64) float64 { return 80 * math.Exp(-week/120) }, nil, 0, 999, 200.5}, ""},
		"young":                 {policyBook{func(float64) float64 { return 150 }, nil, 0, 999, 30.5}, ""},
		"in run-off":            {policyBook{func(week float64) float64 { return 60 * min(max(170-week, 0), 1) }, nil, 0, 999, 196.5}, ""},
		"dearer but no larger":  {policyBook{steady, func(week float64) float64 { return 1200 + 8*week }, 0, 999, 200.5}, ""},
		"renewed on one day":    {policyBook{yearly, nil, 0, 999, 200.5}, ""},
		"waiting for renewal":   {policyBook{yearly, nil, 0, 207, 209}, "renewed"},
		"with a lagging feed":   {policyBook{steady, nil, 0, 185, 200.5}, "renewed"},
		"with earlier policies": {policyBook{steady, nil, 60, 999, 150.5}, "do not explain"},
	} {
		events, premium, claims := c.simulate(1)
		e := arriving(t, experience.UsualWindows, events)
		a := estimators.Assess(e, estimators.Options{Law: "exponential"})
		tolerance := 0.01
		if name == "waiting for renewal" {
			tolerance = 0.08 // The renewal that is not on record is 8% larger.
		}
		t.Logf("%s: premium %.3f, claims %.3f, fitted %.3f, drift %.2f", name, *a.Forecast.Premium/premium, *a.Forecast.ExpectedClaims/claims, *a.Model.Rate*1000/claims, a.Forecast.Model.Drift)
		assert.InEpsilon(t, premium, *a.Forecast.Premium, tolerance, name)
		assert.Equal(t, *a.Forecast.Premium, *a.Model.Premium, name)
		assert.InEpsilon(t, claims, *a.Forecast.ExpectedClaims, 0.08+tolerance, name)
		assert.InEpsilon(t, claims/1000, *a.Model.Rate, 0.06+tolerance, name)
		warnings := strings.Join(a.Warnings, "\n")
		assert.NotContains(t, warnings, "shifted", name)
		assert.NotContains(t, warnings, "overdispersed", name)
		if c.warning == "" {
			assert.NotContains(t, warnings, "policies", name)
		} else {
			assert.Contains(t, warnings, c.warning, name)
		}
		half := len(events) / 2
		assert.Equal(t, e.Growth, arriving(t, experience.UsualWindows, events[half:], events[:half]).Growth, name)
	}
}

func TestLessPremiumForTheSameClaimsIsNoSmallerBook(t *testing.T) {
	claims, policies := every(0.25, 1000, event.Claim, 100), every(7, 1000, event.Premium, 7000)
	for i := range policies {
		policies[i].Until = policies[i].Time + 7*event.Day
	}
	costs, cut := slices.Clone(policies[100:]), slices.Clone(policies)
	for i := range costs {
		costs[i].Amount, cut[100+i].Amount = decimal.NewFromInt(-3500), decimal.NewFromInt(3500)
	}
	for name, premiums := range map[string][]event.Event{"an expense": slices.Concat(policies, costs), "a price cut": cut} {
		e := arriving(t, experience.UsualWindows, premiums, claims)
		require.InEpsilon(t, 500*365.25, e.Premium, 1e-6, name)
		assert.InEpsilon(t, 1, e.GrowthFactor(), 0.02, name)
	}
}

func TestGrowthAndLateReportsAreEachCountedOnce(t *testing.T) {
	for _, pace := range []float64{150, -150} {
		book := policyBook{func(week float64) float64 { return 40 * math.Exp((week-100)/pace) }, nil, 0, 999, 200.5}
		events, _, claims := book.simulate(1)
		random, clock := rand.New(rand.NewPCG(2, 2)), events[len(events)-1].Time
		var unreported float64
		for i := range events {
			if e := &events[i]; e.Type == event.Claim {
				if e.Occurred, e.Time = e.Time, e.Time.AddYears(random.ExpFloat64()/3); e.Time > clock {
					unreported += event.Float(e.Amount)
				}
			}
		}
		e := arriving(t, experience.UsualWindows, slices.DeleteFunc(events, func(e event.Event) bool { return e.Time > clock }))
		a := estimators.Assess(e, estimators.Options{Law: "exponential"})
		t.Logf("claims %.3f, fitted %.3f, reserve %.3f", *a.Forecast.ExpectedClaims/claims, *a.Model.Rate*1000/claims, e.Reserve.Total/unreported)
		assert.InEpsilon(t, claims, *a.Forecast.ExpectedClaims, 0.1)
		assert.InEpsilon(t, claims/1000, *a.Model.Rate, 0.1)
	}
}
