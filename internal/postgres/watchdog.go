package postgres

import (
	"context"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// countedRejects bounds the work of counting recent rejects.
const countedRejects = 10_000

// Vitals are what the built-in rules watch in one portfolio. Those with no name stand for what belongs to no one portfolio.
type Vitals struct {
	Log
	Readings map[string]float64 // by measure
	Open     []alert.Alert
}

// LeaseVitals reads every portfolio's vitals and the database's clock, counting the
// rejects of a recent period. It gives none if another process is doing the same, or the settings have changed.
func (tx *Tx) LeaseVitals(ctx context.Context, recent time.Duration) (vitals []Vitals, now event.Instant, err error) {
	var claimed bool
	err = tx.db.QueryRow(ctx, `SELECT generation = $1 AND pg_try_advisory_xact_lock('alerts'::regclass::oid::bigint), clock_timestamp() FROM settings`,
		tx.generation).Scan(&claimed, (*instant)(&now))
	if err != nil || !claimed {
		return nil, 0, err
	}
	alerts, err := queryAlerts(ctx, tx.db, `a.state <> 'resolved' AND source = $1`, FromWatchdog)
	if err != nil {
		return nil, 0, err
	}
	open := map[string][]alert.Alert{}
	for _, a := range alerts {
		open[a.Portfolio] = append(open[a.Portfolio], a)
	}
	log := Log{db: tx.db}
	var silence, lag, failure, rejects float64
	err = each(ctx, tx.db, `
		WITH rejected AS (
			SELECT coalesce((SELECT id FROM portfolios WHERE name = latest.portfolio AND NOT archived), 0) AS id, count(*)
			FROM (SELECT portfolio FROM rejects WHERE received_at > now() - $1::interval ORDER BY received_at DESC LIMIT $2) latest GROUP BY 1)
		SELECT p.id, p.name, p.archived, extract(epoch FROM now() - p.received_at), (e.failure <> '')::integer, coalesce(rejected.count, 0),
		       coalesce((SELECT extract(epoch FROM now() - made_at) FROM changes c WHERE c.portfolio = p.id AND c.version = e.version + 1), 0)
		FROM portfolios p JOIN estimates e ON e.portfolio = p.id LEFT JOIN rejected USING (id)
		UNION ALL
		SELECT 0, '', false, 0, 0, coalesce((SELECT count FROM rejected WHERE id = 0), 0), 0`,
		[]any{recent, countedRejects}, []any{&log.id, &log.Portfolio, &log.Archived, &silence, &failure, &rejects, &lag}, func() error {
			const secondsPerYear = years.Micros / 1e6
			vitals = append(vitals, Vitals{Log: log, Open: open[log.Portfolio], Readings: map[string]float64{
				alert.Silence: silence / secondsPerYear, alert.Lag: lag / secondsPerYear, alert.Failure: failure, alert.Rejects: rejects,
			}})
			return nil
		})
	return vitals, now, err
}
