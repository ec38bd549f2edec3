package worker

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// contain turns a panic in one portfolio's mathematics into an error, so that the rest of its job goes on.
func (p *Pool) contain(portfolio string, compute func() error) (err error) {
	defer func() {
		if err != nil {
			p.metrics.Failures.Inc()
			p.log.Error("an assessment failed", "portfolio", portfolio, "error", err)
		}
	}()
	defer p.recoverInto(&err)
	return compute()
}

// recoverInto is deferred, and turns a panic into an error.
func (p *Pool) recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v", cause)
		p.log.Error("a worker panicked; please report this", "cause", cause, "stack", string(debug.Stack()))
	}
}

// isolate follows a job that failed for a reason of its own, and would fail again at the head of the queue.
// One portfolio is set aside. Several are tried again singly, since a failed commit does not say whose fault it was.
func (p *Pool) isolate(ctx context.Context, leases []postgres.Lease, failure error) error {
	if len(leases) > 1 {
		p.singly.Store(int64(len(leases)))
		return nil
	}
	p.metrics.Failures.Inc()
	p.log.Error("a portfolio is set aside for a moment, and the others go on", "portfolio", leases[0].Portfolio, "error", failure)
	return p.store.SetAside(ctx, leases[0], failure)
}

// batchSize is how many light ledgers the next job takes.
func (p *Pool) batchSize() int {
	if p.singly.Load() > 0 && p.singly.Add(-1) >= 0 {
		return 1
	}
	return lightBatch
}
