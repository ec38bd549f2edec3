package events

import (
	"context"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// Lookback is a history.Lookback over a list of claims, with no index. Ledger may be nil if the book has no premium events.
type Lookback struct {
	List   []history.Claim
	Ledger func(at event.Instant) *surplus.Ledger
}

// Claims implements history.Lookback.
func (l Lookback) Claims(_ context.Context, after, upTo event.Instant, visit func(history.Claim)) error {
	for _, claim := range l.List {
		if claim.At > after && claim.At <= upTo {
			visit(claim)
		}
	}
	return nil
}

// LedgerAt implements history.Lookback.
func (l Lookback) LedgerAt(_ context.Context, at event.Instant) (*surplus.Ledger, error) {
	return l.Ledger(at), nil
}
