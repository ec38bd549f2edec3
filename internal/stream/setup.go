package stream

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// The oldest server has metadata on streams and consumers, and tells its own time.
	oldestMajor, oldestMinor = 2, 10

	// trimKey marks, in its metadata, a stream that may be trimmed. An operator's own stream lacks it.
	trimKey = "ruinwatch.trim"
	// duplicateWindow is the least that NATS allows. Within it, NATS acknowledges and drops a message whose Nats-Msg-Id
	// it has seen on any subject, whereas an event's id is unique only in its portfolio.
	duplicateWindow = 100 * time.Millisecond

	// Where a stream must have a size, it gets the largest that the account allows, by halves between these.
	largestStream, smallestStream = 1 << 30, 1 << 20

	sizeRequired jetstream.ErrorCode = 10113
)

// Setup says how to make the stream, and whose it is.
type Setup struct {
	Replicas int
	Owner    Owner
	// Rebind is the id of another installation, from which the stream may be taken.
	Rebind string
}

// Ensure creates the stream unless it exists, and binds it to its owner. An operator's
// own stream is left as it is, but refused if it could drop events.
func (c *Conn) Ensure(ctx context.Context, setup Setup) error {
	_, _, err := c.ensure(ctx, setup)
	return err
}

func (c *Conn) ensure(ctx context.Context, setup Setup) (jetstream.Stream, jetstream.Consumer, error) {
	if err := checkVersion(c.nats.ConnectedServerVersion()); err != nil {
		return nil, nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	stream, err := c.js.Stream(ctx, c.Namespace.Stream())
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = c.create(ctx, setup.Replicas)
	}
	if err != nil {
		return nil, nil, c.setupFailure(err)
	}
	if err := checkKeeps(stream.CachedInfo().Config); err != nil {
		return nil, nil, err
	}
	consumer, err := c.bind(ctx, stream, setup)
	return stream, consumer, err
}

// checkVersion passes the empty version of a connection that is down.
func checkVersion(version string) error {
	var major, minor int
	if n, _ := fmt.Sscanf(version, "%d.%d", &major, &minor); n == 2 && (major < oldestMajor || major == oldestMajor && minor < oldestMinor) {
		return fmt.Errorf("the NATS server is version %s, and ruinwatch needs %d.%d or later; upgrade it, or let 'monitor serve' run its own",
			version, oldestMajor, oldestMinor)
	}
	return nil
}

func (c *Conn) create(ctx context.Context, replicas int) (jetstream.Stream, error) {
	config := jetstream.StreamConfig{
		Name: c.Namespace.Stream(), Description: "ruinwatch events that are not yet in Postgres", Replicas: replicas,
		Subjects: []string{c.Namespace.subjects()},
		Storage:  jetstream.FileStorage, Retention: jetstream.LimitsPolicy, Discard: jetstream.DiscardNew,
		Metadata: map[string]string{trimKey: "true"}, Duplicates: duplicateWindow,
	}
	stream, err := c.js.CreateStream(ctx, config)
	if !refusedWith(err, sizeRequired) {
		return stream, err
	}
	for config.MaxBytes = largestStream; config.MaxBytes >= smallestStream && errors.As(err, new(*jetstream.APIError)); config.MaxBytes /= 2 {
		stream, err = c.js.CreateStream(ctx, config)
	}
	return stream, err
}

func checkKeeps(config jetstream.StreamConfig) error {
	limited := config.MaxBytes > 0 || config.MaxMsgs > 0
	if config.MaxAge > 0 || limited && config.Discard != jetstream.DiscardNew || config.MaxMsgsPerSubject > 0 && !config.DiscardNewPerSubject {
		return fmt.Errorf("the stream %s could drop events that are not yet stored; give it no max_age, and discard: new", config.Name)
	}
	if config.Storage != jetstream.FileStorage || config.Retention == jetstream.InterestPolicy {
		return fmt.Errorf("the stream %s could drop events that are not yet stored; give it storage: file, and retention: workqueue", config.Name)
	}
	return nil
}

func refusedWith(err error, code jetstream.ErrorCode) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && refusal.ErrorCode == code
}

// setupFailure is always worth another try: a cluster that is starting refuses too, as does a race with another process.
func (c *Conn) setupFailure(err error) error {
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && refusal.Code != http.StatusServiceUnavailable {
		return refusedSetup{fmt.Errorf("NATS refuses to set up the stream %s: %w", c.Namespace.Stream(), err)}
	}
	return fmt.Errorf("%w JetStream to set up the stream %s (is JetStream on?): %w", ErrUnreachable, c.Namespace.Stream(), err)
}

// refusedSetup may pass, like ErrUnreachable, but does not say that NATS is out of reach.
type refusedSetup struct{ error }

func (refusedSetup) Is(target error) bool { return target == ErrUnreachable }
