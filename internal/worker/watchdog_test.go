package worker

import (
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func TestALaggingOrFailedAssessmentRaisesAnAlert(t *testing.T) {
	r := newRig(t, "rules: []\nwatchdog: {lag: 0.01s}")
	states := func() map[string]alert.State {
		_, err := r.working(watch)(t.Context())
		require.NoError(t, err)
		found := map[string]alert.State{}
		for _, a := range r.alerts("book") {
			found[a.Rule] = a.State
		}
		return found
	}
	book := evenBook("book", 1)
	r.append(book[1:]...)
	_, err := r.working(r.lightLedgers)(t.Context())
	require.NoError(t, err)
	time.Sleep(postgres.BurstQuiet)
	assert.Equal(t, map[string]alert.State{"assessment-lagging": alert.Firing}, states())

	_, err = r.store.Work(t.Context(), r.inForce.Load().generation, func(work *postgres.Work) error {
		job, err := work.ClaimEstimate(t.Context(), nil, true)
		require.NoError(t, err)
		work.SaveTally(job, "", nil)
		work.SaveFailure(job, r.contain("book", func() error { panic(errors.New("out of range")) }))
		return nil
	})
	require.NoError(t, err)
	assert.Equal(t, map[string]alert.State{"assessment-lagging": alert.Resolved, "assessment-failed": alert.Firing}, states())
	r.work()
	assert.Equal(t, "internal error: out of range", r.alerts("book")[0].Cause)

	r.append(book[0])
	r.assessed("book")
	assert.Equal(t, alert.Resolved, states()["assessment-failed"])
}

func TestABacklogIsOneAlert(t *testing.T) {
	r := newRig(t, "watchdog: {lag: 0.001s}")
	for i := range manyLagging + 1 {
		r.append(evenBook(strconv.Itoa(i), 1)[0])
	}
	time.Sleep(2 * time.Millisecond)
	_, err := r.working(watch)(t.Context())
	require.NoError(t, err)
	alerts := r.alerts("")
	require.Len(t, alerts, 1)
	assert.Empty(t, alerts[0].Portfolio)
}
