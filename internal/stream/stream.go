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

// The stream's name, and what comes before the portfolio in the subject of an event, in the default namespace.
const (
	Name          = "RUINWATCH"
	SubjectPrefix = "ruinwatch.events."
)

// ErrUnreachable says that NATS did not answer, which may pass.
var ErrUnreachable = errors.New("cannot reach NATS")

// Conn is a connection to NATS, which reconnects for as long as it is open.
type Conn struct {
	// Namespace may be set before the first use.
	Namespace Namespace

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
	return &Conn{nats: conn, js: js}, nil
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

// MaxMessageBytes is the server's limit on one message.
func (c *Conn) MaxMessageBytes() int { return int(c.nats.MaxPayload()) }
