package postgres

import (
	"context"
	"time"
)

const (
	day = 24 * time.Hour

	rejectsKeptFor = 90 * day
	rejectsKept    = 100_000
	// orphansKeptFor is how long notices wait for a receiver that is not in the settings, and how long refused ones are kept.
	orphansKeptFor = 30 * day
	// thinnedPerPass bounds one transaction.
	thinnedPerPass = 2000
)

// thinnings say how long after it was made an assessment is dropped if a later one has its as_of in the same hour, or day.
var thinnings = [...]struct{ after, unit time.Duration }{{time.Hour, time.Hour}, {30 * day, day}}

// Thin drops some of the assessments, rejects and notices that are no longer kept, and reports whether there may be more.
// It touches no event and no alert.
func (tx *Tx) Thin(ctx context.Context, receivers []string) (more bool, err error) {
	var claimed bool
	if err := tx.db.QueryRow(ctx, `SELECT pg_try_advisory_xact_lock('assessments'::regclass::oid::bigint)`).Scan(&claimed); err != nil || !claimed {
		return false, err
	}
	for stage, thinning := range thinnings {
		var seen int
		err := tx.db.QueryRow(ctx, `
			WITH due AS (
				SELECT id, withdrawn AND thinned > 0 OR EXISTS (
					SELECT FROM standing_assessments later
					WHERE later.portfolio = a.portfolio AND later.id > a.id AND later.as_of >= a.as_of
					  AND later.as_of < date_bin($3::interval, a.as_of, '1900-01-01 UTC') + $3::interval
					OFFSET 0) AS outdone
				FROM assessments a WHERE thinned = $1 AND thinned < 2 AND made_at < now() - $2::interval ORDER BY made_at LIMIT $4),
			dropped AS (DELETE FROM assessments WHERE id IN (SELECT id FROM due WHERE outdone)),
			kept AS (UPDATE assessments SET thinned = thinned + 1 WHERE id IN (SELECT id FROM due WHERE NOT outdone))
			SELECT count(*) FROM due`, stage, thinning.after, thinning.unit, thinnedPerPass).Scan(&seen)
		if err != nil {
			return false, err
		}
		more = more || seen == thinnedPerPass
	}
	tx.writes.Queue(`SELECT pg_advisory_xact_lock('rejects'::regclass::oid::bigint)`)
	var beyond int64
	err = tx.db.QueryRow(ctx, `SELECT coalesce((SELECT id FROM rejects ORDER BY id DESC OFFSET $1 LIMIT 1), 0)`, rejectsKept).Scan(&beyond)
	tx.writes.Queue(`DELETE FROM rejects WHERE id IN (SELECT id FROM rejects WHERE id <= $1 ORDER BY id LIMIT $2)`, beyond, 10*thinnedPerPass)
	tx.writes.Queue(`DELETE FROM rejects WHERE id IN (SELECT id FROM rejects WHERE received_at < now() - $1::interval LIMIT $2)`,
		rejectsKeptFor, 10*thinnedPerPass)
	receivers = append([]string{}, receivers...)
	tx.writes.Queue(`
		UPDATE receivers SET left_at = CASE WHEN left_at IS NULL THEN now() END
		WHERE key IN (SELECT key FROM receivers WHERE (left_at IS NULL) = (key <> ALL($1)) FOR NO KEY UPDATE SKIP LOCKED)`, receivers)
	tx.writes.Queue(`DELETE FROM receivers WHERE key <> ALL($1) AND left_at < now() - $2::interval`, receivers, orphansKeptFor)
	tx.writes.Queue(`DELETE FROM deliveries WHERE (receiver <> ALL($1) OR refusal IS NOT NULL) AND made_at < now() - $2::interval`, receivers, orphansKeptFor)
	return more || beyond > 0, err
}
