package postgres

import (
	"cmp"
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

const eventColumns = `id, type::text, time, amount::text, until, coalesce(ref, ''), coalesce(catastrophe, ''), occurred, coalesce(exposure, 0)`

// eventRow receives eventColumns.
type eventRow struct {
	id, kind, amount, ref string
	time, until           instant
	details               event.Details
}

func (r *eventRow) targets() []any {
	return []any{&r.id, &r.kind, &r.time, &r.amount, &r.until, &r.ref, &r.details.Catastrophe, (*instant)(&r.details.Occurred), &r.details.Exposure}
}

func (r *eventRow) event(portfolio string) (event.Event, error) {
	kind, kindErr := event.ParseType(r.kind)
	amount, amountErr := event.ParseAmount(r.amount)
	return event.Event{
		Portfolio: portfolio, ID: r.id, Type: kind, Time: event.Instant(r.time),
		Amount: amount, Until: event.Instant(r.until), Ref: r.ref, Details: r.details,
	}, cmp.Or(kindErr, amountErr)
}

// Log is a portfolio's events as they stood at one version.
type Log struct {
	Portfolio string
	Version   int64
	// Archived is set in a worker's job. No rule watches such a portfolio.
	Archived bool
	// Programme is what the ledger is net of. With one, each step carries the earlier payments of its claim.
	Programme reinsurance.Programme

	db querier
	id int32
	// fed tells that members have handed it movements, which are then among its steps.
	fed bool
	// long is set in an estimator's job.
	long *longClaims
}

var _ history.Versioned[int64] = Log{}

// Mark is a place in the fold: a book's saved state after the events of a version up to an instant.
// The zero mark is the start.
type Mark struct {
	At      event.Instant
	Version int64
	State   []byte
}

// Checkpoint gives the last checkpoint at or before an instant, or else the start.
func (l Log) Checkpoint(ctx context.Context, at event.Instant) (Mark, error) {
	var mark Mark
	err := l.db.QueryRow(ctx, `
		SELECT at, version, state FROM checkpoints
		WHERE portfolio = $1 AND at <= $3 AND version <= $2 ORDER BY at DESC LIMIT 1`,
		l.id, l.Version, at.Time()).Scan((*instant)(&mark.At), &mark.Version, &mark.State)
	if errors.Is(err, pgx.ErrNoRows) {
		return Mark{}, nil
	}
	return mark, err
}

const stepsQuery = `SELECT ` + eventColumns + `, ends FROM (` + stepsUnion + `) steps ORDER BY at`

const stepsUnion = `
		(SELECT *, time AS at, false AS ends FROM standing_events($1, $2)
		 WHERE (time, version) > ($3, $4) AND time <= $5 ORDER BY time)
		UNION ALL
		(SELECT *, until, true FROM standing_events($1, $2)
		 WHERE until > time AND until > $3 AND until <= least($5, (
			SELECT coalesce(max(time), '-infinity') FROM (
				SELECT time FROM standing_events($1, $2) WHERE time IS NOT NULL ORDER BY time DESC LIMIT 1) clock))
		 ORDER BY until)`

// Steps implements history.View.
func (l Log) Steps(ctx context.Context, after, upTo event.Instant, visit func(*surplus.Step)) error {
	return l.stepsFrom(ctx, Mark{At: after, Version: l.Version}, upTo, visit)
}

// stepsFrom is Steps after a mark, whose own instant may have gained events since its version.
func (l Log) stepsFrom(ctx context.Context, after Mark, upTo event.Instant, visit func(*surplus.Step)) error {
	query := stepsQuery
	if l.Programme != nil {
		query = netStepsQuery
	} else if l.fed {
		query = groupStepsQuery
	}
	rows, err := l.db.Query(ctx, query, l.id, l.Version, after.At.Time(), after.Version, upTo.Time())
	if err != nil {
		return err
	}
	return l.visitSteps(rows, visit)
}

func (l Log) visitSteps(rows pgx.Rows, visit func(*surplus.Step)) error {
	var row eventRow
	var step surplus.Step
	var earlier earlierRow
	targets := append(row.targets(), &step.Ends)
	if l.Programme != nil {
		targets = append(targets, earlier.targets()...)
	}
	_, err := pgx.ForEachRow(rows, targets, func() (err error) {
		if step.Earlier, err = earlier.read(); err != nil {
			return err
		}
		if step.Event, err = row.event(l.Portfolio); err == nil {
			visit(&step)
		}
		return err
	})
	return err
}

// LedgerAt implements history.View.
func (l Log) LedgerAt(ctx context.Context, at event.Instant) (*surplus.Ledger, error) {
	return l.replay(ctx, at, at, func(*surplus.Stretch) {})
}
