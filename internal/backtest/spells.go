package backtest

import (
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// span runs from one instant to just before another, which is event.Forever if the log ends first.
type span struct {
	from, until event.Instant
}

// spells are a path's times below zero, as the ledger counts them, to the microsecond.
type spells struct {
	spans  []span
	lowest []float64 // of those that are listed
}

func (p *spells) open() bool {
	return len(p.spans) > 0 && p.spans[len(p.spans)-1].until == event.Forever
}

// follow takes the next stretch of the path.
func (p *spells) follow(s *surplus.Stretch) {
	if s.Start >= 0 && p.open() {
		p.spans[len(p.spans)-1].until = s.From
	}
	low := min(s.Start, s.End)
	if low >= 0 {
		return
	}
	if !p.open() {
		start := s.From
		if s.Start >= 0 {
			start = crossing(s)
		}
		if p.spans = append(p.spans, span{start, event.Forever}); len(p.spans) <= MaxListed {
			p.lowest = append(p.lowest, low)
		}
	}
	last := len(p.spans) - 1
	if last < MaxListed {
		p.lowest[last] = min(p.lowest[last], low)
	}
	if s.End > 0 { // At exactly zero, the jump that follows decides.
		p.spans[last].until = crossing(s)
	}
}

// crossing is the first instant on the other side of zero. It reads the levels that the rules
// read, so that a rule on a surplus below zero fires at a spell's start and not a rounding error before.
func crossing(s *surplus.Stretch) event.Instant {
	before, after := s.From, s.To
	for after-before > 1 {
		if middle := before + (after-before)/2; s.Level(middle) < 0 == (s.Start < 0) {
			before = middle
		} else {
			after = middle
		}
	}
	return after
}

// after is the number of the first spell that starts later than an instant.
func (p *spells) after(at event.Instant) int {
	return sort.Search(len(p.spans), func(i int) bool { return p.spans[i].from > at })
}

func (p *spells) list() []Spell {
	list := make([]Spell, len(p.lowest))
	for i, lowest := range p.lowest {
		if list[i] = (Spell{Start: p.spans[i].from, Lowest: lowest}); p.spans[i].until != event.Forever {
			list[i].End = p.spans[i].until
		}
	}
	return list
}
