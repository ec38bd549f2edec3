package upload

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// Undo voids the events that an upload added, and adds again those that it voided. Undoing it twice changes nothing.
func Undo(ctx context.Context, store *postgres.Store, id int64) (*Summary, error) {
	u, err := store.Upload(ctx, id)
	if err != nil {
		return nil, err
	}
	s := &Summary{Portfolio: u.Portfolio, Source: u.Source, Columns: []eventfile.Column{}, Warnings: []string{}}
	return s, store.Revise(ctx, u.Portfolio, func(r *postgres.Revision) (bool, error) {
		standing, err := r.Uploads(ctx, u.Source)
		if err != nil {
			return false, err
		}
		place := slices.IndexFunc(standing, func(other postgres.Upload) bool { return other.ID == id })
		if place < 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf("Upload %d was undone already.", id))
			return false, nil
		}
		for _, later := range standing[:place] {
			if later.Replace || later.Unchanged > 0 {
				return false, refusef("upload %d of the source %q builds on upload %d; undo it first", later.ID, u.Source, id)
			}
		}
		s.ID, s.Added, s.Changed, s.Withdrawn, s.Unchanged = id, u.Withdrawn, u.Changed, u.Added, u.Unchanged
		s.SurplusChange, err = reverse(ctx, r, id)
		return true, err
	})
}

func reverse(ctx context.Context, r *postgres.Revision, id int64) (change decimal.Decimal, err error) {
	if err := r.SaveUndoing(ctx, id); err != nil {
		return change, err
	}
	var made, voided event.Packed
	var origins []postgres.Origin // of the voided
	n := newEntries(r)
	err = n.read(ctx, func(e *event.Event, origin postgres.Origin, stands bool) {
		if stands && origin.MadeBy == id {
			made.Add(e)
		} else if n.voidedBy[e.ID] == id {
			voided.Add(e)
			origins = append(origins, origin)
		}
	})
	if err != nil {
		return change, err
	}
	stop := r.KeepAlive(ctx)
	for i := range made.Len() {
		n.void(new(made.At(i)))
	}
	restored := map[postgres.Origin][]string{}
	for i, origin := range origins {
		if again := n.addAgain(voided.At(i)); origin.Source != "" {
			restored[origin] = append(restored[origin], again)
		}
	}
	change = n.surplusChange()
	stop()
	for origin, ids := range restored {
		if err := r.Assign(ctx, ids, origin, 0); err != nil {
			return change, err
		}
	}
	return change, r.Add(ctx, &n.events)
}
