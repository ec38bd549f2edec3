package backtest

import (
	"context"
	"runtime"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
)

// pool does the mathematics of every portfolio, one job on each core. Each job
// writes to a place of its own, so the result is the same on any number of cores.
type pool struct {
	busy     chan struct{}
	estimate func(experience.Experience, estimators.Options) *estimators.Assessment

	counting    sync.Mutex
	done, total int64
	progress    func(done, total int64)
}

func newPool(progress func(done, total int64)) *pool {
	return &pool{busy: make(chan struct{}, runtime.GOMAXPROCS(0)), estimate: estimators.Assess, progress: progress}
}

// start waits for a free core, and runs a job there as one of a group.
func (c *pool) start(ctx context.Context, group *sync.WaitGroup, job func()) error {
	select {
	case <-ctx.Done():
	case c.busy <- struct{}{}:
		group.Go(func() {
			defer func() { <-c.busy }()
			job()
		})
	}
	return ctx.Err()
}

func (c *pool) countAssessment() {
	c.counting.Lock()
	defer c.counting.Unlock()
	if c.done++; c.progress != nil {
		c.progress(c.done, c.total)
	}
}
