package backtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/backtest/honesty"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

func TestTheFallAfterAnAlertLeavesOutCapital(t *testing.T) {
	t.Parallel()
	low := alert.Rule{Name: "low", Condition: alert.Condition{Measure: "surplus", Below: new(100.0)}}
	comparison, _ := runUnfitted(t, []event.Event{
		on(0, event.Capital, 200),
		on(10, event.Claim, 120), on(20, event.Capital, 500), on(30, event.Claim, 60), on(40, event.Claim, -50), // rescued in time
		on(300, event.Capital, -480), on(310, event.Capital, -80), on(320, event.Claim, 9), on(330, event.Capital, 500), // drained by dividends
		on(900, event.Claim, 100),
	}, planOf(1, Setup{Rules: []alert.Rule{low}}))
	alerts, score := comparison.Runs[0].Alerts, comparison.Runs[0].Portfolios[0].Rules[0]
	require.Len(t, alerts, 2)
	assert.Equal(t, []any{60.0, 0.75, true}, []any{*alerts[1].Fall, *alerts[1].FallShare, alerts[1].NearMiss})
	assert.Equal(t, []any{9.0, 0.1, false}, []any{*alerts[0].Fall, *alerts[0].FallShare, alerts[0].NearMiss})
	assert.Equal(t, []int{2, 1, 1}, []int{score.FalseAlarms, score.NearMisses, score.Unfounded})
}

// The book has a heavy tail and a bad third year, and just enough capital to lose 97% of it.
func TestABookThatAlmostFailedIsJudgedByItsFalls(t *testing.T) {
	t.Parallel()
	const days, daily = 6 * 365, 2100
	random, paid := rand.New(rand.NewPCG(11, 2)), make([]float64, days+1)
	list := []event.Event{on(0, event.PremiumRate, daily*365.25)}
	for n := 1; n <= days; n++ {
		amount := math.Ceil(1000 * math.Pow(random.Float64(), -1/2.0))
		if n/365 == 2 {
			amount *= 2
		}
		list, paid[n] = append(list, on(n, event.Claim, int64(amount))), paid[n-1]+amount
	}
	deepest := func(from, to int) (fall float64) {
		for n := from; n <= to; n++ {
			fall = max(fall, paid[n]-paid[from]-daily*float64(n-from))
		}
		return fall
	}
	list = append(list, on(0, event.Capital, int64(deepest(0, days)/0.97)))
	rule := alert.Rule{Name: "thin", Condition: alert.Condition{Measure: "forecast.ruin", Horizon: 1, Above: new(0.005)}}
	comparison, err := Run(t.Context(), pack(list), planOf(90/365.25, Setup{
		Windows: experience.Windows{Law: 5, Rate: 2}, Options: estimators.Options{Horizons: []float64{1}}, Rules: []alert.Rule{rule},
	}))
	require.NoError(t, err)
	p := comparison.Runs[0].Portfolios[0]
	require.Empty(t, p.Spells)
	assert.Positive(t, p.Rules[0].NearMisses)
	assert.Equal(t, honesty.TooOptimistic, p.Honesty.Verdict, p.Honesty.Sentence)
	assert.Regexp(t, "^The capital for 1 year was breached", p.Honesty.Sentence)

	windows := p.Honesty.Capital.Horizons[0].Windows
	require.Len(t, windows, 20)
	for i, w := range windows {
		assert.InDelta(t, deepest(90*(i+1), 90*(i+1)+365), w.Fall, 1e-3)
		assert.InDelta(t, *p.Assessments[i].Forecast.OneYearCapital, w.Capital, 0)
	}
}
