package ingest

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/stream"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestMain(m *testing.M) { testrig.Main(m) }

const patience = time.Minute

var quiet = slog.New(slog.DiscardHandler)

// rig is a stream and a database, with a producer and a reader of the log.
type rig struct {
	t              *testing.T
	nats, postgres string
	js             jetstream.JetStream
	db             *pgx.Conn
	setup          stream.Setup
	namespace      stream.Namespace
	ingest         *Ingest // the last one started
	stop           func()
}

func newRig(t *testing.T, postgresURL string) *rig {
	t.Helper()
	r := bareRig(t, testrig.NATS(t), postgresURL)
	require.NoError(t, r.ensure())
	return r
}

// bareRig has no stream yet.
func bareRig(t *testing.T, natsURL, postgresURL string) *rig {
	t.Helper()
	r := &rig{t: t, nats: natsURL, postgres: postgresURL}
	store, err := postgres.Open(t.Context(), r.postgres, 1)
	require.NoError(t, err)
	defer store.Close()
	r.setup.Owner.ID, r.setup.Owner.Database, err = store.Installation(t.Context())
	require.NoError(t, err)
	producer, err := nats.Connect(r.nats)
	require.NoError(t, err)
	t.Cleanup(producer.Close)
	r.js, err = jetstream.New(producer)
	require.NoError(t, err)
	r.db, err = pgx.Connect(t.Context(), r.postgres)
	require.NoError(t, err)
	t.Cleanup(func() { _ = r.db.Close(context.Background()) })
	return r
}

func (r *rig) connect() *stream.Conn {
	conn, err := stream.Connect(r.nats, quiet)
	require.NoError(r.t, err)
	r.t.Cleanup(conn.Close)
	conn.Namespace = r.namespace
	return conn
}

func (r *rig) ensure() error { return r.connect().Ensure(r.t.Context(), r.setup) }

// start runs an ingest with connections of its own, and gives its count of events with a result.
func (r *rig) start() (count func(result string) int) {
	store, err := postgres.Open(r.t.Context(), r.postgres, 2)
	require.NoError(r.t, err)
	conn, registry, done := r.connect(), prometheus.NewRegistry(), make(chan struct{})
	in := &Ingest{Stream: conn, Setup: r.setup, Store: store, Log: quiet, Metrics: metrics.NewIngest(registry, conn.Backlog)}
	ctx, cancel := context.WithCancel(r.t.Context())
	go func() {
		defer close(done)
		defer store.Close()
		in.Run(ctx)
	}()
	r.ingest, r.stop = in, func() {
		cancel()
		<-done
	}
	r.t.Cleanup(r.stop)
	return func(result string) (total int) {
		families, _ := registry.Gather()
		for _, family := range families {
			for _, series := range family.GetMetric() {
				if family.GetName() == "ruinwatch_ingest_events_total" && series.GetLabel()[0].GetValue() == result {
					total += int(series.GetCounter().GetValue())
				}
			}
		}
		return total
	}
}

// publish sends an event whose amount is its place in the feed.
func (r *rig) publish(portfolio, id string, place int, options ...jetstream.PublishOpt) {
	_, err := r.js.Publish(r.t.Context(), r.namespace.Prefix()+portfolio,
		fmt.Appendf(nil, `{"id":%q,"type":"capital","time":"2020-01-01","amount":%d}`, id, place), options...)
	require.NoError(r.t, err)
}

func (r *rig) ask(sql string) (answer int) {
	assert.NoError(r.t, r.db.QueryRow(r.t.Context(), sql).Scan(&answer))
	return answer
}

// holdsInOrder waits for a number of events, and checks that no version of the log held one without those before it.
func (r *rig) holdsInOrder(events int) {
	r.t.Helper()
	require.Eventually(r.t, func() bool { return r.ask(`SELECT count(*) FROM events`) == events }, patience, 20*time.Millisecond)
	assert.Zero(r.t, r.ask(`
		SELECT count(*) FROM (SELECT version < lag(version) OVER (PARTITION BY portfolio ORDER BY amount) AS early FROM events) e WHERE early`))
}

// steal takes messages from the consumer and never answers, as does a process that dies.
func (r *rig) steal(messages int) {
	consumer, err := r.js.Consumer(r.t.Context(), stream.Name, "ledger")
	if err != nil {
		consumer, err = r.js.CreateConsumer(r.t.Context(), stream.Name, jetstream.ConsumerConfig{Durable: "ledger", AckWait: 10 * time.Second})
	}
	require.NoError(r.t, err)
	for range messages {
		_, err := consumer.Next(jetstream.FetchMaxWait(patience))
		assert.NoError(r.t, err)
	}
}

func TestTwoProcessesShareAFeedAndKeepItsOrder(t *testing.T) {
	t.Parallel()
	r := newRig(t, testrig.Postgres(t))
	first, second, sent := r.start(), r.start(), 0
	for deadline := time.Now().Add(patience); first("accepted") < 20 || second("accepted") < 20; time.Sleep(5 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "one process never had a turn")
		sent++
		r.publish("fire", fmt.Sprint(sent), sent)
	}
	r.holdsInOrder(sent)
	assert.Less(t, first("repeated")+second("repeated"), sent/4, "they did the same work")
}

func TestWhatADeadProcessHeldComesFirst(t *testing.T) {
	t.Parallel()
	r := newRig(t, testrig.Postgres(t))
	r.publish("fire", "a", 1)
	r.publish("fire", "twice", 2)
	r.steal(2)
	r.publish("fire", "twice", 3)
	r.publish("fire", "b", 4)
	r.start()
	r.holdsInOrder(3)
	assert.Equal(t, 2, r.ask(`SELECT amount::integer FROM events WHERE id = 'twice'`), "the first stands")
	require.Eventually(t, func() bool {
		wait, err := r.connect().OldestWait(t.Context())
		return err == nil && wait == 0
	}, patience, time.Second, "what was reread is acknowledged in the end")
}

func TestMessagesThatGoAstrayAreNotOvertaken(t *testing.T) {
	t.Parallel()
	r := newRig(t, testrig.Postgres(t))
	r.start()
	r.publish("fire", "0", 0)
	r.holdsInOrder(1)
	stolen, sent := make(chan struct{}), 1
	go func() {
		defer close(stolen)
		r.steal(5)
	}()
	for stealing := true; stealing; sent++ {
		select {
		case <-stolen:
			stealing = false
		case <-time.After(60 * time.Millisecond):
		}
		r.publish("fire", fmt.Sprint(sent), sent)
	}
	r.holdsInOrder(sent)
}

func TestTwoStreamsOnOneDatabaseDoNotTakeTurns(t *testing.T) {
	t.Parallel()
	url := testrig.Postgres(t)
	one, other := newRig(t, url), newRig(t, url)
	one.start()
	other.start()
	require.Eventually(t, func() bool {
		return one.ask(`SELECT count(*) FROM pg_locks JOIN pg_database d ON d.oid = database
		                WHERE datname = current_database() AND locktype = 'advisory' AND granted`) == 2
	}, patience, 20*time.Millisecond)
}

func TestPortfoliosMayUseTheSameMessageID(t *testing.T) {
	t.Parallel()
	r := newRig(t, testrig.Postgres(t))
	r.publish("fire", "c-1", 1, jetstream.WithMsgID("c-1"))
	require.Eventually(t, func() bool {
		ack, err := r.js.Publish(t.Context(), stream.SubjectPrefix+"motor", []byte(`{"id":"c-1","type":"tick","time":"2020-01-01"}`), jetstream.WithMsgID("c-1"))
		return err == nil && !ack.Duplicate
	}, patience, 200*time.Millisecond, "by default NATS remembers an id for two minutes")
	r.start()
	r.holdsInOrder(2)
}

func TestABatchOfFewLargeMessagesIsBounded(t *testing.T) {
	const size, count = 1 << 20, 20
	messages, batches := make(chan stream.Message, count), make(chan *batch)
	for range count {
		messages <- stream.Message{Portfolio: "fire", Data: []byte(strings.Repeat("x", size))}
	}
	close(messages)
	go gather(messages, batches)
	rejects := 0
	for b := range batches {
		assert.LessOrEqual(t, len(b.messages), batchBytes/size)
		rejects += len(b.rejects)
	}
	assert.Equal(t, count, rejects)
}
