package worker

import (
	"context"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// poll is how often an idle worker looks for work that no news announced, and how soon it tries again after an error.
const poll = 500 * time.Millisecond

const longestRest = 2 * time.Second

// A lane is one goroutine that does one kind of work.
type lane struct {
	name    string
	wakesOn func(postgres.Notification) bool
	settle  time.Duration // the wait between news and the first look
	// After a pass during which a leading lane finished work, a lane rests for this many times as long as the pass took.
	rests int
	leads bool
	// A lane that yields gets the processor after the ledgers and the notices do.
	yields bool
	pass   func(context.Context) (worked bool, err error)
	wake   chan struct{}
}

func (p *Pool) add(l *lane) {
	l.wake = make(chan struct{}, 1)
	p.lanes = append(p.lanes, l)
}

func (l *lane) rouse() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (p *Pool) run(ctx context.Context, l *lane) {
	if l.yields {
		lowerPriority()
	}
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
			p.giveWay(ctx, l, started)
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

func (p *Pool) giveWay(ctx context.Context, l *lane, started time.Time) {
	if l.leads {
		p.led.Store(time.Now().UnixNano())
	} else if l.rests > 0 && p.led.Load() > started.UnixNano() {
		select {
		case <-ctx.Done():
		case <-time.After(min(time.Duration(l.rests)*time.Since(started), longestRest)):
		}
	}
}
