package surplus

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// pulse follows the gaps between the days on which claims come, to tell a dead feed from a quiet spell.
type pulse struct {
	// Gaps counts them all. Mean is that of the recent ones, and Longest the longest, which fades. Both are in days.
	Gaps          int64
	Mean, Longest float64
	// LastMicros is the instant of the last claim.
	LastMicros int64
}

const (
	// The first gaps are left out, as they may follow a stray date, and it takes some more to know what is usual.
	strayGaps, fewestGaps = 3, 15
	recentGaps            = 60
	// fadeDays is how long the longest gap takes to count half. A yearly holiday stays explained.
	fadeDays = 4 * 365
	// A quiet spell is no silence until it is longer than any public holiday with its weekends, and no doubt until it outlasts Easter.
	holidayDays, weekendDays = 12, 5
)

// note takes the time of a claim.
func (p *pulse) note(at event.Instant) {
	gap := float64(at/event.Day - p.last()/event.Day)
	if first := p.LastMicros == 0; first || gap == 0 {
		p.LastMicros = int64(at)
		return
	}
	// A silence does not explain the next one, but each lets a book that has become sparser wait longer.
	counted := min(gap, p.silentAfter())
	if p.LastMicros, p.Gaps = int64(at), p.Gaps+1; p.Gaps > strayGaps {
		p.Mean += (counted - p.Mean) / float64(min(p.Gaps-strayGaps, recentGaps))
		p.Longest = max(counted, p.Longest*math.Exp2(-gap/fadeDays))
	}
}

func (p *pulse) last() event.Instant { return event.Instant(p.LastMicros) }

// rare is the gap, in days, that a book with this mean gap exceeds with a chance. It allows for the error of that mean.
func (p *pulse) rare(chance float64) float64 {
	if p.Gaps < fewestGaps {
		return math.Inf(1)
	}
	return 1 + math.Log(chance)/math.Log1p(-1/max(p.Mean, 1))*(1+10/float64(min(p.Gaps-strayGaps, recentGaps)))
}

func (p *pulse) silentAfter() float64 { return max(holidayDays, 1.5*p.Longest, p.rare(1e-6)) }

// Quiet is how long the claims have stopped for, at some instant.
type Quiet struct {
	// Days have passed since the last claim. The book's own history explains up to Explained of them, which may be +Inf.
	Days, Explained float64
	// Unusual tells that the book has hardly ever been quiet for so long. Until a claim comes, no recovery is to be believed.
	Unusual bool
}

func (p *pulse) quietAt(at event.Instant) Quiet {
	days := float64(at-p.last()) / float64(event.Day)
	if days <= weekendDays { // The usual case needs no logarithm.
		return Quiet{Days: days, Explained: math.Inf(1)}
	}
	return Quiet{Days: days, Explained: p.silentAfter(), Unusual: days > max(p.Longest, p.rare(1e-3))}
}

// Silent tells that the claims have stopped for longer than the book's history can explain.
func (q Quiet) Silent() bool { return q.Days > q.Explained }

// ClaimsSilence is the measure of how long the claims have stopped for, as a part of what the book's history can explain.
const ClaimsSilence = "watchdog.claims_silence"

// Quiet is that at an instant of the stretch.
func (s *Stretch) Quiet(at event.Instant) Quiet { return s.pulse.quietAt(at) }

// Quiet is that at the clock.
func (l *Ledger) Quiet() Quiet { return l.pulse.quietAt(l.Clock) }

// ClaimDays is about on how many days claims have come.
func (l *Ledger) ClaimDays() int64 { return l.pulse.Gaps + 1 }
