package stream

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Announce publishes one message on a subject of the user's. If a stream takes that subject, it waits until
// the stream has stored the message. Otherwise it waits until the server has it. The context needs a deadline.
func (c *Conn) Announce(ctx context.Context, subject, id string, body []byte) error {
	if err := c.Ping(ctx); err != nil {
		return err
	}
	message := &nats.Msg{Subject: subject, Data: body, Header: nats.Header{jetstream.MsgIDHeader: {id}}}
	if _, err := c.js.StreamNameBySubject(ctx, subject); err == nil {
		_, err = c.js.PublishMsg(ctx, message)
		return err
	} else if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	earlier := c.nats.LastError()
	if err := c.nats.PublishMsg(message); err != nil {
		return err
	}
	if err := c.nats.FlushWithContext(ctx); err != nil {
		return err
	}
	// The server reports a forbidden subject only as an error of the whole connection.
	if latest := c.nats.LastError(); errors.Is(latest, nats.ErrPermissionViolation) && !errors.Is(latest, earlier) {
		return latest
	}
	return nil
}
