package postgres

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// PathPoints gives the next points at which the path turns or jumps, over a period, none left out: those later than after, and at most
// the given number, which is at least 2. It never parts the two ends of a jump, and says if more follow.
func (s *Store) PathPoints(ctx context.Context, name string, from, to, after event.Instant, most int) (points []surplus.Point, more bool, err error) {
	points = []surplus.Point{}
	err = pgx.BeginTxFunc(ctx, s.pool, steadyView, func(tx pgx.Tx) error {
		log, ledger, err := currentLog(ctx, tx, name)
		if err != nil {
			return err
		}
		if from, to = max(from, after, ledger.First), min(to, ledger.Clock); from > to || ledger.Clock == 0 {
			return nil
		}
		end, err := log.reach(ctx, from, to, most/2)
		if err != nil {
			return err
		}
		chart := surplus.NewChart(from, end, 2*most+2) // more than can come, so that it never thins
		if err := log.draw(ctx, chart, from, end); err != nil {
			return err
		}
		points = slices.DeleteFunc(chart.Points, func(p surplus.Point) bool { return p.Time <= after })
		if more = end < to || len(points) > most; len(points) > most {
			beyond := points[most].Time
			points = slices.DeleteFunc(points, func(p surplus.Point) bool { return p.Time >= beyond })
		}
		return nil
	})
	return points, more, err
}

// reach gives the instant by which a number of events, or of premiums' ends, have followed from; at the latest, to.
func (l Log) reach(ctx context.Context, from, to event.Instant, count int) (end event.Instant, err error) {
	err = l.db.QueryRow(ctx, `
		SELECT least($4::timestamptz,
			(SELECT time FROM ledger_events($1, $2) WHERE time > $3 AND time <= $4 ORDER BY time OFFSET $5 LIMIT 1),
			(SELECT until FROM ledger_events($1, $2) WHERE until > time AND until > $3 AND until <= $4 ORDER BY until OFFSET $5 LIMIT 1))`,
		l.id, l.Version, from.Time(), to.Time(), count-1).Scan((*instant)(&end))
	return end, err
}
