package e2e

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

const (
	eventsPerMessage = 100
	openingCapital   = 50_000_000
	// loadPatience bounds each wait of a load benchmark.
	loadPatience = 10 * time.Minute
)

// pipeline is both services as processes, on a NATS and a Postgres that sync every write.
type pipeline struct {
	b               *testing.B
	ingest, monitor *process
	monitorArgs     []string
	db              *pgx.Conn
	js              jetstream.JetStream
	sent            int64
}

func newPipeline(b *testing.B, settings string) *pipeline {
	bus, database := testrig.NATS(b), testrig.Postgres(b)
	services := []string{"serve", "--nats", bus, "--postgres", database}
	p := &pipeline{b: b, monitorArgs: append(slices.Clone(services), "--config", file(b, "settings.yaml", settings))}
	p.ingest, p.monitor = start(b, "ingest", services...), start(b, "monitor", p.monitorArgs...)
	conn, err := nats.Connect(bus)
	require.NoError(b, err)
	b.Cleanup(conn.Close)
	p.js, err = jetstream.New(conn, jetstream.WithPublishAsyncMaxPending(256), jetstream.WithPublishAsyncErrHandler(
		func(_ jetstream.JetStream, _ *nats.Msg, err error) { b.Error(err) }))
	require.NoError(b, err)
	p.db, err = pgx.Connect(b.Context(), database)
	require.NoError(b, err)
	b.Cleanup(func() { _ = p.db.Close(context.Background()) })
	return p
}

// A parcel is a message with some events of one portfolio.
type parcel struct {
	portfolio string
	events    int
	lines     []byte
}

// pack makes a message of each run of one portfolio's events.
func pack(events ...event.Event) (messages []parcel) {
	for i := range events {
		e := &events[i]
		if last := len(messages) - 1; last < 0 || messages[last].portfolio != e.Portfolio || messages[last].events == eventsPerMessage {
			messages = append(messages, parcel{portfolio: e.Portfolio})
		}
		m := &messages[len(messages)-1]
		m.events, m.lines = m.events+1, append(e.AppendJSON(m.lines), '\n')
	}
	return messages
}

func (p *pipeline) publish(messages []parcel) {
	for _, m := range messages {
		_, err := p.js.PublishAsync("ruinwatch.events."+m.portfolio, m.lines, jetstream.WithStallWait(time.Minute))
		require.NoError(p.b, err)
		p.sent += int64(m.events)
	}
}

// await waits until the table, ledgers or estimates, holds every event sent.
func (p *pipeline) await(table string) {
	p.until(`SELECT coalesce(sum(events), 0) = $1 FROM `+table, p.sent)
}

func (p *pipeline) until(query string, args ...any) {
	for started := time.Now(); ; time.Sleep(min(2*time.Millisecond+time.Since(started)/50, 50*time.Millisecond)) {
		var done bool
		require.NoError(p.b, p.db.QueryRow(p.b.Context(), query, args...).Scan(&done))
		if done {
			return
		}
		require.Less(p.b, time.Since(started), loadPatience, query)
	}
}

// settle waits until the workers have nothing left to do.
func (p *pipeline) settle() {
	p.await("estimates")
	p.until(`SELECT NOT EXISTS (SELECT FROM intervals i JOIN estimates e USING (portfolio) WHERE e.assessment > i.assessment)`)
}

// rate is the events a second from the first publish until the ledgers hold them all.
func (p *pipeline) rate(events []event.Event) float64 {
	messages := pack(events...)
	started := time.Now()
	p.publish(messages)
	p.await("ledgers")
	return float64(len(events)) / time.Since(started).Seconds()
}

// peakMegabytes is the most memory that a running process has held.
func peakMegabytes(b *testing.B, p *process) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	require.NoError(b, err)
	kilobytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	require.NoError(b, err)
	return kilobytes * 1024 / 1e6
}

// feed makes up profitable books with lognormal claims.
type feed struct {
	random    *rand.Rand
	perYear   float64
	lateShare float64 // of the claims, which are one to six months late
	first     event.Instant
	clocks    []event.Instant
	serial    int
	turn      int
}

func newFeed(portfolios int, perYear float64, first time.Time) *feed {
	f := &feed{random: rand.New(rand.NewPCG(1, 2)), perYear: perYear, first: event.At(first)}
	f.clocks = slices.Repeat([]event.Instant{f.first}, portfolios)
	return f
}

func (f *feed) event(portfolio int, kind event.Type, at event.Instant, amount float64) event.Event {
	f.serial++
	return event.Event{
		Portfolio: "p" + strconv.Itoa(portfolio), ID: fmt.Sprintf("e-%09d", f.serial), Type: kind, Time: at, Amount: decimal.New(int64(100*amount), -2),
	}
}

func (f *feed) size() float64 { return math.Exp(7 + f.random.NormFloat64()) }

func (f *feed) opening() (events []event.Event) {
	for i := range f.clocks {
		events = append(events, f.event(i, event.Capital, f.first, openingCapital), f.event(i, event.PremiumRate, f.first, 1.2*f.perYear*math.Exp(7.5)))
	}
	return events
}

// claims gives each portfolio in turn a message's worth.
func (f *feed) claims(count int) []event.Event {
	events := make([]event.Event, count)
	for i := range events {
		if i%eventsPerMessage == 0 {
			f.turn = (f.turn + 1) % len(f.clocks)
		}
		at := f.clocks[f.turn].AddYears(f.random.ExpFloat64() / f.perYear)
		if f.clocks[f.turn] = at; f.random.Float64() < f.lateShare {
			at = max(at.AddYears(-(1+5*f.random.Float64())/12), f.first)
		}
		events[i] = f.event(f.turn, event.Claim, at, f.size())
	}
	return events
}

// quantile of some durations, in milliseconds.
func quantile(times []time.Duration, p float64) float64 {
	slices.Sort(times)
	return times[int(math.Ceil(p*float64(len(times))))-1].Seconds() * 1000
}
