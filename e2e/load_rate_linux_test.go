package e2e

import (
	"flag"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgtype"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

var (
	loadEvents = flag.Int("load-events", 500_000, "events in each measurement of the rate")
	loadStored = flag.Int("load-stored", 10_000_000, "stored events at which growth is measured, against a tenth of that")
	longAgo    = time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
)

// bareRate is the rows a second of a batched insert into a table of events with two indexes, with nothing else running.
func (p *pipeline) bareRate(events []event.Event) float64 {
	ctx := p.b.Context()
	_, err := p.db.Exec(ctx, `
		CREATE TABLE bare (portfolio text, id text, type text, time timestamptz, amount numeric, PRIMARY KEY (portfolio, id));
		CREATE INDEX ON bare (portfolio, time)`)
	require.NoError(p.b, err)
	var batches [][]any
	for batch := range slices.Chunk(events, 5000) {
		var portfolios, ids, types []string
		var times []time.Time
		var amounts []pgtype.Numeric
		for _, e := range batch {
			portfolios, ids, types, times = append(portfolios, e.Portfolio), append(ids, e.ID), append(types, e.Type.String()), append(times, e.Time.Time())
			amounts = append(amounts, pgtype.Numeric{Int: e.Amount.Coefficient(), Exp: e.Amount.Exponent(), Valid: true})
		}
		batches = append(batches, []any{portfolios, ids, types, times, amounts})
	}
	started := time.Now()
	for _, columns := range batches {
		_, err := p.db.Exec(ctx, `
			INSERT INTO bare SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::timestamptz[], $5::numeric[]) ON CONFLICT DO NOTHING`, columns...)
		require.NoError(p.b, err)
	}
	rate := float64(len(events)) / time.Since(started).Seconds()
	_, err = p.db.Exec(ctx, `DROP TABLE bare`)
	require.NoError(p.b, err)
	return rate
}

// BenchmarkLoadRate sends events as fast as the stream takes them, in order and then with 5% months late.
func BenchmarkLoadRate(b *testing.B) {
	for _, c := range []struct {
		portfolios int
		perYear    float64
	}{{100, 5000}, {1, 100_000}} {
		b.Run(fmt.Sprint("portfolios=", c.portfolios), func(b *testing.B) {
			p, f := newPipeline(b, ""), newFeed(c.portfolios, c.perYear, longAgo)
			p.publish(pack(f.opening()...))
			p.settle()
			events := f.claims(*loadEvents)
			bare := p.bareRate(events)
			inOrder := p.rate(events)
			var assessments float64
			require.NoError(b, p.db.QueryRow(b.Context(), `SELECT count(*) - $1 FROM assessments`, c.portfolios).Scan(&assessments))
			p.settle()
			f.lateShare = 0.05
			late := p.rate(f.claims(*loadEvents))
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(bare, "bare/s")
			b.ReportMetric(inOrder, "events/s")
			b.ReportMetric(inOrder/bare, "of-bare")
			b.ReportMetric(assessments*inOrder/float64(len(events)), "assessments/s")
			b.ReportMetric(late/inOrder, "late/in-order")
		})
	}
}

// costs are what an event, a refit and a restart take, in seconds, and the larger process's peak in megabytes.
type costs struct{ event, refit, restart, megabytes float64 }

// costsAt fills the books until the log holds some number of events, and measures there.
func (p *pipeline) costsAt(f *feed, stored int) (c costs) {
	measured := min(*loadEvents, stored/2)
	for missing := stored - measured - int(p.sent); missing > 0; missing -= *loadEvents {
		p.rate(f.claims(min(missing, *loadEvents)))
	}
	p.settle()
	c.event = 1 / p.rate(f.claims(measured))
	p.settle()
	c.megabytes = max(peakMegabytes(p.b, p.ingest), peakMegabytes(p.b, p.monitor))
	median := func(count int, before func()) float64 {
		times := make([]time.Duration, count)
		for i := range times {
			started := time.Now()
			before()
			p.publish(pack(f.claims(1)...))
			p.await("estimates")
			times[i] = time.Since(started)
			p.settle()
		}
		return quantile(times, 0.5) / 1000
	}
	c.refit = median(15, func() {})
	c.restart = median(5, func() {
		p.monitor.kill()
		p.monitor = start(p.b, "monitor", p.monitorArgs...)
	})
	return c
}

// BenchmarkLoadGrowth compares ten times the events, and then ten times the portfolios, with a start of 100 portfolios.
// A refit is the time from one claim to its assessment, and a restart is that with the monitor killed first.
func BenchmarkLoadGrowth(b *testing.B) {
	var base costs
	report := func(b *testing.B, c costs) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(c.event/base.event, "x-event")
		b.ReportMetric(c.refit/base.refit, "x-refit")
		b.ReportMetric(c.restart/base.restart, "x-restart")
		b.ReportMetric(c.megabytes, "peak-MB")
	}
	fill := func(b *testing.B, portfolios int) (*pipeline, *feed, costs) {
		p, f := newPipeline(b, ""), newFeed(portfolios, 5000, longAgo)
		p.publish(pack(f.opening()...))
		return p, f, p.costsAt(f, *loadStored/10)
	}
	b.Run("events", func(b *testing.B) {
		p, f, small := fill(b, 100)
		base = small
		b.Logf("at the start: %.0f events a second, %.0f ms a refit, %.0f ms a restart", 1/base.event, 1000*base.refit, 1000*base.restart)
		report(b, p.costsAt(f, *loadStored))
		var bytes float64
		require.NoError(b, p.db.QueryRow(b.Context(), `SELECT pg_database_size(current_database())`).Scan(&bytes))
		b.ReportMetric(bytes/float64(p.sent), "disk-B/event")
	})
	b.Run("portfolios", func(b *testing.B) {
		if base == (costs{}) {
			_, _, base = fill(b, 100)
		}
		_, _, many := fill(b, 1000)
		report(b, many)
	})
}
