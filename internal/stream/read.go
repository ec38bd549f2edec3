package stream

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"log/slog"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	consumerName = "ledger"
	// ackWait is how long a message stays with an ingest process that has gone quiet.
	ackWait       = 10 * time.Second
	prefetchBytes = 8 << 20
	askTimeout    = 3 * time.Second
	// rereadAttempts is how often in a row rereading may fail before events go ahead of those that are missing.
	rereadAttempts = 3
)

// Message is a message of events.
type Message struct {
	Portfolio string
	Data      []byte

	delivery jetstream.Msg // nil if it was reread
}

// Ack says that the message is in the log. Without an answer, or if one is lost, the message comes again.
func (m Message) Ack() { m.answer(jetstream.Msg.Ack) }

// Nak gives the message back.
func (m Message) Nak() { m.answer(jetstream.Msg.Nak) }

// InProgress asks for more time.
func (m Message) InProgress() { m.answer(jetstream.Msg.InProgress) }

func (m Message) answer(how func(jetstream.Msg) error) {
	if m.delivery != nil {
		_ = how(m.delivery)
	}
}

// Reader gives no message before all the earlier ones that are not yet acknowledged, lest a claim overtake the capital that pays it.
// The consumer alone would not: what went to a dead process or was lost on the way comes again only after ackWait.
// So the reader rereads such messages from the stream by their numbers, and acknowledges them when the consumer repeats them.
type Reader struct {
	Conn *Conn
	Log  *slog.Logger

	stream   jetstream.Stream
	failures int
	rereadAt atomic.Int64 // in Unix nanoseconds
}

// Open comes before each Read. It makes the stream if it is gone, and gives a number that tells it from another server's.
func (r *Reader) Open(ctx context.Context, replicas int) (identity uint32, err error) {
	if r.stream, err = r.Conn.ensure(ctx, replicas); err != nil {
		return 0, err
	}
	return crc32.ChecksumIEEE(fmt.Append(nil, r.stream.CachedInfo().Created.UnixNano())), nil
}

// Settled reports whether the consumer has had time to repeat all that was reread.
// Until then the next reader would have to reread that, and everything since.
func (r *Reader) Settled() bool {
	return time.Since(time.Unix(0, r.rereadAt.Load())) > ackWait+2*time.Second
}

// Read sends messages until it fails, or until the context has ended and it has sent those that it fetched ahead.
func (r *Reader) Read(ctx context.Context, messages chan<- Message) error {
	consumer, info, err := r.join(ctx)
	if err != nil {
		return err
	}
	last := info.Delivered.Stream
	if info.NumAckPending > 0 {
		if err := r.reread(ctx, info.AckFloor.Stream+1, last, messages); err != nil {
			return err
		}
	}
	iterator, err := consumer.Messages(jetstream.PullMaxBytes(max(prefetchBytes, 2*r.Conn.MaxMessageBytes())),
		jetstream.PullExpiry(5*time.Second), jetstream.PullHeartbeat(time.Second))
	if err != nil {
		return err
	}
	defer iterator.Stop()
	defer context.AfterFunc(ctx, iterator.Drain)()
	for {
		delivery, err := iterator.Next()
		if errors.Is(err, jetstream.ErrConsumerLeadershipChanged) {
			continue
		} else if err != nil {
			return err
		}
		about, err := delivery.Metadata()
		if err == nil {
			err = r.reread(ctx, last+1, about.Sequence.Stream-1, messages)
		}
		if err != nil {
			return err
		}
		last = max(last, about.Sequence.Stream)
		messages <- Message{strings.TrimPrefix(delivery.Subject(), SubjectPrefix), delivery.Data(), delivery}
	}
}

// join gives the consumer that all ingest processes share, and where it stands.
func (r *Reader) join(ctx context.Context) (jetstream.Consumer, *jetstream.ConsumerInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	consumer, err := r.stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackWait, MaxDeliver: -1, MaxAckPending: 20_000,
	})
	if err != nil {
		return nil, nil, err
	}
	info, err := consumer.Info(ctx)
	return consumer, info, err
}

// reread sends the messages with numbers in a range, but for those that have left the stream.
func (r *Reader) reread(ctx context.Context, first, last uint64, messages chan<- Message) error {
	for first <= last {
		stored, err := messageFrom(ctx, r.stream, first)
		if err != nil {
			if r.failures++; r.failures < rereadAttempts || ctx.Err() != nil {
				return fmt.Errorf("rereading message %d: %w", first, err)
			}
			r.Log.Warn("cannot reread messages that are not yet stored, so later ones go ahead; check the permissions in NATS", "error", err)
			return nil
		}
		if r.failures = 0; stored == nil || stored.Sequence > last {
			break
		}
		messages <- Message{Portfolio: strings.TrimPrefix(stored.Subject, SubjectPrefix), Data: stored.Data}
		r.rereadAt.Store(time.Now().UnixNano())
		first = stored.Sequence + 1
	}
	return nil
}

// messageFrom gives the first message with at least a number, or nil.
func messageFrom(ctx context.Context, stream jetstream.Stream, number uint64) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	stored, err := stream.GetMsg(ctx, number, jetstream.WithGetMsgSubject(SubjectPrefix+">"))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	return stored, err
}
