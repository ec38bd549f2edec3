package worker

import (
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func TestAVoidedFarDateLeavesNothingInTheFuture(t *testing.T) {
	r := newRig(t, `
defaults: {law: exponential, horizons: [1y]}
rules:
  - {name: busy, measure: model.rate, above: 300}
  - {name: idle, measure: model.rate, below: 300}
  - {name: either, measure: model.rate, above: 1}
`)
	start := event.At(time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC))
	clock, far := start+59*event.Day, start+900*event.Day
	var log []event.Event
	for day := range event.Instant(60) {
		log = append(log, event.Event{Portfolio: "p", ID: fmt.Sprint(int(day)), Type: event.Claim, Time: start + day*event.Day, Amount: decimal.NewFromInt(int64(1 + day))})
	}
	tick, void := event.Event{Portfolio: "p", ID: "far", Type: event.Tick, Time: far}, event.Event{Portfolio: "p", ID: "void", Type: event.Void, Ref: "far"}
	for _, batch := range [][]event.Event{log, {tick}, {void}} {
		r.append(batch...)
		r.assessed("p")
	}
	current, err := r.store.CurrentAssessment(t.Context(), "p", false)
	require.NoError(t, err)
	history, err := r.store.History(t.Context(), "p", postgres.HistoryFilter{To: far, Limit: 10})
	require.NoError(t, err)
	assert.Equal(t, current.ID, history[0].ID)
	series, err := r.store.Series(t.Context(), "p", 0, far, 10)
	require.NoError(t, err)
	assert.Equal(t, current.ID, series[len(series)-1].ID)
	then, err := r.store.AssessmentAt(t.Context(), "p", far)
	require.NoError(t, err)
	assert.Equal(t, current.ID, then.ID)

	var firing []string
	for _, a := range r.alerts("p") {
		if assert.LessOrEqual(t, max(a.Since, a.FiredAt, a.Until), clock, a.Rule); a.State == alert.Firing {
			firing = append(firing, a.Rule)
		}
	}
	assert.ElementsMatch(t, []string{"busy", "either"}, firing)
}
