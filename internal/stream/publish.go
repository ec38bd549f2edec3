package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

const (
	// packBytes is the size at which a message is sent. The server syncs its disk once a message, so events go in packs.
	packBytes      = 128 << 10
	maxHeldBytes   = 4 << 20 // over all portfolios' unsent packs
	maxInFlight    = 16
	publishTimeout = 10 * time.Second
)

// Publisher packs events into messages and counts those that the stream has acknowledged. It is for one goroutine.
type Publisher struct {
	// Acknowledged counts the events that the stream has made durable.
	Acknowledged int

	conn     *Conn
	packs    map[string]*pack
	held     int
	inFlight []sent
	line     []byte
}

type pack struct {
	lines  []byte
	events int
}

type sent struct {
	ack    jetstream.PubAckFuture
	events int
}

// Publisher starts a run of events, which Flush ends.
func (c *Conn) Publisher() *Publisher { return &Publisher{conn: c, packs: map[string]*pack{}} }

// Publish sends an event, now or with later ones.
func (p *Publisher) Publish(ctx context.Context, e *event.Event) error {
	p.line = e.AppendJSON(p.line[:0])
	return p.PublishLine(ctx, e.Portfolio, p.line)
}

// PublishLine sends a line of JSON, unchecked, to a portfolio whose name is valid.
func (p *Publisher) PublishLine(ctx context.Context, portfolio string, line []byte) error {
	if held := p.packs[portfolio]; held != nil && len(held.lines)+len(line) >= min(packBytes, p.conn.MaxMessageBytes()) {
		if err := p.send(ctx, portfolio); err != nil {
			return err
		}
	}
	held := p.packs[portfolio]
	if held == nil {
		held = &pack{}
		p.packs[portfolio] = held
	}
	held.lines = append(append(held.lines, line...), '\n')
	held.events++
	if p.held += len(line) + 1; p.held > maxHeldBytes {
		return p.sendAll(ctx)
	}
	return nil
}

// Flush sends what is held and waits until the stream has acknowledged everything.
func (p *Publisher) Flush(ctx context.Context) error {
	if err := p.sendAll(ctx); err != nil {
		return err
	}
	return p.await(ctx, 0)
}

func (p *Publisher) sendAll(ctx context.Context) error {
	for portfolio := range p.packs {
		if err := p.send(ctx, portfolio); err != nil {
			return err
		}
	}
	return nil
}

func (p *Publisher) send(ctx context.Context, portfolio string) error {
	if err := p.await(ctx, maxInFlight-1); err != nil {
		return err
	}
	held := p.packs[portfolio]
	delete(p.packs, portfolio)
	p.held -= len(held.lines)
	// The retries wait for a service that is just starting, or a cluster that is choosing a leader.
	ack, err := p.conn.js.PublishAsync(p.conn.Namespace.Prefix()+portfolio, held.lines,
		jetstream.WithRetryAttempts(12), jetstream.WithRetryWait(250*time.Millisecond))
	if err != nil {
		return explain(err)
	}
	p.inFlight = append(p.inFlight, sent{ack, held.events})
	return nil
}

// await waits until at most the given number of messages are unacknowledged.
func (p *Publisher) await(ctx context.Context, most int) error {
	for len(p.inFlight) > most {
		oldest := p.inFlight[0]
		p.inFlight = p.inFlight[1:]
		select {
		case <-oldest.ack.Ok():
			p.Acknowledged += oldest.events
		case err := <-oldest.ack.Err():
			return explain(err)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// noRoom are the server's codes for a store that failed or is at its limit, an account at its limit, and a server at its own.
var noRoom = []jetstream.ErrorCode{10077, 10002, 10023}

func explain(err error) error {
	if errors.Is(err, jetstream.ErrNoStreamResponse) {
		return errors.New("no stream takes ruinwatch events on this NATS server; start 'monitor serve' or 'ingest serve' on it first, " +
			"with the same --namespace, " +
			"or, if one is running, see whether the disk of NATS is full")
	}
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && slices.Contains(noRoom, refusal.ErrorCode) {
		return fmt.Errorf("the stream or its disk is full (%s); it keeps what it has, and takes more once ingest has caught up or there is space",
			refusal.Description)
	}
	if errors.Is(err, jetstream.ErrAsyncPublishTimeout) { // A server whose write has failed does not answer.
		return fmt.Errorf("the stream did not acknowledge within %s; see whether NATS is running, and whether its disk is full", publishTimeout)
	}
	return fmt.Errorf("the stream did not acknowledge: %w", err)
}
