package receiver

import (
	"context"
	"encoding/json"

	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/stream"
)

// subject publishes each notice on the NATS that carries the events.
type subject struct {
	bus  *stream.Conn
	name string
}

func (s subject) Send(ctx context.Context, n *notice.Notice) error {
	body, err := json.Marshal(n)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return s.bus.Announce(ctx, s.name, n.Key, body)
}
