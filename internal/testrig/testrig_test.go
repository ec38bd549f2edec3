package testrig_test

import (
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

func TestEachDatabaseIsEmpty(t *testing.T) {
	for range 2 {
		conn, err := pgx.Connect(t.Context(), testrig.Postgres(t))
		require.NoError(t, err)
		_, err = conn.Exec(t.Context(), "CREATE TABLE claims (id text)")
		require.NoError(t, err)
		require.NoError(t, conn.Close(t.Context()))
	}
}

func TestEachNATSIsEmpty(t *testing.T) {
	for _, stream := range []string{"FIRST", "SECOND"} { // one server would refuse the overlapping subject
		conn, err := nats.Connect(testrig.NATS(t))
		require.NoError(t, err)
		t.Cleanup(conn.Close)
		streams, err := jetstream.New(conn)
		require.NoError(t, err)
		_, err = streams.CreateStream(t.Context(), jetstream.StreamConfig{Name: stream, Subjects: []string{"claims"}})
		require.NoError(t, err)
	}
}
