package stream

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// position is where the consumer stands in the stream.
type position struct {
	stream   jetstream.Stream
	consumer *jetstream.ConsumerInfo
}

// position asks for the consumer first, so that in a sound stream it is never past the end. With no consumer, nothing has been read.
func (c *Conn) position(ctx context.Context) (position, error) {
	if err := c.Ping(ctx); err != nil {
		return position{}, err
	}
	at := position{consumer: &jetstream.ConsumerInfo{}}
	consumer, err := c.js.Consumer(ctx, c.Namespace.Stream(), consumerName)
	if err == nil {
		at.consumer = consumer.CachedInfo()
	} else if !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return at, err
	}
	at.stream, err = c.js.Stream(ctx, c.Namespace.Stream())
	return at, err
}

// pastEnd reports a stream that was restored to a point behind its consumer, which would pass over the next messages.
func (p position) pastEnd() bool {
	return max(p.consumer.Delivered.Stream, p.consumer.AckFloor.Stream) > p.stream.CachedInfo().State.LastSeq
}

func (p position) trimmed() bool { return p.stream.CachedInfo().Config.Metadata[trimKey] == "true" }

// Backlog counts the messages that are not yet in the log.
func (c *Conn) Backlog(ctx context.Context) (uint64, error) {
	consumer, err := c.js.Consumer(ctx, c.Namespace.Stream(), consumerName)
	if err != nil {
		return 0, err
	}
	info := consumer.CachedInfo()
	return info.NumPending + uint64(info.NumAckPending), nil
}

// OldestWait is how long the first message that is not yet in the log has waited, or 0.
func (c *Conn) OldestWait(ctx context.Context) (time.Duration, error) {
	_, wait, err := c.Oldest(ctx)
	return wait, err
}

// Oldest gives the number of the first message that is not yet in the log and how long it has waited, or zeros.
func (c *Conn) Oldest(ctx context.Context) (uint64, time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	at, err := c.position(ctx)
	if err != nil || at.stream.CachedInfo().State.Msgs == 0 {
		return 0, 0, err
	}
	first := at.consumer.AckFloor.Stream + 1
	if at.pastEnd() {
		first = 1
	}
	oldest, err := c.messageFrom(ctx, at.stream, first)
	if err != nil || oldest == nil {
		return 0, 0, err
	}
	return oldest.Sequence, max(at.stream.CachedInfo().TimeStamp.Sub(oldest.Time), 0), nil // Both are on the server's clock.
}
