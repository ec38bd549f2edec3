package backtest

import (
	"context"
	"encoding/json"
	"math"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

const (
	pathPoints = 2000
	// checkpointSteps is the fewest steps between two saved ledgers.
	checkpointSteps = 1024
)

// replay is a log's path as it stands in the end, with every void applied. The settings change none of it.
type replay struct {
	*log
	ledger      surplus.Ledger
	checkpoints []checkpoint
	path        *surplus.Chart
	spells      spells

	// times are those of the assessments, and outcomes what the path had shown by each.
	times    []event.Instant
	outcomes []observed
	lowest   float64 // since the last of those
}

// checkpoint is the ledger after an instant.
type checkpoint struct {
	at    event.Instant
	state []byte
}

type observed struct {
	timeBelow, recoveryCost float64
	lowest                  float64 // since the time before
}

// replay folds the log once, and takes the watches along its path.
func (l *log) replay(ctx context.Context, times []event.Instant, watches []*watch) (*replay, error) {
	r := &replay{log: l, path: surplus.NewChart(l.first, l.clock, pathPoints), times: times, lowest: math.Inf(1)}
	if l.clock == 0 {
		return r, nil
	}
	var stretch surplus.Stretch
	unsaved := 0
	for _, e := range l.entries[:l.after(l.clock)] {
		if !l.stands(e.index(), event.Forever) {
			continue
		}
		if unsaved++; unsaved > checkpointSteps && e.at > r.ledger.Clock {
			if err := r.save(ctx); err != nil {
				return nil, err
			}
			for _, w := range watches {
				w.settle(&r.ledger)
			}
			unsaved = 0
		}
		var moved bool
		step := l.step(e)
		if stretch, moved = r.ledger.Apply(&step); moved {
			r.follow(&stretch)
			for _, w := range watches {
				w.follower.Follow(&stretch)
			}
		}
	}
	stretch = r.ledger.Open()
	r.follow(&stretch)
	r.path.Finish()
	for _, w := range watches {
		w.finish(&r.ledger)
	}
	return r, nil
}

func (r *replay) save(ctx context.Context) error {
	state, err := json.Marshal(&r.ledger)
	if err != nil {
		return err
	}
	r.checkpoints = append(r.checkpoints, checkpoint{r.ledger.Clock, state})
	return ctx.Err()
}

func (r *replay) follow(s *surplus.Stretch) {
	r.path.AddStretch(s)
	r.spells.follow(s)
	for len(r.outcomes) < len(r.times) && r.times[len(r.outcomes)] < s.From { // Every event so far was voided later.
		r.outcomes = append(r.outcomes, observed{})
	}
	r.lowest = min(r.lowest, s.Start)
	// A time at the stretch's end waits for the jump there, unless this is the open instant.
	for len(r.outcomes) < len(r.times) && r.times[len(r.outcomes)] <= max(s.From, s.To-1) {
		at := r.times[len(r.outcomes)]
		level := s.Level(at)
		r.outcomes = append(r.outcomes, observed{
			surplus.Measures["observed.time_below"](s, at), surplus.Measures["observed.recovery_cost"](s, at), min(r.lowest, level),
		})
		r.lowest = level
	}
	r.lowest = min(r.lowest, s.End)
}

func (r *replay) figures() book.Figures {
	return book.Figures{Portfolio: r.name, Clock: r.clock, Events: r.count, Surplus: r.ledger.Surplus(), Observed: r.ledger.Observed()}
}

// ledgerAt gives the ledger of a view, as if a tick had come at its end. Its balances are exact, but not what it observed:
// a claim or capital whose void is still to come enters at the end, which spares a rewind to its own time.
func (r *replay) ledgerAt(ctx context.Context, v view) (*surplus.Ledger, error) {
	var jumps []int32
	agreed := v.events // Up to here the view and the checkpoints agree on every premium.
	for _, later := range r.voids[r.voidsAfter(v.voids):] {
		if later.target < 0 {
			continue
		}
		switch e := r.outline(later.target); {
		case e.Time > v.events:
		case isPremium(e.Type):
			agreed = min(agreed, e.Time-1)
		default:
			jumps = append(jumps, later.target)
		}
	}

	ledger, from := &surplus.Ledger{}, 0
	if i := sort.Search(len(r.checkpoints), func(i int) bool { return r.checkpoints[i].at > agreed }) - 1; i >= 0 {
		if err := json.Unmarshal(r.checkpoints[i].state, ledger); err != nil {
			return nil, err
		}
		from = r.after(r.checkpoints[i].at)
	}
	for turn, e := range r.entries[from:r.after(v.events)] {
		if turn%lookEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if step := r.step(e); r.stands(e.index(), event.Forever) || isPremium(step.Type) && r.stands(e.index(), v.voids) {
			ledger.Apply(&step)
		}
	}
	ledger.Apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: v.events}})
	for _, index := range jumps {
		step := r.step(entry{event: index})
		ledger.First, step.Time = min(ledger.First, step.Time), v.events
		ledger.Apply(&step)
	}
	return ledger, nil
}

func isPremium(t event.Type) bool { return t == event.Premium || t == event.PremiumRate }
