package local

import (
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func startNATS(t *testing.T, options NATSOptions) (*NATS, jetstream.JetStream) {
	t.Helper()
	broker, err := StartNATS(options)
	require.NoError(t, err)
	t.Cleanup(broker.Stop)
	conn, err := nats.Connect(broker.URL(), nats.NoReconnect())
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	streams, err := jetstream.New(conn)
	require.NoError(t, err)
	return broker, streams
}

func TestNATSKeepsMessagesOverARestart(t *testing.T) {
	options := NATSOptions{StoreDir: t.TempDir(), Listen: ":0"}
	broker, streams := startNATS(t, options)
	assert.Contains(t, broker.server.Addr().String(), "127.0.0.1:")
	assert.True(t, broker.server.JetStreamConfig().SyncAlways)
	_, err := streams.CreateStream(t.Context(), jetstream.StreamConfig{Name: "claims"})
	require.NoError(t, err)
	_, err = streams.Publish(t.Context(), "claims", []byte("c-1041"))
	require.NoError(t, err)
	broker.Stop()

	_, streams = startNATS(t, options)
	stream, err := streams.Stream(t.Context(), "claims")
	require.NoError(t, err)
	message, err := stream.GetMsg(t.Context(), 1)
	require.NoError(t, err)
	assert.Equal(t, "c-1041", string(message.Data))
}

func TestNATSRefusals(t *testing.T) {
	taken, free := t.TempDir(), t.TempDir()
	broker, _ := startNATS(t, NATSOptions{StoreDir: taken})
	for complaint, options := range map[string]NATSOptions{
		"pass another --nats-listen":  {StoreDir: free, Listen: strings.TrimPrefix(broker.URL(), "nats://")},
		"in use by another ruinwatch": {StoreDir: taken},
		`"4222"; write HOST:PORT`:     {StoreDir: free, Listen: "4222"},
		`":70000"; write HOST:PORT`:   {StoreDir: free, Listen: ":70000"},
		"needs a folder":              {},
	} {
		_, err := StartNATS(options)
		assert.ErrorContains(t, err, complaint)
	}
	startNATS(t, NATSOptions{StoreDir: free}) // a refusal frees the folder
}
