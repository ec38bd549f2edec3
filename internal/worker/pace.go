package worker

import (
	"sync/atomic"
	"time"
)

// After a pass during which a ledger finished work, a lane rests for this many times as long as the pass took.
const (
	assessmentRests     = 4
	slowAssessmentRests = 1
	intervalRests       = 8
	retentionRests      = 4
	longestRest         = 2 * time.Second
)

// A pace makes the lanes that can wait give way to the ledgers.
type pace struct {
	now func() time.Time
	led atomic.Int64 // when a leading lane last finished some work, in Unix nanoseconds
}

// restAfter is told of each pass that found work, and gives the wait before the lane's next.
func (p *pace) restAfter(l *lane, started time.Time) time.Duration {
	if l.leads {
		p.led.Store(p.now().UnixNano())
	}
	if p.led.Load() <= started.UnixNano() {
		return 0
	}
	return min(time.Duration(l.rests)*p.now().Sub(started), longestRest)
}
