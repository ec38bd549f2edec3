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
	prefetchBytes = 8 << 20
	// prefetchMessages bounds what is fetched ahead where the server allows no request by bytes alone.
	prefetchMessages = 64
	askTimeout       = 3 * time.Second
	// rereadAttempts is how often in a row rereading may fail before events go ahead of those that are missing.
	rereadAttempts = 3
)

// Message is a message of events.
type Message struct {
	Portfolio string
	Data      []byte

	delivery jetstream.Msg // nil if it was reread
	number   uint64
	reader   *Reader
}

// Ack says that the message, and all that were given before it, are in the log. Without an answer, or if one is lost, it comes again.
func (m Message) Ack() {
	m.reader.stored.Store(max(m.reader.stored.Load(), m.number))
	m.answer(jetstream.Msg.Ack)
}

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
	Conn  *Conn
	Setup Setup
	Log   *slog.Logger

	// As Join found them.
	consumer   jetstream.Consumer
	at         position
	reconnects uint64

	stored   atomic.Uint64 // the number of the last message acknowledged since Join
	failures int
	rereadAt atomic.Int64 // in Unix nanoseconds
}

// Open makes the stream if it is gone, and gives a number that tells it from another server's.
func (r *Reader) Open(ctx context.Context) (identity uint32, err error) {
	stream, _, err := r.Conn.ensure(ctx, r.Setup)
	if err != nil {
		return 0, err
	}
	return crc32.ChecksumIEEE(fmt.Append(nil, stream.CachedInfo().Created.UnixNano())), nil
}

// Join comes before each Read, and finds where the consumer stands. One that is past the stream's end is made again.
func (r *Reader) Join(ctx context.Context) error {
	if err := r.locate(ctx); err != nil || !r.at.pastEnd() {
		return err
	}
	r.Log.Warn("the stream is behind its consumer, as after a restore, so all that it holds is read again")
	deleting, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	if err := r.at.stream.DeleteConsumer(deleting, consumerName); err != nil {
		return fmt.Errorf("the stream is behind its consumer %s, which must be deleted; do that, or permit it: %w", consumerName, err)
	}
	return r.locate(ctx)
}

func (r *Reader) locate(ctx context.Context) (err error) {
	r.stored.Store(0)
	r.reconnects = r.Conn.nats.Stats().Reconnects
	if _, r.consumer, err = r.Conn.ensure(ctx, r.Setup); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	r.at, err = r.Conn.position(ctx)
	return err
}

// Settled reports whether the consumer has had time to repeat all that was reread.
// Until then the next reader would have to reread that, and everything since.
func (r *Reader) Settled() bool {
	return time.Since(time.Unix(0, r.rereadAt.Load())) > ackWait+2*time.Second
}

// Read sends messages until it fails, or until the context has ended and it has sent those that it fetched ahead.
func (r *Reader) Read(ctx context.Context, messages chan<- Message) error {
	info := r.at.stream.CachedInfo()
	first, last := r.at.consumer.AckFloor.Stream+1, r.at.consumer.Delivered.Stream
	if r.at.trimmed() || info.Config.Retention == jetstream.WorkQueuePolicy {
		first = info.State.FirstSeq // What such a stream still holds is not known to be stored, whatever the consumer says.
	}
	if info.State.Msgs > 0 {
		if err := r.reread(ctx, max(first, 1), last, messages); err != nil {
			return err
		}
	}
	var ahead jetstream.PullMessagesOpt = jetstream.PullMaxBytes(max(prefetchBytes, 2*r.Conn.MaxMessageBytes()))
	if limit := r.at.consumer.Config.MaxRequestBatch; limit > 0 {
		ahead = jetstream.PullMaxMessages(min(limit, prefetchMessages))
	}
	iterator, err := r.consumer.Messages(ahead, jetstream.PullExpiry(5*time.Second), jetstream.PullHeartbeat(time.Second))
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
		messages <- r.message(delivery.Subject(), delivery.Data(), about.Sequence.Stream, delivery)
	}
}

func (r *Reader) message(subject string, data []byte, number uint64, delivery jetstream.Msg) Message {
	return Message{strings.TrimPrefix(subject, r.Conn.Namespace.Prefix()), data, delivery, number, r}
}

// reread sends the messages with numbers in a range, but for those that have left the stream.
func (r *Reader) reread(ctx context.Context, first, last uint64, messages chan<- Message) error {
	for first <= last {
		stored, err := r.Conn.messageFrom(ctx, r.at.stream, first)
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
		messages <- r.message(stored.Subject, stored.Data, stored.Sequence, nil)
		if stored.Sequence > r.at.consumer.AckFloor.Stream {
			r.rereadAt.Store(time.Now().UnixNano())
		}
		first = stored.Sequence + 1
	}
	return nil
}

// messageFrom gives the first message with at least a number, or nil.
func (c *Conn) messageFrom(ctx context.Context, stream jetstream.Stream, number uint64) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	stored, err := stream.GetMsg(ctx, number, jetstream.WithGetMsgSubject(c.Namespace.subjects()))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	return stored, err
}
