// Package worker keeps the ledgers, assessments and alerts up to date with the log. Any
// number of processes may run it: they share the work by claiming portfolios from Postgres.
package worker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// poll is how often an idle worker looks for work that no news announced, and how soon it tries again after an error.
const poll = 500 * time.Millisecond

// Pool is one process's workers.
type Pool struct {
	store   *postgres.Store
	log     *slog.Logger
	metrics *metrics.Workers
	inForce atomic.Pointer[inForce]
	lanes   []*lane
}

// inForce is a generation of the settings.
type inForce struct {
	*settings.Settings
	generation int64
}

// A lane is one goroutine that does one kind of work.
type lane struct {
	name    string
	wakesOn func(postgres.News) bool
	settle  time.Duration // the wait between news and the first look
	pass    func(context.Context) (worked bool, err error)
	wake    chan struct{}
}

// Connections is how many database connections a pool can hold at once.
func Connections() int { return 3 + estimatorCount() + slowEstimators }

// slowEstimators is how many portfolios with a slow model are assessed at once. They share the cores rather than queue.
const slowEstimators = 4

func estimatorCount() int { return min(max(2, runtime.GOMAXPROCS(0)), 16) }

// New makes workers that follow the settings stored in the database.
func New(ctx context.Context, store *postgres.Store, log *slog.Logger, counts *metrics.Workers) (*Pool, error) {
	p := &Pool{store: store, log: log, metrics: counts}
	p.inForce.Store(&inForce{})
	if _, err := p.followSettings(ctx); err != nil {
		return nil, err
	}
	onEvents := func(n postgres.News) bool { return n.Events }
	p.add(lane{name: "settings", wakesOn: func(n postgres.News) bool { return n.Settings }, pass: p.followSettings})
	p.add(lane{name: "ledger", wakesOn: onEvents, pass: p.working(p.lightLedgers)})
	p.add(lane{name: "ledger", wakesOn: onEvents, pass: p.working(p.heavyLedger)})
	onLedgers := func(n postgres.News) bool { return n.Ledgers }
	for range estimatorCount() {
		p.add(lane{name: "assessment", wakesOn: onLedgers, settle: postgres.BurstQuiet, pass: p.working(p.quickEstimate)})
	}
	for range slowEstimators {
		p.add(lane{name: "slow_assessment", wakesOn: onLedgers, settle: postgres.BurstQuiet, pass: p.working(p.slowEstimate)})
	}
	return p, nil
}

func (p *Pool) add(l lane) {
	l.wake = make(chan struct{}, 1)
	p.lanes = append(p.lanes, &l)
}

// Settings are the settings in force.
func (p *Pool) Settings() *settings.Settings { return p.inForce.Load().Settings }

// Hear wakes the workers that news concerns.
func (p *Pool) Hear(news postgres.News) {
	for _, l := range p.lanes {
		if l.wakesOn(news) {
			select {
			case l.wake <- struct{}{}:
			default:
			}
		}
	}
}

// Run works until the context ends.
func (p *Pool) Run(ctx context.Context) {
	var lanes sync.WaitGroup
	for _, l := range p.lanes {
		lanes.Go(func() { p.run(ctx, l) })
	}
	lanes.Wait()
}

func (p *Pool) run(ctx context.Context, l *lane) {
	for failing := false; ctx.Err() == nil; {
		started := time.Now()
		worked, err := l.pass(ctx)
		wake := l.wake
		switch {
		case ctx.Err() != nil:
			return
		case err != nil:
			if p.metrics.Errors.WithLabelValues(l.name).Inc(); !failing {
				p.log.Error("a worker cannot go on, and will keep trying", "worker", l.name, "error", err)
			}
			wake = nil
		case failing:
			p.log.Info("a worker has recovered", "worker", l.name)
		}
		if failing = err != nil; worked && !failing {
			p.metrics.Seconds.WithLabelValues(l.name).Observe(time.Since(started).Seconds())
			continue
		}
		select {
		case <-ctx.Done():
		case <-wake:
			time.Sleep(l.settle)
		case <-time.After(poll):
		}
	}
}

func (p *Pool) followSettings(ctx context.Context) (changed bool, err error) {
	known := p.inForce.Load().generation
	generation, source, err := p.store.Settings(ctx, known)
	if err != nil || generation == known {
		return false, err
	}
	parsed, err := settings.Parse(source)
	if err != nil {
		return false, fmt.Errorf("the settings that another process loaded: %w", err)
	}
	p.inForce.Store(&inForce{parsed, generation})
	p.Hear(postgres.News{Events: true, Ledgers: true})
	return true, nil
}

// working runs a job in a transaction, and logs the changes of alerts once they are committed.
func (p *Pool) working(job func(context.Context, *postgres.Work, *settings.Settings) (bool, error)) func(context.Context) (bool, error) {
	return func(ctx context.Context) (worked bool, err error) {
		current := p.inForce.Load()
		changes, err := p.store.Work(ctx, current.generation, func(work *postgres.Work) (err error) {
			worked, err = job(ctx, work, current.Settings)
			return err
		})
		for i := range changes {
			p.report(ctx, &changes[i])
		}
		return worked, err
	}
}

func (p *Pool) report(ctx context.Context, c *alert.Change) {
	if c.State == c.Was {
		return
	}
	p.metrics.AlertChanges.WithLabelValues(string(c.State)).Inc()
	level, details := slog.LevelInfo, []any{"rule", c.Rule, "portfolio", c.Portfolio, "since", c.Since, "value", float64(c.Value)}
	switch c.State {
	case alert.Firing:
		level = slog.LevelWarn
	case alert.Resolved:
		details = append(details, "until", c.Until)
	}
	p.log.Log(ctx, level, "alert "+string(c.State), details...)
}

// keyOf names the settings that some derived state depends on, so that it is rebuilt when they change.
func keyOf(settings ...any) string {
	text, _ := json.Marshal(settings) // Checked settings hold finite numbers only.
	digest := sha256.Sum256(text)
	return hex.EncodeToString(digest[:12])
}
