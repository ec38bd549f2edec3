package postgres

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// CapitalMove is the capital paid in at one instant, less what was taken out.
type CapitalMove struct {
	At     event.Instant
	Amount float64
}

// CapitalMoves gives a portfolio's first so many moves of capital after one instant and up to another.
func (s *Store) CapitalMoves(ctx context.Context, name string, after, upTo event.Instant, most int) (moves []CapitalMove, err error) {
	log, _, err := currentLog(ctx, s.pool, name)
	if err != nil {
		return nil, err
	}
	var move CapitalMove
	err = each(ctx, s.pool, `
		SELECT time, sum(amount)::float8 FROM ledger_events($1, $2)
		WHERE type = 'capital' AND time > $3 AND time <= $4 GROUP BY time ORDER BY time LIMIT $5`,
		[]any{log.id, log.Version, after.Time(), upTo.Time(), most}, []any{(*instant)(&move.At), &move.Amount}, func() error {
			moves = append(moves, move)
			return nil
		})
	return moves, err
}

// Flows are what moved a surplus over a period, net of reinsurance. Premium is what the others leave of the change.
type Flows struct {
	Opening, Premium, Claims, Capital, Closing float64
	// Recovered and Price are those of the portfolio's own treaties.
	Recovered, Price float64
}

// Flows covers the time after an instant, up to the portfolio's clock.
func (s *Store) Flows(ctx context.Context, name string, after event.Instant) (f Flows, err error) {
	err = pgx.BeginTxFunc(ctx, s.pool, steadyView, func(tx pgx.Tx) error {
		log, last, err := currentLog(ctx, tx, name)
		if err != nil {
			return err
		}
		first := &surplus.Ledger{}
		if after >= last.First {
			if first, err = log.LedgerAt(ctx, min(after, last.Clock)); err != nil {
				return err
			}
		}
		var claims, capital decimal.Decimal
		err = tx.QueryRow(ctx, `
			SELECT coalesce(sum(amount) FILTER (WHERE type = 'claim'), 0)::text, coalesce(sum(amount) FILTER (WHERE type = 'capital'), 0)::text
			FROM ledger_events($1, $2) WHERE time > $3`, log.id, log.Version, after.Time()).Scan(&claims, &capital)
		premium := last.Surplus().Sub(first.Surplus()).Add(claims).Sub(capital)
		f = Flows{
			Opening: event.Float(first.Surplus()), Premium: event.Float(premium), Claims: event.Float(claims),
			Capital: event.Float(capital), Closing: event.Float(last.Surplus()),
		}
		if now, then := last.Reinsurance(), cmp.Or(first.Reinsurance(), &reinsurance.Statement{}); now != nil {
			f.Recovered, f.Price = event.Float(now.Recovered.Sub(then.Recovered)), event.Float(now.Price.Sub(then.Price))
			f.Premium, f.Claims = f.Premium-f.Recovered, f.Claims-f.Recovered
		}
		return err
	})
	return f, err
}
