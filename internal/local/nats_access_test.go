package local

import (
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig/certs"
)

// A web page chooses a request's body, and can send it to any port with these methods.
func TestNATSDoesNotActOnAnHTTPRequest(t *testing.T) {
	broker, streams := startNATS(t, NATSOptions{StoreDir: t.TempDir()})
	stream, err := streams.CreateStream(t.Context(), jetstream.StreamConfig{Name: "claims"})
	require.NoError(t, err)
	stored := func(text string) uint64 {
		conn, err := net.Dial("tcp", broker.server.Addr().String())
		require.NoError(t, err)
		defer func() { _ = conn.Close() }()
		require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
		_, err = io.WriteString(conn, text)
		require.NoError(t, err)
		_, err = io.ReadAll(conn)
		require.NotErrorIs(t, err, os.ErrDeadlineExceeded, "the server should hang up")
		ack, err := streams.Publish(t.Context(), stream.CachedInfo().Config.Name, nil) // It queues behind anything that was taken.
		require.NoError(t, err)
		return ack.Sequence
	}
	const body = "CONNECT {}\r\nPUB claims 1\r\nx\r\nnonsense\r\n"
	require.EqualValues(t, 2, stored(body), "alone, the body does publish")
	for i, method := range []string{"POST", "GET", "HEAD", "OPTIONS"} {
		request := fmt.Sprintf("%s / HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", method, len(body), body)
		assert.EqualValues(t, 3+i, stored(request), method)
	}
}

func TestNATSCanRequireAPasswordAndTLS(t *testing.T) {
	pair := certs.New(t)
	broker, err := StartNATS(NATSOptions{StoreDir: t.TempDir(), User: "ruinwatch", Password: "right", TLS: pair.TLS})
	require.NoError(t, err)
	t.Cleanup(broker.Stop)
	connect := func(url string, options ...nats.Option) error {
		conn, err := nats.Connect(url, options...)
		conn.Close()
		return err
	}
	plain, right := strings.Replace(broker.URL(), "tls:", "nats:", 1), nats.UserInfo("ruinwatch", "right")
	assert.NoError(t, connect(broker.URL(), right, nats.RootCAs(pair.Cert)))
	assert.NoError(t, connect(plain, right, nats.InProcessServer(broker)))
	assert.ErrorContains(t, connect(plain, right), "certificate")
	assert.ErrorIs(t, connect(broker.URL(), nats.RootCAs(pair.Cert)), nats.ErrAuthorization)
}
