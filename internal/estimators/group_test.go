package estimators_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

var groupClock = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

// member is five years of a line that earns 110% of its claims. Each loss is given to it whole, in part or not at all.
func member(name string, losses []float64, part func(i int) (share float64, code string)) estimators.Member {
	days, dates, cost := daybook.New(0), rand.New(rand.NewPCG(3, 4)), 0.0
	for i, loss := range losses {
		share, code := part(i)
		days.Count(int64(event.At(groupClock)/event.Day)-dates.Int64N(1826), share*loss, code, 1)
		cost += share * loss
	}
	return estimators.Member{Name: name, Experience: experience.Experience{AsOf: groupClock, Premium: 1.1 * cost / 5, Daybook: days.Record(), WindowYears: 5}}
}

func groupOf(members ...estimators.Member) *estimators.Assessment {
	a, _ := estimators.AssessGroup(estimators.Group{AsOf: groupClock, Surplus: 1e5, Members: members, Options: estimators.Options{Horizons: []float64{1}}})
	return a
}

func heavyLosses(seed uint64, scale float64) []float64 {
	random, losses := rand.New(rand.NewPCG(seed, 2)), make([]float64, 1500)
	for i := range losses {
		losses[i] = law.Sample(law.Pareto{Shape: 2, Scale: scale}, random)
	}
	return losses
}

func TestABookCutInTwoNeedsTheCapitalOfTheWhole(t *testing.T) {
	losses := heavyLosses(1, 100)
	all := func(int) (float64, string) { return 1, "" }
	whole := *groupOf(member("whole", losses, all)).Forecast.OneYearCapital
	half := func(which int) func(int) (float64, string) {
		return func(i int) (float64, string) { return float64((i + which) % 2), "" }
	}
	cover := func(share float64) func(int) (float64, string) {
		return func(i int) (float64, string) { return share, strconv.Itoa(i) }
	}
	for name, members := range map[string][]estimators.Member{
		"at random": {member("a", losses, half(0)), member("b", losses, half(1))},
		"by cover":  {member("a", losses, cover(0.75)), member("b", losses, cover(0.25))},
	} {
		f := groupOf(members...).Forecast
		assert.InEpsilon(t, whole, *f.OneYearCapital, 0.1, name)
		require.Len(t, f.Members, 2)
		assert.InEpsilon(t, *f.OneYearCapital, *f.Members[0].Allocated+*f.Members[1].Allocated, 1e-9, name)
		if name == "by cover" {
			assert.InEpsilon(t, 0.75**f.OneYearCapital, *f.Members[0].Allocated, 0.02)
			assert.InDelta(t, 0, *f.Diversification, 0.1*whole, "covers of the same fires do not diversify")
		} else {
			assert.Greater(t, *f.Diversification, 0.1*whole)
		}
	}
}

func TestAMembersReinsuranceComesFirstAndItsLagNeverFlatters(t *testing.T) {
	all := func(int) (float64, string) { return 1, "" }
	large, small := member("large", heavyLosses(1, 1000), all), member("small", heavyLosses(2, 100), all)
	gross := groupOf(large, small).Forecast
	assert.Greater(t, *gross.Members[0].Allocated, 5**gross.Members[1].Allocated)

	covered := large
	covered.Experience.Cover = []forecast.Part{{Factor: 1, Excess: 3000}}
	assert.Less(t, *groupOf(covered, small).Forecast.OneYearCapital, *gross.OneYearCapital/3)

	later, _ := estimators.AssessGroup(estimators.Group{
		AsOf: groupClock.AddDate(0, 6, 0), Surplus: 1e5, Members: []estimators.Member{large, small}, Options: estimators.Options{Horizons: []float64{1}},
	})
	assert.Less(t, *later.Forecast.SolvencyRatio, 1.05**gross.SolvencyRatio)
	assert.Contains(t, strings.Join(later.Warnings, ""), "the member large is 184 days behind")
}

func TestALineThatNeedsMoreThanItsGroupIsNamed(t *testing.T) {
	all := func(int) (float64, string) { return 1, "" }
	a, b := member("a", heavyLosses(1, 100), all), member("b", heavyLosses(2, 100), all)
	assert.NotContains(t, strings.Join(groupOf(member("a", heavyLosses(1, 100), all)).Warnings, ""), "may be too low")
	b.Options.Forecast.TailShape, b.Options.Forecast.TailShapeError = new(1.0), new(0.05)
	assert.Contains(t, strings.Join(groupOf(a, b).Warnings, ""), "the member b alone needs")
}
