package ingest

import (
	"context"
	"errors"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

const (
	writeTimeout = time.Minute
	// holdEvery is how often a slow write tells NATS that its messages are still in hand.
	holdEvery = 2 * time.Second
)

// writing is what is left to store of a batch. It is one transaction unless Postgres refuses it. Then
// it is halved, in order, until the events at fault stand alone, and those are kept as rejects.
type writing struct {
	store   *postgres.Store
	parts   [][]event.Event // the next is last
	rejects []event.Reject
	total   postgres.Appended
	// sound says that Postgres has taken a harmless event since its last failure of another kind.
	sound bool
}

// write stores a batch, and gives up only when the context ends. Meanwhile later events wait in the stream.
func (in *Ingest) write(ctx context.Context, b *batch) error {
	waits := backoff.NewExponentialBackOff()
	waits.InitialInterval, waits.MaxInterval = 50*time.Millisecond, 2*time.Second
	w := &writing{store: in.Store, parts: [][]event.Event{b.events}, rejects: b.rejects}
	started, held, failed := time.Now(), time.Now(), false
	for len(w.parts) > 0 {
		_, err := backoff.Retry(ctx, func() (any, error) {
			if time.Since(held) > holdEvery {
				held = time.Now()
				for _, message := range b.messages {
					message.InProgress()
				}
			}
			return nil, w.step(ctx)
		}, backoff.WithBackOff(waits), backoff.WithMaxElapsedTime(0), backoff.WithNotify(func(err error, _ time.Duration) {
			if in.Metrics.Errors.Inc(); !failed {
				in.Log.Error("cannot write to Postgres; events wait in the stream", "error", err)
			}
			failed, w.sound = true, false
			in.health.set(writes, writeCause(err))
		}))
		if err != nil {
			return err
		}
	}
	if failed {
		in.health.set(writes, "")
		in.Log.Info("writing to Postgres again")
	}
	if w.total.Rejected > 0 {
		in.Log.Warn("rejected events; see /api/v1/rejects", "count", w.total.Rejected)
	}
	in.Metrics.Wrote(w.total, time.Since(started))
	return nil
}

// step stores, halves or rejects the next part. After an error it is to be called again.
func (w *writing) step(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	last := len(w.parts) - 1
	part := w.parts[last]
	var rejects []event.Reject
	if last == 0 {
		rejects = w.rejects
	}
	result, err := w.store.Append(ctx, part, rejects)
	refused := postgres.IsRefusal(err) && len(part) > 0
	switch {
	case err == nil:
		w.parts = w.parts[:last]
		w.total.Accepted += result.Accepted
		w.total.Repeated += result.Repeated
		w.total.Rejected += result.Rejected
	case refused && !w.sound:
		err = w.store.TryAppend(ctx)
		w.sound = err == nil
		return err
	case refused && last == 0: // The rejects go apart, lest an event be blamed for them.
		w.parts = [][]event.Event{nil, part}
	case (refused || postgres.IsTooSlow(err)) && len(part) > 1:
		w.parts = append(w.parts[:last], part[len(part)/2:], part[:len(part)/2])
	case refused:
		w.parts = w.parts[:last]
		w.rejects = append(w.rejects, event.Reject{
			Portfolio: part[0].Portfolio, Reason: "the database refuses this event: " + err.Error(), Raw: part[0].AppendJSON(nil),
		})
	default:
		return err
	}
	return nil
}

// writeCause leaves out the error's own text, which may name hosts and users, or quote an event.
func writeCause(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return "Postgres fails every write, with SQLSTATE " + refusal.Code
	}
	return "cannot write to Postgres"
}
