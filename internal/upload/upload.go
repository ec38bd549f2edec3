// Package upload brings a portfolio's log in line with a file, and undoes that. It only ever adds events. See docs/files.md.
package upload

import (
	"context"
	"fmt"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// Request is a file that has been read, and what to do with it.
type Request struct {
	*File
	// Replace takes the file as the whole truth for its source, and AsOf books the differences in its claims at one time.
	Replace bool
	AsOf    event.Instant
	DryRun  bool
}

// Summary is what an upload or its undoing did, or would do.
type Summary struct {
	ID        int64  `json:"id,omitempty"`
	Portfolio string `json:"portfolio"`
	Source    string `json:"source"`
	DryRun    bool   `json:"dry_run"`
	postgres.Effect
	Read     string             `json:"read"`
	Columns  []eventfile.Column `json:"columns"`
	Warnings []string           `json:"warnings"`
}

// A Refusal is an upload or an undoing that does not go with what the log holds.
type Refusal string

func (r Refusal) Error() string { return string(r) }

func refusef(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Apply compares a file with its source's events and adds the difference to the log, all of it or none. It uses the file up.
func Apply(ctx context.Context, store *postgres.Store, request Request) (*Summary, error) {
	s := &Summary{
		Portfolio: request.portfolio, Source: request.source, DryRun: request.DryRun,
		Read: request.summary.String(), Columns: append([]eventfile.Column{}, request.summary.Columns...), Warnings: []string{},
	}
	if request.DryRun {
		return s, store.Rehearse(ctx, s.Portfolio, func(r *postgres.Revision) error {
			_, err := compare(ctx, r, request, s)
			return err
		})
	}
	return s, store.Revise(ctx, s.Portfolio, func(r *postgres.Revision) (bool, error) {
		c, err := compare(ctx, r, request, s)
		if err != nil {
			return false, err
		}
		if c.events.Len() > 0 {
			record := postgres.Upload{Source: s.Source, Name: request.name, Replace: request.Replace, AsOf: request.AsOf, Effect: s.Effect}
			if s.ID, err = r.SaveUpload(ctx, &record); err != nil {
				return false, err
			}
		}
		if err := r.Assign(ctx, c.adopted, postgres.Origin{Source: s.Source}, s.ID); err != nil {
			return false, err
		}
		return c.events.Len()+len(c.adopted) > 0, r.Add(ctx, &c.events)
	})
}

// compare works out the events to add, and fills in the summary.
func compare(ctx context.Context, r *postgres.Revision, request Request, s *Summary) (*comparison, error) {
	earlier, err := r.Uploads(ctx, request.source)
	if err != nil {
		return nil, err
	}
	c := &comparison{Request: request, entries: newEntries(r), report: s, found: make([]bool, request.rows.Len())}
	if err := c.read(ctx, c.see); err != nil {
		return nil, err
	}
	c.byID, c.refs, c.voidedBy = nil, nil, nil // They have served, and the differences may need their room.
	defer r.KeepAlive(ctx)()
	if err := c.settle(); err != nil {
		return nil, err
	}
	for _, u := range earlier {
		if request.AsOf != 0 && u.AsOf > request.AsOf && c.events.Len() > 0 {
			return nil, refusef("upload %d is as of %s, which is later than this file; undo it first, or give a later --as-of", u.ID, day(u.AsOf))
		}
	}
	s.SurplusChange = c.surplusChange()
	return c, nil
}

func day(at event.Instant) string { return at.Time().Format(time.DateOnly) }
