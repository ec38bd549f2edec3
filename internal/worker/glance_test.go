package worker

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func TestAGlanceAssessesOnlyAPortfolioWhoseAlertWouldChange(t *testing.T) {
	r := newRig(t, "rules: [{name: ruin, measure: ultimate.ruin, above: 0.9}]")
	var dividends []event.Event
	for name, amount := range map[string]int64{"calm": -1, "sinking": -149} {
		r.append(evenBook(name, 1)...)
		ledger, _ := r.assessed(name)
		dividends = append(dividends, event.Event{Portfolio: name, ID: "dividend", Type: event.Capital, Time: ledger.Clock, Amount: decimal.NewFromInt(amount)})
	}
	require.Empty(t, r.alerts(""))
	r.append(dividends...)
	_, err := r.working(r.lightLedgers)(t.Context())
	require.NoError(t, err)
	time.Sleep(postgres.GlanceAfter)
	for _, want := range []bool{true, true, false} {
		worked, err := r.selecting(false, r.glance)(t.Context())
		require.NoError(t, err)
		assert.Equal(t, want, worked)
	}

	portfolios, err := r.store.Portfolios(t.Context(), true)
	require.NoError(t, err)
	calm, sinking := portfolios[0], portfolios[1]
	assert.Positive(t, calm.Lag, "it waits for its turn")
	assert.Zero(t, sinking.Lag)
	assert.Equal(t, []int{0, 1}, []int{calm.Firing, sinking.Firing})
	_, assessment := r.assessed("calm")
	assert.Equal(t, calm.Events, assessment.Events)
}
