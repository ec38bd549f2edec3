package postgres

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// revisionChunk is how many events of a revision are unpacked at a time.
const revisionChunk = 20_000

// A Revision holds one portfolio's log while it is read and then added to, so nothing comes between the two.
type Revision struct {
	Portfolio string
	// Version is the one that the added events get.
	Version int64

	batch *appending
	log   *growingLog
}

// ErrTooManyPortfolios refuses a revision that would make one more.
var ErrTooManyPortfolios = fmt.Errorf("there are %d portfolios already, which is the limit", MaxPortfolios)

// Revise runs do in one transaction, which leaves nothing behind unless do says to keep it. It makes the portfolio if there is none.
func (s *Store) Revise(ctx context.Context, portfolio string, do func(*Revision) (keep bool, err error)) error {
	return s.revise(ctx, portfolio, do, func(a *appending) error {
		if err := a.lockPortfolios(ctx, []event.Event{{Portfolio: portfolio}}); err != nil || a.logs[portfolio].id != 0 {
			return err
		}
		return ErrTooManyPortfolios
	})
}

// Rehearse is Revise for reading alone. It holds up no writer.
func (s *Store) Rehearse(ctx context.Context, portfolio string, do func(*Revision) error) error {
	return s.revise(ctx, portfolio, func(r *Revision) (bool, error) { return false, do(r) }, func(a *appending) error {
		log := &growingLog{}
		a.logs[portfolio] = log
		return a.tx.QueryRow(ctx, `SELECT coalesce(max(id), 0), coalesce(max(version), 0) + 1 FROM portfolios WHERE name = $1`, portfolio).Scan(&log.id, &log.version)
	})
}

func (s *Store) revise(ctx context.Context, portfolio string, do func(*Revision) (bool, error), open func(*appending) error) error {
	tx, err := s.pool.BeginTx(ctx, holding)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback(ctx) }()
	a := &appending{tx: tx, logs: map[string]*growingLog{}}
	if err := open(a); err != nil {
		return err
	}
	log := a.logs[portfolio]
	if keep, err := do(&Revision{Portfolio: portfolio, Version: log.version, batch: a, log: log}); err != nil || !keep {
		return err
	}
	if err := a.record(ctx); err != nil {
		return err
	}
	return tx.Commit(ctx)
}

// KeepAlive is as for a Tx.
func (r *Revision) KeepAlive(ctx context.Context) (stop func()) {
	return (&Tx{db: r.batch.tx}).KeepAlive(ctx)
}

// Origin says where an event came from. It is zero for one that no upload made or adopted.
type Origin struct {
	Source string
	MadeBy int64
}

// Events visits every stored event, in no order: the voids first, and then the others, voided or not.
func (r *Revision) Events(ctx context.Context, visit func(*event.Event, Origin)) error {
	byVersion := map[int64]Origin{}
	var version int64
	var origin Origin
	err := each(ctx, r.batch.tx, `SELECT version, source, id FROM uploads WHERE portfolio = $1`,
		[]any{r.log.id}, []any{&version, &origin.Source, &origin.MadeBy}, func() error {
			byVersion[version] = origin
			return nil
		})
	var row eventRow
	var e event.Event
	for _, voids := range []string{`type = 'void'`, `type <> 'void'`} {
		if err != nil {
			break
		}
		err = each(ctx, r.batch.tx, `
			SELECT `+eventColumns+`, version, coalesce(source, ''), coalesce(made_by, 0) FROM events LEFT JOIN source_events USING (portfolio, id)
			WHERE portfolio = $1 AND version < $2 AND `+voids,
			[]any{r.log.id, r.Version}, append(row.targets(), &version, &origin.Source, &origin.MadeBy), func() (err error) {
				if e, err = row.event(r.Portfolio); err == nil {
					visit(&e, cmp.Or(origin, byVersion[version]))
				}
				return err
			})
	}
	return err
}

// Add appends events, none of whose ids may be stored.
func (r *Revision) Add(ctx context.Context, events *event.Packed) error {
	chunk := make([]*event.Event, 0, min(events.Len(), revisionChunk))
	for i := range events.Len() {
		e := events.At(i)
		r.log.note(&e)
		if chunk = append(chunk, &e); len(chunk) == revisionChunk || i == events.Len()-1 {
			if err := r.batch.copy(ctx, r.batch.tx, chunk); err != nil {
				return err
			}
			chunk = chunk[:0]
		}
	}
	return nil
}

// Assign gives events an origin. If an upload is named as adopting them, they lose it when that is undone.
func (r *Revision) Assign(ctx context.Context, ids []string, origin Origin, adoptedBy int64) error {
	_, err := r.batch.tx.CopyFrom(ctx, pgx.Identifier{"source_events"}, []string{"portfolio", "id", "source", "made_by", "adopted_by"},
		pgx.CopyFromSlice(len(ids), func(i int) ([]any, error) {
			return []any{r.log.id, ids[i], origin.Source, origin.MadeBy, adoptedBy}, nil
		}))
	return err
}
