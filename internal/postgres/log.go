package postgres

import (
	"cmp"
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

const eventColumns = `id, type::text, time, amount::text, until, coalesce(ref, '')`

// eventRow receives eventColumns.
type eventRow struct {
	id, kind, amount, ref string
	time, until           instant
}

func (r *eventRow) targets() []any {
	return []any{&r.id, &r.kind, &r.time, &r.amount, &r.until, &r.ref}
}

func (r *eventRow) event(portfolio string) (event.Event, error) {
	kind, kindErr := event.ParseType(r.kind)
	amount, amountErr := event.ParseAmount(r.amount)
	return event.Event{
		Portfolio: portfolio, ID: r.id, Type: kind, Time: event.Instant(r.time),
		Amount: amount, Until: event.Instant(r.until), Ref: r.ref,
	}, cmp.Or(kindErr, amountErr)
}

// Log is a portfolio's events as they stood at one version.
type Log struct {
	Portfolio string
	Version   int64

	db querier
	id int32
}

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

const stepsQuery = `
	SELECT ` + eventColumns + `, ends FROM (
		(SELECT *, time AS at, false AS ends FROM standing_events($1, $2)
		 WHERE (time, version) > ($3, $4) AND time <= $5 ORDER BY time)
		UNION ALL
		(SELECT *, until, true FROM standing_events($1, $2)
		 WHERE until > time AND until > $3 AND until <= least($5, (
			SELECT coalesce(max(time), '-infinity') FROM (
				SELECT time FROM standing_events($1, $2) WHERE time IS NOT NULL ORDER BY time DESC LIMIT 1) clock))
		 ORDER BY until)
	) steps ORDER BY at`

// Steps visits, in order, the steps after a mark and up to an instant, but none past the log's clock.
func (l Log) Steps(ctx context.Context, after Mark, upTo event.Instant, visit func(*surplus.Step)) error {
	rows, err := l.db.Query(ctx, stepsQuery, l.id, l.Version, after.At.Time(), after.Version, upTo.Time())
	if err != nil {
		return err
	}
	return l.visitSteps(rows, visit)
}

func (l Log) visitSteps(rows pgx.Rows, visit func(*surplus.Step)) error {
	var row eventRow
	var step surplus.Step
	_, err := pgx.ForEachRow(rows, append(row.targets(), &step.Ends), func() (err error) {
		if step.Event, err = row.event(l.Portfolio); err == nil {
			visit(&step)
		}
		return err
	})
	return err
}

// History lets the estimators look back into the log.
func (l Log) History(ctx context.Context) experience.History {
	return experience.History{
		Claims: func(after, upTo event.Instant, visit func(experience.Claim)) error {
			return l.claims(ctx, after, upTo, visit)
		},
		Earned: func(at event.Instant) (decimal.Decimal, error) {
			then, err := l.replay(ctx, at, at, func(*surplus.Stretch) {})
			if err != nil {
				return decimal.Decimal{}, err
			}
			return then.Earned(), nil
		},
	}
}

func (l Log) claims(ctx context.Context, after, upTo event.Instant, visit func(experience.Claim)) error {
	var claim experience.Claim
	return each(ctx, l.db, `
		SELECT time, amount::float8 FROM standing_events($1, $2)
		WHERE time > $3 AND time <= $4 AND type = 'claim' AND ref IS NULL
		UNION ALL
		SELECT first, total
		FROM (SELECT DISTINCT ref FROM events
		      WHERE portfolio = $1 AND time > $3 AND time <= $4 AND type || '' = 'claim' AND ref IS NOT NULL) seen,
		LATERAL (SELECT min(time) AS first, sum(amount)::float8 AS total FROM standing_events($1, $2)
		         WHERE type = 'claim' AND ref = seen.ref OFFSET 0) whole
		WHERE first > $3 AND first <= $4`,
		[]any{l.id, l.Version, after.Time(), upTo.Time()}, []any{(*instant)(&claim.At), &claim.Total},
		func() error {
			visit(claim)
			return nil
		})
}

// ClaimChanges visits what happened to the claims since an earlier version: sign 1 for
// a claim as it is now, and -1 for a claim as it was.
func (l Log) ClaimChanges(ctx context.Context, since int64, visit func(claim experience.Claim, sign int64)) error {
	var claim experience.Claim
	var sign int64
	return each(ctx, l.db, `
		WITH recent AS (SELECT earliest, voided FROM changes WHERE portfolio = $1 AND version > $3 AND version <= $2),
		added AS (
			SELECT time, amount, ref FROM standing_events($1, $2)
			WHERE time >= (SELECT min(earliest) FROM recent) AND version > $3 AND type || '' = 'claim'),
		removed AS (
			SELECT was.* FROM (SELECT DISTINCT unnest(voided) AS id FROM recent) target,
			LATERAL (SELECT time, amount, ref FROM standing_events($1, $3) WHERE id = target.id AND type || '' = 'claim' OFFSET 0) was)
		SELECT time, amount::float8, 1 FROM added WHERE ref IS NULL
		UNION ALL
		SELECT time, amount::float8, -1 FROM removed WHERE ref IS NULL
		UNION ALL
		SELECT first, total, side.sign
		FROM (SELECT ref FROM added WHERE ref IS NOT NULL UNION SELECT ref FROM removed WHERE ref IS NOT NULL) touched,
		     (VALUES ($3::bigint, -1), ($2::bigint, 1)) side (version, sign),
		LATERAL (SELECT min(time) AS first, sum(amount)::float8 AS total FROM standing_events($1, side.version)
		         WHERE type = 'claim' AND ref = touched.ref OFFSET 0) whole
		WHERE first IS NOT NULL`,
		[]any{l.id, l.Version, since}, []any{(*instant)(&claim.At), &claim.Total, &sign},
		func() error {
			visit(claim, sign)
			return nil
		})
}
