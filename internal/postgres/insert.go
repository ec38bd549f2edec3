package postgres

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// copyFrom is the size from which a batch is worth trying by COPY.
const copyFrom = 500

// insert adds the first event of each id, unless that id is stored already.
func (a *appending) insert(ctx context.Context, events []event.Event) error {
	firsts := make([]*event.Event, 0, len(events))
	for i := range events {
		e := &events[i]
		if log := a.logs[e.Portfolio]; log.id != 0 && log.standing[e.ID] == nil {
			log.standing[e.ID] = e
			firsts = append(firsts, e)
		}
	}
	if len(firsts) >= copyFrom && !a.repeats.Load() {
		// COPY is much the quicker, but one stored id fails it.
		err := pgx.BeginFunc(ctx, a.tx, func(tx pgx.Tx) error { return a.copy(ctx, tx, firsts) })
		const uniqueViolation = "23505"
		if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.Code != uniqueViolation {
			return err
		}
	}
	return a.insertNew(ctx, firsts)
}

func textOrNull(text string) pgtype.Text { return pgtype.Text{String: text, Valid: text != ""} }

func floatOrNull(x float64) pgtype.Float8 { return pgtype.Float8{Float64: x, Valid: x != 0} }

func numeric(e *event.Event) pgtype.Numeric {
	return pgtype.Numeric{Int: e.Amount.Coefficient(), Exp: e.Amount.Exponent(), Valid: true}
}

func (a *appending) copy(ctx context.Context, tx pgx.Tx, events []*event.Event) error {
	var row struct {
		portfolio             pgtype.Int4
		version               pgtype.Int8
		id, ref               pgtype.Text
		amount                pgtype.Numeric
		time, until, occurred instant
		exposure              pgtype.Float8
		catastrophe           pgtype.Text
	}
	values := []any{&row.portfolio, &row.version, &row.id, nil, &row.ref, &row.amount, &row.time, &row.until, &row.catastrophe, &row.occurred, &row.exposure}
	columns := []string{"portfolio", "version", "id", "type", "ref", "amount", "time", "until", "catastrophe", "occurred", "exposure"}
	_, err := tx.CopyFrom(ctx, pgx.Identifier{"events"}, columns,
		pgx.CopyFromSlice(len(events), func(i int) ([]any, error) {
			e := events[i]
			log := a.logs[e.Portfolio]
			row.portfolio, row.version = pgtype.Int4{Int32: log.id, Valid: true}, pgtype.Int8{Int64: log.version, Valid: true}
			row.id, row.ref = pgtype.Text{String: e.ID, Valid: true}, textOrNull(e.Ref)
			row.amount, row.time, row.until, values[3] = numeric(e), instant(e.Time), instant(e.Until), e.Type.String()
			row.catastrophe, row.occurred, row.exposure = textOrNull(e.Catastrophe), instant(e.Occurred), floatOrNull(e.Exposure)
			return values, nil
		}))
	return err
}

// insertNew passes over the ids that are stored, and reads what stands under them.
func (a *appending) insertNew(ctx context.Context, events []*event.Event) error {
	var (
		portfolios    []int32
		versions      []int64
		ids, types    []string
		refs          []pgtype.Text
		amounts       []pgtype.Numeric
		times, untils []instant
		catastrophes  []pgtype.Text
		occurred      []instant
		exposures     []pgtype.Float8
	)
	for _, e := range events {
		log := a.logs[e.Portfolio]
		portfolios, versions = append(portfolios, log.id), append(versions, log.version)
		ids, types = append(ids, e.ID), append(types, e.Type.String())
		refs, amounts = append(refs, textOrNull(e.Ref)), append(amounts, numeric(e))
		times, untils = append(times, instant(e.Time)), append(untils, instant(e.Until))
		catastrophes = append(catastrophes, textOrNull(e.Catastrophe))
		occurred, exposures = append(occurred, instant(e.Occurred)), append(exposures, floatOrNull(e.Exposure))
	}
	inserted, err := a.tx.Exec(ctx, `
		INSERT INTO events (portfolio, version, id, type, ref, amount, time, until, catastrophe, occurred, exposure)
		SELECT unnest($1::integer[]), unnest($2::bigint[]), unnest($3::text[]), unnest($4::text[])::event_type,
		       unnest($5::text[]), unnest($6::numeric[]), unnest($7::timestamptz[]), unnest($8::timestamptz[]), unnest($9::text[]),
		       unnest($10::timestamptz[]), unnest($11::float8[])
		ON CONFLICT (portfolio, id) DO NOTHING`, portfolios, versions, ids, types, refs, amounts, times, untils, catastrophes, occurred, exposures)
	a.repeats.Store(inserted.RowsAffected() < int64(len(ids)))
	if err != nil || inserted.RowsAffected() == int64(len(ids)) {
		return err
	}
	var row eventRow
	var name string
	return each(ctx, a.tx, `
		SELECT (SELECT name FROM portfolios WHERE id = sent.portfolio), stored.*
		FROM unnest($1::integer[], $2::bigint[], $3::text[]) sent (portfolio, version, id),
		LATERAL (SELECT `+eventColumns+` FROM events
		         WHERE portfolio = sent.portfolio AND id = sent.id AND version < sent.version OFFSET 0) stored`,
		[]any{portfolios, versions, ids}, append([]any{&name}, row.targets()...), func() error {
			stored, err := row.event(name)
			a.logs[name].standing[stored.ID] = &stored
			return err
		})
}
