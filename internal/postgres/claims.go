package postgres

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// maxRecentEvents bounds the search for large claims. An index by amount would lift the bound, and slow every write.
const maxRecentEvents = 5000

// Claim is the payments that share a ref, or one that has none. Its id and time are those of the first.
type Claim struct {
	ID     string          `json:"id"`
	Ref    *string         `json:"ref"`
	Time   event.Instant   `json:"time"`
	Amount decimal.Decimal `json:"amount"`
}

// RecentClaims are the largest of all the claims dated from Since to the clock.
type RecentClaims struct {
	Since event.Instant `json:"since"`
	// Shortened says that the period asked for holds too many events. Since is none if its last instant alone does.
	Shortened bool    `json:"shortened"`
	Claims    []Claim `json:"claims"`
}

// LargestClaims gives a portfolio's largest claims from an instant on, or with none, of the year up to its clock.
func (s *Store) LargestClaims(ctx context.Context, name string, from event.Instant, most int) (*RecentClaims, error) {
	log, ledger, err := currentLog(ctx, s.pool, name)
	if err != nil {
		return nil, err
	}
	recent := &RecentClaims{Claims: []Claim{}}
	if ledger.Clock == 0 {
		return recent, nil
	} else if from == 0 {
		from = ledger.Clock.AddYears(-1)
	}
	// The period starts at a whole instant, so that it leaves out no claim that it says it covers.
	err = s.pool.QueryRow(ctx, `
		SELECT beyond IS NOT NULL, CASE WHEN beyond IS NULL THEN $2 ELSE
			(SELECT min(time) FROM events WHERE portfolio = $1 AND time > beyond AND time <= $3) END
		FROM (SELECT (SELECT time FROM events WHERE portfolio = $1 AND time BETWEEN $2 AND $3
		              ORDER BY time DESC OFFSET $4 LIMIT 1) AS beyond OFFSET 0) edge`,
		log.id, max(from, ledger.First).Time(), ledger.Clock.Time(), maxRecentEvents).Scan(&recent.Shortened, (*instant)(&recent.Since))
	if err != nil || recent.Since == 0 {
		return recent, err
	}
	// A claim that starts in the period has all its payments there. One that started earlier is not recent.
	var claim Claim
	err = each(ctx, s.pool, `
		WITH paid AS (SELECT id, ref, time, amount FROM standing_events($1, $2) WHERE time BETWEEN $3 AND $4 AND type || '' = 'claim')
		SELECT id, ref, time, amount::text FROM (
			(SELECT * FROM paid WHERE ref IS NULL ORDER BY amount DESC, time DESC, id LIMIT $5)
			UNION ALL
			(SELECT * FROM (
				SELECT (array_agg(id ORDER BY time, id))[1] AS id, ref, min(time) AS time, sum(amount) AS amount
				FROM paid WHERE ref IS NOT NULL GROUP BY ref ORDER BY 4 DESC, 3 DESC, 1 OFFSET 0) shared
			 WHERE NOT EXISTS (SELECT FROM standing_events($1, $2) e
			                   WHERE e.type = 'claim' AND e.ref = shared.ref AND e.time + interval '0' < $3 OFFSET 0)
			 ORDER BY amount DESC, time DESC, id LIMIT $5)
		) c WHERE c.amount > 0 ORDER BY c.amount DESC, time DESC, id LIMIT $5`,
		[]any{log.id, log.Version, recent.Since.Time(), ledger.Clock.Time(), most},
		[]any{&claim.ID, &claim.Ref, (*instant)(&claim.Time), &claim.Amount}, func() error {
			recent.Claims, claim = append(recent.Claims, claim), Claim{}
			return nil
		})
	return recent, err
}
