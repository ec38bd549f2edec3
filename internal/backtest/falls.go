package backtest

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// fall is how far the surplus fell within a span, leaving out capital paid in or out.
type fall struct {
	span
	// surplus is that at the span's start, and depth the most that it then lost.
	surplus, depth float64
	// start is the underwriting result at the span's start.
	start float64
}

// share is the part of the surplus that was lost. It is nil if there was none to lose.
func (f *fall) share() *float64 {
	if f.surplus <= 0 {
		return nil
	}
	return new(f.depth / f.surplus)
}

// fallGauge measures any number of falls in one pass along the path.
type fallGauge struct {
	// starting and ending are yet to do so, earliest first.
	starting, ending []*fall
	// lows has the lowest result since each start. Starts with the same low share the entry of the earliest.
	lows []lowSince
}

type lowSince struct {
	from event.Instant
	low  float64
}

// measureFalls fills in falls whose spans are set, and end by the clock.
func (r *replay) measureFalls(ctx context.Context, falls []*fall) error {
	if len(falls) == 0 {
		return nil
	}
	g := fallGauge{
		starting: slices.SortedFunc(slices.Values(falls), func(a, b *fall) int { return cmp.Compare(a.from, b.from) }),
		ending:   slices.SortedFunc(slices.Values(falls), func(a, b *fall) int { return cmp.Compare(a.until, b.until) }),
	}
	var ledger surplus.Ledger
	ledger.Reinsure(r.Programme)
	capital := 0.0
	err := r.Final().Steps(ctx, 0, event.Forever, func(step *surplus.Step) {
		if stretch, moved := ledger.Apply(step); moved {
			g.follow(&stretch, capital)
		}
		if step.Type == event.Capital {
			capital += event.Float(step.Amount)
		}
	})
	last := ledger.Open()
	g.follow(&last, capital)
	return err
}

// follow takes the next stretch, and the capital paid in up to it.
func (g *fallGauge) follow(s *surplus.Stretch, capital float64) {
	g.reach(s.Start - capital)
	last := max(s.From, s.To-1) // An instant at the stretch's end waits for the jump there.
	for len(g.ending) > 0 {
		if len(g.starting) > 0 && g.starting[0].from <= min(last, g.ending[0].until) {
			f := g.starting[0]
			f.surplus = s.Level(max(f.from, s.From))
			f.start = f.surplus - capital
			g.reach(f.start)
			g.starting, g.lows = g.starting[1:], append(g.lows, lowSince{f.from, f.start})
			continue
		}
		f := g.ending[0]
		if f.until > last {
			break
		}
		g.reach(s.Level(max(f.until, s.From)) - capital)
		later := sort.Search(len(g.lows), func(i int) bool { return g.lows[i].from > f.from })
		g.ending, f.depth = g.ending[1:], f.start-g.lows[later-1].low
	}
	g.reach(s.End - capital)
}

func (g *fallGauge) reach(result float64) {
	n := len(g.lows)
	for n > 0 && g.lows[n-1].low >= result {
		n--
	}
	if n < len(g.lows) {
		g.lows = g.lows[:n+1]
		g.lows[n].low = result
	}
}
