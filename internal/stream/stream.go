// Package stream is the JetStream buffer in front of the log: it connects,
// sets the stream up, publishes events and hands out messages.
package stream

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ruinwatch/ruinwatch/internal/access"
)

const (
	// Name is the stream's name.
	Name = "RUINWATCH"
	// SubjectPrefix comes before the portfolio in the subject of an event.
	SubjectPrefix = "ruinwatch.events."

	// trimKey marks, in its metadata, a stream that Trim may empty. An operator's own stream lacks it.
	trimKey = "ruinwatch.trim"
	// duplicateWindow is the least that NATS allows. Within it, NATS acknowledges and drops a message whose Nats-Msg-Id
	// it has seen on any subject, whereas an event's id is unique only in its portfolio.
	duplicateWindow = 100 * time.Millisecond
)

// ErrUnreachable says that NATS did not answer, which may pass.
var ErrUnreachable = errors.New("cannot reach NATS")

// Conn is a connection to NATS, which reconnects for as long as it is open.
type Conn struct {
	nats *nats.Conn
	js   jetstream.JetStream
}

// Connect takes one URL, or several with commas between. The options come after its own.
func Connect(urls string, log *slog.Logger, options ...nats.Option) (*Conn, error) {
	if err := access.CheckNATSURLs(urls); err != nil {
		return nil, err
	}
	conn, err := nats.Connect(urls, append([]nats.Option{nats.Name("ruinwatch"), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(500 * time.Millisecond), nats.PingInterval(5 * time.Second),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn("lost the connection to NATS", "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info("connected to NATS again") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "error", err) })}, options...)...)
	switch {
	case errors.As(err, new(*url.Error)): // That error quotes the URL, password and all.
		return nil, errors.New("the NATS URL cannot be read; write it as nats://HOST:4222")
	case errors.Is(err, nats.ErrAuthorization):
		return nil, fmt.Errorf("NATS at %s refused the credentials; check those in the URL, --nats-user and --nats-password, or --nats-creds", withoutCredentials(urls))
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return nil, fmt.Errorf("NATS at %s is not trusted: %w; check the host's name and --nats-ca", withoutCredentials(urls), err)
	case err != nil:
		return nil, fmt.Errorf("%w at %s: %w", ErrUnreachable, withoutCredentials(urls), err)
	}
	js, err := jetstream.New(conn, jetstream.WithPublishAsyncTimeout(publishTimeout))
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &Conn{conn, js}, nil
}

func withoutCredentials(urls string) string { return urls[strings.LastIndex(urls, "@")+1:] }

// Close sends what is buffered, if it can at once, and disconnects.
func (c *Conn) Close() {
	if c.nats.IsConnected() {
		_ = c.nats.FlushTimeout(time.Second) // Acknowledgements that miss this only cause repeats.
	}
	c.nats.Close()
}

// Ping reports whether the connection is up.
func (c *Conn) Ping(context.Context) error {
	if !c.nats.IsConnected() {
		return errors.New("not connected")
	}
	return nil
}

// Ensure creates the stream, with the given number of replicas, unless it exists. An
// operator's own stream is left as it is, but refused if it could drop events.
func (c *Conn) Ensure(ctx context.Context, replicas int) error {
	_, err := c.ensure(ctx, replicas)
	return err
}

func (c *Conn) ensure(ctx context.Context, replicas int) (jetstream.Stream, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	stream, err := c.js.Stream(ctx, Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = c.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: Name, Description: "ruinwatch events that are not yet in Postgres", Replicas: replicas,
			// The wildcard also takes subjects with a bad name, so that they are rejected rather than unheard.
			Subjects: []string{SubjectPrefix + ">"},
			Storage:  jetstream.FileStorage, Retention: jetstream.LimitsPolicy, Discard: jetstream.DiscardNew,
			Metadata: map[string]string{trimKey: "true"}, Duplicates: duplicateWindow,
		})
	}
	if err != nil {
		return nil, fmt.Errorf("%w JetStream to set up the stream %s (is JetStream on?): %w", ErrUnreachable, Name, err)
	}
	config := stream.CachedInfo().Config
	limited := config.MaxBytes > 0 || config.MaxMsgs > 0
	if config.MaxAge > 0 || limited && config.Discard != jetstream.DiscardNew || config.MaxMsgsPerSubject > 0 && !config.DiscardNewPerSubject {
		return nil, fmt.Errorf("the stream %s could drop events that are not yet stored; give it no max_age, and discard: new", Name)
	}
	if config.Storage != jetstream.FileStorage || config.Retention == jetstream.InterestPolicy {
		return nil, fmt.Errorf("the stream %s could drop events that are not yet stored; give it storage: file, and retention: workqueue", Name)
	}
	return stream, nil
}

// Trim removes the messages that the log already holds. A work queue would do that by itself, but
// with a sync of the disk for each message, which more than halves the messages that NATS can take.
func (c *Conn) Trim(ctx context.Context) error {
	stream, err := c.js.Stream(ctx, Name)
	if err != nil {
		return err
	}
	info := stream.CachedInfo()
	if info.State.Msgs == 0 || info.Config.Metadata[trimKey] != "true" {
		return nil
	}
	consumer, err := stream.Consumer(ctx, consumerName)
	if err != nil {
		return err
	}
	// Every message up to the floor has been acknowledged, and so committed.
	if floor := min(consumer.CachedInfo().AckFloor.Stream, info.State.LastSeq); floor >= info.State.FirstSeq && floor > 0 {
		return stream.Purge(ctx, jetstream.WithPurgeSequence(floor+1))
	}
	return nil
}

// Backlog counts the messages that are not yet in the log.
func (c *Conn) Backlog(ctx context.Context) (uint64, error) {
	consumer, err := c.js.Consumer(ctx, Name, consumerName)
	if err != nil {
		return 0, err
	}
	info := consumer.CachedInfo()
	return info.NumPending + uint64(info.NumAckPending), nil
}

// OldestWait is how long the first message that is not yet in the log has waited, or 0.
func (c *Conn) OldestWait(ctx context.Context) (time.Duration, error) {
	if err := c.Ping(ctx); err != nil {
		return 0, err
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	stream, err := c.js.Stream(ctx, Name)
	if err != nil {
		return 0, err
	}
	info, first := stream.CachedInfo(), uint64(1)
	if info.State.Msgs == 0 {
		return 0, nil
	}
	if consumer, err := stream.Consumer(ctx, consumerName); err == nil {
		first += consumer.CachedInfo().AckFloor.Stream
	} else if !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return 0, err
	}
	oldest, err := messageFrom(ctx, stream, first)
	if err != nil || oldest == nil {
		return 0, err
	}
	return max(info.TimeStamp.Sub(oldest.Time), 0), nil // Both are on the server's clock.
}

// MaxMessageBytes is the server's limit on one message.
func (c *Conn) MaxMessageBytes() int { return int(c.nats.MaxPayload()) }
