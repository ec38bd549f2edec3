package events

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
)

// Lookback is a history.Lookback over a list of claims, with no index. Premium may be nil if nothing asks what was earned.
type Lookback struct {
	List    []history.Claim
	Premium func(at event.Instant) decimal.Decimal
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

// Earned implements history.Lookback.
func (l Lookback) Earned(_ context.Context, at event.Instant) (decimal.Decimal, error) {
	return l.Premium(at), nil
}
