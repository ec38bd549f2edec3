package worker

import (
	"context"
	"math"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func deposit(portfolio, id string) event.Event {
	return event.Event{Portfolio: portfolio, ID: id, Type: event.Capital, Time: events.Start, Amount: decimal.New(1000, 0)}
}

func TestAFailingPortfolioHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]struct{ make, mend, says string }{
		"a ledger that cannot be saved": {
			`ALTER TABLE ledgers ADD CONSTRAINT fault CHECK (portfolio <> 1 OR events < 2)`, `ALTER TABLE ledgers DROP CONSTRAINT fault`, "fault",
		},
		"a tally that cannot be read": {`UPDATE estimates SET tally = 'x' WHERE portfolio = 1`, `SELECT`, "assessing bad"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, testSettings)
			conn, err := pgx.Connect(t.Context(), r.url)
			require.NoError(t, err)
			defer func() { _ = conn.Close(t.Context()) }()
			r.append(deposit("bad", "a"))
			r.assessed("bad")
			_, err = conn.Exec(t.Context(), fault.make)
			require.NoError(t, err)

			r.append(deposit("bad", "b"), deposit("good", "a"))
			_, good := r.assessed("good")
			assert.EqualValues(t, 1, good.Events)
			r.work()
			bad, err := r.store.Portfolio(t.Context(), "bad")
			require.NoError(t, err)
			assert.Contains(t, bad.Failure, fault.says)
			assert.Empty(t, bad.Assessment, "it would be out of date")
			assert.Equal(t, alert.Failure, r.alerts("bad")[0].Measure)

			_, err = conn.Exec(t.Context(), fault.mend+`; UPDATE ledgers SET retry_at = now(); UPDATE estimates SET retry_at = now()`)
			require.NoError(t, err)
			bad, mended := r.assessed("bad")
			assert.Empty(t, bad.Failure)
			assert.EqualValues(t, 2, mended.Events)
		})
	}
}

func TestAFailedAssessmentEndsOnlyTheAlertsOfRemovedRules(t *testing.T) {
	const kept = "defaults: {law: exponential}\nrules:\n- {name: kept, measure: model.rate, above: 0}\n"
	r, log := newRig(t, kept+"- {name: removed, measure: ultimate.interval.1, above: 0}"), evenBook("book", 1)
	r.append(log...)
	r.assessed("book")
	r.reload(kept)
	r.pass("ledger")
	_, err := r.working(func(ctx context.Context, tx *postgres.Tx, s *settings.Settings) (bool, error) {
		job, err := tx.LeaseEstimate(ctx, nil, true)
		require.NoError(t, err)
		broken := s.For("book")
		broken.Options.Horizons = []float64{math.NaN()} // Such an assessment cannot be stored.
		return true, r.assess(ctx, tx, r.Settings(), job, broken)
	})(t.Context())
	require.NoError(t, err)
	p, err := r.store.Portfolio(t.Context(), "book")
	require.NoError(t, err)
	require.NotEmpty(t, p.Failure)
	states := map[string]alert.State{}
	for _, a := range r.alerts("book") {
		states[a.Rule] = a.State
	}
	assert.Equal(t, map[string]alert.State{"kept": alert.Firing, "removed": alert.Resolved}, states)
}

func TestAPanicOutsideTheMathematicsIsReportedForItsPortfolio(t *testing.T) {
	t.Parallel()
	r := newRig(t, testSettings)
	r.append(deposit("bad", "a"))
	r.assessed("bad")
	r.append(deposit("bad", "b"))
	_, err := r.working(func(ctx context.Context, tx *postgres.Tx, _ *settings.Settings) (bool, error) {
		_, _ = tx.LeaseLedgers(ctx, true, 1)
		panic("out of range")
	})(t.Context())
	require.NoError(t, err)
	bad, err := r.store.Portfolio(t.Context(), "bad")
	require.NoError(t, err)
	assert.Equal(t, "internal error: out of range", bad.Failure)
}
