// Package ingest moves events from the stream into the log. It acknowledges a message only after
// its events are committed, so a crash causes repeats, which change nothing, and never a loss.
package ingest

import (
	"context"
	"log/slog"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

const (
	// A batch takes no more messages at either of these sizes. It never waits to fill: it
	// holds what arrived while the last one was being written.
	batchEvents, batchBytes = 10_000, 8 << 20
	// batchEvery keeps a trickle of events from costing a transaction each. The first after a pause does not wait.
	batchEvery = 50 * time.Millisecond
	// turnLength is how long a process reads while another waits. Portfolios' rows are written one batch
	// at a time anyway, and two readers at once would be dealt alternate messages.
	turnLength   = 5 * time.Second
	trimEvery    = time.Second
	writeTimeout = time.Minute
)

// Ingest is one consumer of the stream.
type Ingest struct {
	Stream   *stream.Conn
	Replicas int // of the stream, should it have to be made again
	Store    *postgres.Store
	Log      *slog.Logger
	Metrics  *metrics.Ingest
}

type batch struct {
	messages []stream.Message
	bytes    int
	events   []event.Event
	rejects  []event.Reject
}

// Run works until the context ends, through any outage of NATS or Postgres.
func (in *Ingest) Run(ctx context.Context) {
	go in.trim(ctx)
	reader := &stream.Reader{Conn: in.Stream, Log: in.Log}
	for ctx.Err() == nil {
		if err := in.takeTurn(ctx, reader); err != nil && ctx.Err() == nil {
			in.Log.Warn("cannot take events from the stream, where they wait, and will keep trying", "error", err)
			time.Sleep(time.Second)
		}
	}
}

// takeTurn waits for this process's turn, and moves events until it is over. All that it read is then written.
func (in *Ingest) takeTurn(ctx context.Context, reader *stream.Reader) error {
	identity, err := reader.Open(ctx, in.Replicas)
	if err != nil {
		return err
	}
	turn, err := in.Store.LeaseStream(ctx, identity)
	if err != nil {
		in.Metrics.Errors.Inc()
		return err
	}
	defer turn.End(ctx)
	reading, stopReading := context.WithCancel(ctx)
	defer stopReading()
	messages, batches, written := make(chan stream.Message, 16), make(chan *batch), make(chan struct{})
	var failure error
	go func() {
		defer close(messages)
		if err := reader.Read(reading, messages); reading.Err() == nil {
			failure = err
		}
	}()
	go gather(messages, batches)
	go func() {
		defer close(written)
		in.writeAll(ctx, batches)
	}()
	for started := time.Now(); ; {
		select {
		case <-written:
			return failure
		case <-time.After(time.Second):
		}
		if wanted, err := turn.Wanted(ctx); err != nil || wanted && time.Since(started) >= turnLength && reader.Settled() {
			stopReading()
		}
	}
}

func (in *Ingest) writeAll(ctx context.Context, batches <-chan *batch) {
	for b := range batches {
		next := time.Now().Add(batchEvery)
		answer := stream.Message.Ack
		if ctx.Err() != nil || in.write(ctx, b) != nil {
			answer = stream.Message.Nak // We are stopping: another process need not wait for the time-out.
		}
		for _, message := range b.messages {
			answer(message)
		}
		time.Sleep(time.Until(next))
	}
}

// trim keeps the stream down to what is still waiting. An outage is for Run to report.
func (in *Ingest) trim(ctx context.Context) {
	for failures := 0; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(trimEvery):
		}
		attempt, cancel := context.WithTimeout(ctx, 5*time.Second)
		err := in.Stream.Trim(attempt)
		if cancel(); err == nil || in.Stream.Ping(ctx) != nil {
			failures = 0
		} else if failures++; failures == 10 {
			in.Log.Warn("cannot remove stored events from the stream, which will grow", "error", err)
		}
	}
}

// gather parses messages into the next batch while the last one is being written.
func gather(messages <-chan stream.Message, batches chan<- *batch) {
	defer close(batches)
	next := &batch{}
	for open := true; open || len(next.messages) > 0; {
		take, give := messages, batches
		if !open || len(next.events)+len(next.rejects) >= batchEvents || next.bytes >= batchBytes {
			take = nil
		}
		if len(next.messages) == 0 || take != nil && len(messages) > 0 {
			give = nil
		}
		var message stream.Message
		select {
		case give <- next:
			next = &batch{}
		case message, open = <-take:
			if open {
				next.add(message)
			}
		}
	}
}

func (b *batch) add(message stream.Message) {
	events, rejects := event.ParseMessage(message.Data, message.Portfolio, event.At(time.Now()))
	b.bytes += len(message.Data)
	b.messages, b.events, b.rejects = append(b.messages, message), append(b.events, events...), append(b.rejects, rejects...)
}

// write stores a batch, and gives up only when the context ends. Meanwhile later events wait in the stream.
func (in *Ingest) write(ctx context.Context, b *batch) error {
	waits := backoff.NewExponentialBackOff()
	waits.InitialInterval, waits.MaxInterval = 50*time.Millisecond, 2*time.Second
	started, failed := time.Now(), false
	result, err := backoff.Retry(ctx, func() (postgres.Appended, error) {
		attempt, cancel := context.WithTimeout(ctx, writeTimeout)
		defer cancel()
		return in.Store.Append(attempt, b.events, b.rejects)
	}, backoff.WithBackOff(waits), backoff.WithMaxElapsedTime(0), backoff.WithNotify(func(err error, _ time.Duration) {
		if in.Metrics.Errors.Inc(); !failed {
			in.Log.Error("cannot write to Postgres; events wait in the stream", "error", err)
		}
		failed = true
		for _, message := range b.messages {
			message.InProgress()
		}
	}))
	if err != nil {
		return err
	}
	if failed {
		in.Log.Info("writing to Postgres again")
	}
	if result.Rejected > 0 {
		in.Log.Warn("rejected events; see /api/v1/rejects", "count", result.Rejected)
	}
	in.Metrics.Wrote(result, time.Since(started))
	return nil
}
