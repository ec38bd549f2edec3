// Package ingest moves events from the stream into the log. It acknowledges a message only after
// its events are committed, so a crash causes repeats, which change nothing, and never a loss.
package ingest

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

const (
	// batchEvents is the size at which a batch takes no more messages. It never waits to fill: it
	// holds what arrived while the last one was being written.
	batchEvents = 10_000
	// batchEvery keeps a trickle of events from costing a transaction each. The first after a pause does not wait.
	batchEvery    = 50 * time.Millisecond
	prefetchBytes = 8 << 20
	trimEvery     = time.Second
	writeTimeout  = time.Minute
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
	messages []jetstream.Msg
	events   []event.Event
	rejects  []event.Reject
}

// Run works until the context ends, through any outage of NATS or Postgres.
func (in *Ingest) Run(ctx context.Context) {
	messages, batches := make(chan jetstream.Msg, 16), make(chan *batch)
	go func() {
		defer close(messages)
		for ctx.Err() == nil {
			if err := in.pull(ctx, messages); ctx.Err() == nil {
				in.Log.Warn("cannot read the stream, and will keep trying", "error", err)
				time.Sleep(time.Second)
			}
		}
	}()
	go gather(messages, batches)
	go in.trim(ctx)
	for b := range batches {
		next := time.Now().Add(batchEvery)
		answer := jetstream.Msg.Ack
		if ctx.Err() != nil || in.write(ctx, b) != nil {
			answer = jetstream.Msg.Nak // We are stopping: another process need not wait for the time-out.
		}
		for _, message := range b.messages {
			_ = answer(message) // Without an answer the message comes again.
		}
		time.Sleep(time.Until(next))
	}
}

// trim keeps the stream down to what is still waiting. An outage is for pull to report.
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

func (in *Ingest) pull(ctx context.Context, messages chan<- jetstream.Msg) error {
	setUp, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if err := in.Stream.Ensure(setUp, in.Replicas); err != nil {
		return err
	}
	consumer, err := in.Stream.Consumer(setUp)
	if err != nil {
		return err
	}
	iterator, err := consumer.Messages(jetstream.PullMaxBytes(max(prefetchBytes, 2*in.Stream.MaxMessageBytes())),
		jetstream.PullExpiry(5*time.Second), jetstream.PullHeartbeat(time.Second))
	if err != nil {
		return err
	}
	defer iterator.Stop()
	defer context.AfterFunc(ctx, iterator.Drain)()
	for {
		message, err := iterator.Next()
		if errors.Is(err, jetstream.ErrConsumerLeadershipChanged) {
			continue
		} else if err != nil {
			return err
		}
		messages <- message
	}
}

// gather parses messages into the next batch while the last one is being written.
func gather(messages <-chan jetstream.Msg, batches chan<- *batch) {
	defer close(batches)
	next := &batch{}
	for open := true; open || len(next.messages) > 0; {
		take, give := messages, batches
		if !open || len(next.events)+len(next.rejects) >= batchEvents {
			take = nil
		}
		if len(next.messages) == 0 || take != nil && len(messages) > 0 {
			give = nil
		}
		var message jetstream.Msg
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

func (b *batch) add(message jetstream.Msg) {
	portfolio := strings.TrimPrefix(message.Subject(), stream.SubjectPrefix)
	events, rejects := event.ParseMessage(message.Data(), portfolio, event.At(time.Now()))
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
			_ = message.InProgress()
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
