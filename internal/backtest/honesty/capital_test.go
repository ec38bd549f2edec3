package honesty

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

// stating gives steps that each state the same capital for a year, at a premium of 100.
func stating(capital, target, everyYears, spanYears float64) (steps []Step) {
	a := &estimators.Assessment{Target: &target, Horizons: []estimators.Horizon{{Years: 1}}, Forecast: &estimators.Forecast{
		Premium: new(100.0), Horizons: []estimators.ForecastHorizon{{Years: 1, CapitalNeeded: &capital}},
	}}
	for i := range int(math.Round(spanYears/everyYears)) + 1 {
		steps = append(steps, Step{At: afterYears(float64(i) * everyYears), Assessment: a})
	}
	return steps
}

func TestAFallIsTheDeepestWithinItsWindow(t *testing.T) {
	falls := NewFalls(stating(50, 0.005, 0.5, 2))
	for _, claim := range [][2]float64{{0, 999}, {0.25, 85}, {0.75, 500}, {0.75, -480}, {1.5, 130}} {
		falls.Claim(afterYears(claim[0]), claim[1])
	}
	windows := falls.Horizons()[0].Windows
	require.Len(t, windows, 3)
	for i, want := range []float64{85 - 25, 150 - 100, 130 - 50} {
		assert.InDelta(t, want, windows[i].Fall, 1e-9)
	}
	assert.Equal(t, []bool{true, false, true}, []bool{windows[0].Breached, windows[1].Breached, windows[2].Breached})
	assert.Equal(t, mostOverlap, overlap(NewFalls(stating(50, 0.005, 1.0/360, 3)).Horizons()[0].Windows))
}

func TestOverlappingBreachesCountAsOne(t *testing.T) {
	after := func(shocks ...float64) finding {
		falls := NewFalls(stating(50, 0.005, 1.0/12, 15-1.0/12))
		for _, at := range shocks {
			falls.Claim(afterYears(at), 1000)
		}
		return checkCapital(&falls.Horizons()[0])
	}
	one, two := after(5.01), after(5.01, 9.01)
	assert.Equal(t, []any{168, 12.0, TooShort}, []any{one.Trials, *one.Observed, one.Verdict})
	assert.InDelta(t, 2*14*0.005, *one.PValue, 1e-9)
	assert.Equal(t, TooOptimistic, two.Verdict)
	assert.Equal(t, TooShort, after().Verdict, "no breach in 14 years confirms nothing")
}

// A shock breaches every window that holds it, which is as dependent as windows can be.
func TestTheCapitalTestHasItsLevelAndPower(t *testing.T) {
	const target, spanYears, histories = 0.05, 100, 200
	random, steps := rand.New(rand.NewPCG(11, 1)), stating(50, target, 0.25, spanYears)
	verdicts := func(factor float64) map[Verdict]int {
		found, rate := map[Verdict]int{}, -factor*math.Log1p(-target)
		for range histories {
			falls := NewFalls(steps)
			for at := random.ExpFloat64() / rate; at < spanYears; at += random.ExpFloat64() / rate {
				falls.Claim(afterYears(at), 1000)
			}
			found[checkCapital(&falls.Horizons()[0]).Verdict]++
		}
		return found
	}
	honest := verdicts(1)
	assert.LessOrEqual(t, float64(honest[TooOptimistic]+honest[TooCautious]), level*histories)
	assert.Greater(t, float64(verdicts(4)[TooOptimistic]), power*histories)
}

func TestCautionNeverOutvotesTheFarTail(t *testing.T) {
	periods := slices.Repeat([]period{{years: 1.0 / 12, chance95: 0.05, chance995: 0.005, allowance: knownModel}}, 180)
	for i := range periods {
		periods[i].Place, periods[i].asLarge = 0.6*(float64(i)+0.5)/180, 0.4
	}
	verdict, _ := overall(checkPeriods(periods), periods)
	require.Equal(t, TooCautious, verdict)
	for i := range 4 {
		p := &periods[40*i]
		p.Place, p.asLarge, p.Breach95, p.Breach995 = 0.996, 0.004, true, true
	}
	verdict, sentence := overall(checkPeriods(periods), periods)
	assert.Equal(t, TooOptimistic, verdict, sentence)

	breached := []Check{{Trials: 168, Predicted: new(0.84), Observed: new(3.0)}}
	assert.Equal(t, TooShort, lead(Ruling{Verdict: TooShort}, Ruling{Verdict: TooCautious}, breached).Verdict)
	assert.Equal(t, TooOptimistic, lead(Ruling{Verdict: TooOptimistic}, Ruling{Verdict: Consistent}, breached).Verdict)
}
