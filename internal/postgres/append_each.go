package postgres

import (
	"bytes"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// AppendEach is Append for a producer that waits for the answer. It also says why the log refused an event, by its index.
func (s *Store) AppendEach(ctx context.Context, events []event.Event, rejects []event.Reject) (result Appended, refused map[int]string, err error) {
	a := &appending{logs: map[string]*growingLog{}, rejects: slices.Clip(rejects)}
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		a.tx = tx
		if err := a.lockPortfolios(ctx, events); err != nil {
			return err
		}
		if err := a.insert(ctx, events); err != nil {
			return err
		}
		result = a.sortOut(events)
		return a.record(ctx)
	})
	// The log's own rejects follow the given ones, in the order of their events.
	refused = map[int]string{}
	for i, own := 0, a.rejects[len(rejects):]; i < len(events) && len(own) > 0; i++ {
		if bytes.Equal(own[0].Raw, events[i].AppendJSON(nil)) {
			refused[i], own = own[0].Reason, own[1:]
		}
	}
	return result, refused, err
}
