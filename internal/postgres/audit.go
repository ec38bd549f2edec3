package postgres

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// Audit is all that is stored of one portfolio, as it stood at one moment. It takes no lock. It reads the log
// through none of the workers' queries, so that a fault in those shows as a difference.
type Audit struct {
	Portfolio  string
	Archived   bool
	Generation int64 // of the settings in force
	Log        Progress
	Ledger     Derived
	Tally      Derived
	Clock      event.Instant // beside the ledger

	// The current assessment and what it rests on, or why there is none.
	Assessment, Experience []byte
	Failure                string
	// Net has Walk give each step the earlier payments of its claim.
	Net bool

	tx pgx.Tx
	id int32
}

// Progress is a version of a log, and the number of events up to it.
type Progress struct{ Version, Events int64 }

// Derived is a worker's stored state, with what it was made from. Its version is -1 if its row is gone.
type Derived struct {
	Progress
	Generation int64
	Key        string
	State      []byte
}

// Audit hands do a steady view of a portfolio.
func (s *Store) Audit(ctx context.Context, name string, do func(*Audit) error) error {
	return pgx.BeginTxFunc(ctx, s.pool, steadyView, func(tx pgx.Tx) error {
		a := &Audit{Portfolio: name, tx: tx}
		err := tx.QueryRow(ctx, `
			SELECT p.id, (SELECT generation FROM settings), p.version, p.events,
			       coalesce(l.version, -1), coalesce(l.events, 0), coalesce(l.generation, 0), coalesce(l.rules_key, ''), l.state, l.clock,
			       CASE WHEN i.portfolio IS NULL THEN -1 ELSE coalesce(e.version, -1) END,
			       coalesce(e.generation, 0), coalesce(e.tally_key, ''), e.tally,
			       (SELECT body FROM assessments WHERE id = e.assessment AND portfolio = p.id), e.experience, coalesce(e.failure, ''), p.archived
			FROM portfolios p LEFT JOIN ledgers l ON l.portfolio = p.id LEFT JOIN estimates e ON e.portfolio = p.id
			LEFT JOIN intervals i ON i.portfolio = p.id WHERE p.name = $1`, name).Scan(
			&a.id, &a.Generation, &a.Log.Version, &a.Log.Events,
			&a.Ledger.Version, &a.Ledger.Events, &a.Ledger.Generation, &a.Ledger.Key, &a.Ledger.State, (*instant)(&a.Clock),
			&a.Tally.Version, &a.Tally.Generation, &a.Tally.Key, &a.Tally.State, &a.Assessment, &a.Experience, &a.Failure, &a.Archived)
		if errors.Is(err, pgx.ErrNoRows) {
			return fmt.Errorf("%w as %s", ErrNoPortfolio, name)
		} else if err != nil {
			return err
		}
		// Unlike the workers' queries, these join a whole log to its voids.
		if _, err := tx.Exec(ctx, `SET LOCAL enable_nestloop = off; SET LOCAL enable_bitmapscan = on`); err != nil {
			return err
		}
		return do(a)
	})
}

// Settings gives the settings file that was in force.
func (a *Audit) Settings(ctx context.Context) (source []byte, err error) {
	err = a.tx.QueryRow(ctx, `SELECT source FROM settings`).Scan(&source)
	return source, err
}

// Count counts the events up to a version, and gives the latest version that they or any members made.
func (a *Audit) Count(ctx context.Context, version int64) (p Progress, err error) {
	err = a.tx.QueryRow(ctx, `
		SELECT greatest(max(version), (SELECT least(fed, $2) FROM portfolios WHERE id = $1)), count(*) FROM events WHERE portfolio = $1 AND version <= $2`,
		a.id, version).Scan(&p.Version, &p.Events)
	return p, err
}

const withStanding = `
	WITH standing AS (
		SELECT id, type, time, amount, until, ref, catastrophe, occurred, exposure, version
		FROM events e WHERE portfolio = $1 AND version <= $2 AND type <> 'void' AND NOT EXISTS (
			SELECT FROM events v WHERE v.portfolio = $1 AND v.version <= $2 AND v.type = 'void' AND v.ref = e.id)
		UNION ALL
		SELECT id, type, time, amount, until, ref, NULL, NULL, NULL, version FROM movements
		WHERE portfolio = $1 AND version <= $2 AND (retired IS NULL OR retired > $2))`

// Walk visits the steps of a version from the start up to an instant. If meet is not nil, it is given each
// stored checkpoint right after the steps that the checkpoint claims to hold.
func (a *Audit) Walk(ctx context.Context, version int64, upTo event.Instant, visit func(*surplus.Step), meet func(*book.Checkpoint)) error {
	var row eventRow
	var step surplus.Step
	var c book.Checkpoint
	var isCheckpoint bool
	var earlier earlierRow
	return each(ctx, a.tx, withStanding+`
		SELECT `+eventColumns+`, ends, checkpoint, at, state, low_at, low, high_at, high, `+earlierColumns+` FROM (
			SELECT id, type, time, amount, until, ref, catastrophe, occurred, exposure, side.*, false AS checkpoint, NULL::bytea AS state,
			       NULL::timestamptz AS low_at, 0::float8 AS low, NULL::timestamptz AS high_at, 0::float8 AS high,
			       earlier_total, earlier_first, earlier_occurred, earlier_catastrophe
			FROM (SELECT *, sum(amount) OVER w AS earlier_total, min(time) OVER w AS earlier_first,
			             min(occurred) OVER w AS earlier_occurred, min(catastrophe COLLATE "C") OVER w AS earlier_catastrophe
			      FROM standing WHERE $5 AND type = 'claim' AND ref IS NOT NULL
			      WINDOW w AS (PARTITION BY ref ORDER BY time, version, id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
			      UNION ALL
			      SELECT *, NULL, NULL, NULL, NULL FROM standing WHERE NOT ($5 AND type = 'claim' AND ref IS NOT NULL)) payments,
			LATERAL (VALUES (time, version, false), (until, 0, true)) side (at, place, ends)
			WHERE NOT ends OR until > time AND until <= (SELECT max(time) FROM standing)
			UNION ALL
			SELECT '', 'tick', at, 0, NULL, NULL, NULL, NULL, NULL, at, version, false, true, state, low_at, low, high_at, high, NULL, NULL, NULL, NULL
			FROM checkpoints WHERE portfolio = $1 AND $4
		) steps WHERE at <= $3 ORDER BY at, place, checkpoint`,
		[]any{a.id, version, upTo.Time(), meet != nil, a.Net},
		slices.Concat(row.targets(), []any{&step.Ends, &isCheckpoint, (*instant)(&c.At), &c.State,
			(*instant)(&c.Low.Time), &c.Low.Surplus, (*instant)(&c.High.Time), &c.High.Surplus}, earlier.targets()),
		func() (err error) {
			if isCheckpoint {
				meet(&c)
			} else if step.Earlier, err = earlier.read(); err != nil {
				return err
			} else if step.Event, err = row.event(a.Portfolio); err == nil {
				visit(&step)
			}
			return err
		})
}

// Claims visits the claims of a version that are dated after one instant and up to another.
// It joins the payments by itself, as a check on package history, and gives only what a tally reads of a claim.
func (a *Audit) Claims(ctx context.Context, version int64, after, upTo event.Instant, visit func(history.Claim)) error {
	if after >= upTo {
		return nil
	}
	var claim history.Claim
	var times []time.Time
	var amounts []float64
	return each(ctx, a.tx, withStanding+`
		SELECT min(time), sum(amount)::float8, coalesce(min(catastrophe), ''), min(occurred),
		       array_agg(time), array_agg(amount::float8) FROM standing WHERE type = 'claim'
		GROUP BY ref IS NULL, coalesce(ref, id) HAVING min(time) > $3 AND min(time) <= $4`,
		[]any{a.id, version, after.Time(), upTo.Time()}, []any{(*instant)(&claim.At), &claim.Total, &claim.Catastrophe, (*instant)(&claim.Occurred), &times, &amounts}, func() error {
			claim.Payments = nil
			for i, at := range times {
				claim.Payments = append(claim.Payments, history.Payment{At: event.At(at), Amount: amounts[i]})
			}
			visit(claim)
			return nil
		})
}

// LedgerAlerts visits the stored alerts of the rules on the ledger, but for the withdrawn.
func (a *Audit) LedgerAlerts(ctx context.Context, visit func(*alert.Alert)) error {
	var found alert.Alert
	return each(ctx, a.tx, `
		SELECT rule, state, since, fired_at, until, value, severity, condition FROM alerts
		WHERE portfolio = $1 AND source = $2 AND NOT withdrawn`, []any{a.id, FromLedger},
		[]any{
			&found.Rule, &found.State, (*instant)(&found.Since), (*instant)(&found.FiredAt), (*instant)(&found.Until),
			(*float64)(&found.Value), &found.Severity, &found.Condition,
		}, func() error {
			visit(&found)
			found = alert.Alert{}
			return nil
		})
}
