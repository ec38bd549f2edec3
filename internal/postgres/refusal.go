package postgres

import (
	"context"
	"crypto/rand"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// IsRefusal reports whether Postgres may have failed a write for what was in it.
func IsRefusal(err error) bool {
	// A value, a constraint, a view's check, a size, a trigger, a row's policy, a damaged page.
	return isCode(err, "22", "23", "44", "54", "P0", "42501", "XX001", "XX002")
}

// IsTooSlow reports whether Postgres cancelled a statement, as it does at an operator's statement_timeout.
func IsTooSlow(err error) bool { return isCode(err, "57014") }

// TryAppend appends a harmless event and takes it back. If that fails, a refusal is no fault of the events refused.
func (s *Store) TryAppend(ctx context.Context) error {
	tx, err := s.pool.BeginTx(ctx, holding)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback(ctx) }()
	a := &appending{tx: tx, repeats: new(atomic.Bool), logs: map[string]*growingLog{}}
	_, err = a.run(ctx, []event.Event{
		{Portfolio: "ruinwatch-trial", ID: rand.Text(), Type: event.Capital, Time: event.At(time.Now()), Amount: decimal.NewFromInt(1)},
	})
	if err == nil {
		_, err = tx.Exec(ctx, `SET CONSTRAINTS ALL IMMEDIATE`)
	}
	return err
}
