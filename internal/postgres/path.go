package postgres

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// maxReplayedBlocks bounds the events read for a chart. A longer period is drawn from its checkpoints' extremes.
const maxReplayedBlocks = 64

// steadyView keeps a worker that rewinds the ledger from changing the checkpoints under a reader.
var steadyView = pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}

// Path charts a portfolio's surplus over a period in at most the given number of points.
func (s *Store) Path(ctx context.Context, name string, from, to event.Instant, most int) (chart *surplus.Chart, err error) {
	err = pgx.BeginTxFunc(ctx, s.pool, steadyView, func(tx pgx.Tx) error {
		log, ledger, err := currentLog(ctx, tx, name)
		if err != nil {
			return err
		}
		from, to = max(from, ledger.First), min(to, ledger.Clock)
		if chart = surplus.NewChart(from, to, most); from > to || ledger.Clock == 0 {
			return nil
		}
		blocks, err := log.blocks(ctx, from, to)
		if err != nil {
			return err
		}
		if len(blocks) > maxReplayedBlocks {
			if err := log.draw(ctx, chart, from, blocks[0].At); err != nil {
				return err
			}
			for _, block := range blocks[1:] {
				chart.AddExtremes(block.Low, block.High)
			}
			from = blocks[len(blocks)-1].At
		}
		if err := log.draw(ctx, chart, from, to); err != nil {
			return err
		}
		chart.Finish()
		return nil
	})
	return chart, err
}

// currentLog gives a portfolio's log at the version that its ledger holds, and that ledger.
func currentLog(ctx context.Context, db querier, name string) (Log, *surplus.Ledger, error) {
	log := Log{db: db, Portfolio: name}
	var state []byte
	err := db.QueryRow(ctx, `SELECT p.id, p.fed > 0, l.version, l.state FROM portfolios p JOIN ledgers l ON l.portfolio = p.id WHERE name = $1`,
		name).Scan(&log.id, &log.fed, &log.Version, &state)
	if errors.Is(err, pgx.ErrNoRows) {
		return log, nil, ErrNoPortfolio
	} else if err != nil {
		return log, nil, err
	}
	b, err := book.Open(name, nil, state)
	if err != nil {
		return log, nil, err
	}
	log.Programme = b.Ledger.Programme()
	return log, &b.Ledger, nil
}

// blocks gives the checkpoints in a period, without their states.
func (l Log) blocks(ctx context.Context, from, to event.Instant) (blocks []book.Checkpoint, err error) {
	var c book.Checkpoint
	err = each(ctx, l.db, `SELECT at, low_at, low, high_at, high FROM checkpoints WHERE portfolio = $1 AND at BETWEEN $2 AND $3 ORDER BY at`,
		[]any{l.id, from.Time(), to.Time()},
		[]any{(*instant)(&c.At), (*instant)(&c.Low.Time), &c.Low.Surplus, (*instant)(&c.High.Time), &c.High.Surplus},
		func() error {
			blocks = append(blocks, c)
			return nil
		})
	return blocks, err
}

func (l Log) draw(ctx context.Context, chart *surplus.Chart, from, to event.Instant) error {
	ledger, err := l.replay(ctx, from, to, chart.AddStretch)
	if err == nil {
		open := ledger.Open()
		chart.AddStretch(&open)
	}
	return err
}

// replay gives the ledger as it stood at an instant between the first event and the
// clock. On the way it visits the path from the checkpoint at or before from.
func (l Log) replay(ctx context.Context, from, to event.Instant, visit func(*surplus.Stretch)) (*surplus.Ledger, error) {
	mark, err := l.Checkpoint(ctx, from)
	if err != nil {
		return nil, err
	}
	b, err := book.Open(l.Portfolio, nil, mark.State)
	if err != nil {
		return nil, err
	}
	b.Ledger.Reinsure(l.Programme)
	apply := func(step *surplus.Step) {
		if stretch, moved := b.Ledger.Apply(step); moved {
			visit(&stretch)
		}
	}
	if err := l.stepsFrom(ctx, mark, to, apply); err != nil {
		return nil, err
	}
	apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: to}})
	return &b.Ledger, nil
}
