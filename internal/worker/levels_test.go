package worker

import (
	"context"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// pay moves capital at an instant, and runs the ledgers alone.
func (r *rig) pay(name, id string, at event.Instant, amount int64) {
	r.t.Helper()
	r.append(event.Event{Portfolio: name, ID: id, Type: event.Capital, Time: at, Amount: decimal.NewFromInt(amount)})
	for range 2 { // A group follows its member.
		_, err := r.working(r.lightLedgers)(r.t.Context())
		require.NoError(r.t, err)
	}
}

func TestTheLedgerRaisesWhatTheAssessmentThenFinds(t *testing.T) {
	r := newRig(t, `
defaults: {horizons: [1y], floor: 20}
groups: {all: {members: [p]}}
rules:
  - {name: ever, measure: ultimate.ruin, above: 0.5, portfolios: [p]}
  - {name: ruin, measure: forecast.ruin, horizon: 1y, above: 0.05}
  - {name: ratio, measure: forecast.solvency_ratio, below: 1}
  - {name: time, measure: forecast.time_below, horizon: 1y, above: 0.01}
  - {name: cost, measure: forecast.recovery_cost, horizon: 1y, above: 0.5}
`)
	r.append(evenBook("p", 1)...)
	ledger, _ := r.assessed("p")
	r.pay("p", "in", ledger.Clock, 100_000)
	ledger, _ = r.assessed("p")
	r.assessed("all")
	firing := func() map[string]alert.Alert {
		found := map[string]alert.Alert{}
		for _, a := range r.alerts("") {
			if a.State == alert.Firing {
				require.NotContains(t, found, a.Portfolio+a.Rule)
				found[a.Portfolio+a.Rule] = a
			}
		}
		return found
	}
	r.pay("p", "small", ledger.Clock, -10)
	require.Empty(t, firing())

	r.pay("p", "large", ledger.Clock, -100_000-149+10)
	raised := firing()
	require.Len(t, raised, 9)
	r.assessed("p")
	_, assessment := r.assessed("all")
	for key, a := range firing() {
		assert.Equal(t, raised[key].ID, a.ID, key)
		if a.Portfolio == "all" {
			assert.InEpsilon(t, assessment.Figure(a.Measure, a.Horizon).Value, float64(raised[key].Value), 0.01, key)
		}
	}
	r.pay("p", "back", ledger.Clock, 100_000)
	assert.Len(t, firing(), 9, "the ledger ends none")
	r.assessed("p")
	r.assessed("all")
	assert.Empty(t, firing())
}

func TestAnAssessmentBehindTheLedgerEndsNoAlert(t *testing.T) {
	r := newRig(t, "rules: [{name: ruin, measure: ultimate.ruin, above: 0.9}]")
	r.append(evenBook("p", 1)...)
	ledger, _ := r.assessed("p")
	r.pay("p", "small", ledger.Clock, -1)
	time.Sleep(2 * postgres.BurstQuiet)
	_, err := r.working(func(ctx context.Context, tx *postgres.Tx, s *settings.Settings) (bool, error) {
		job, err := tx.LeaseEstimate(ctx, nil, true)
		require.NoError(t, err)
		require.NotNil(t, job)
		r.pay("p", "large", ledger.Clock, -148)
		return true, r.assess(ctx, tx, s, job, s.For("p"))
	})(t.Context())
	require.NoError(t, err)
	for range 2 {
		alerts := r.alerts("p")
		require.Len(t, alerts, 1)
		assert.Equal(t, alert.Firing, alerts[0].State)
		r.assessed("p")
	}
}

func TestALaneRestsOnlyWhileTheLedgersWork(t *testing.T) {
	started := time.Unix(100, 0)
	p := pace{now: func() time.Time { return started.Add(time.Millisecond) }}
	assert.Zero(t, p.restAfter(&lane{rests: 4}, started))
	assert.Zero(t, p.restAfter(&lane{leads: true}, started))
	assert.Equal(t, 4*time.Millisecond, p.restAfter(&lane{rests: 4}, started))
}
