package backtest

import (
	"context"
	"encoding/json"
	"math"
	"slices"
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

// ledgerAt gives the balances of a view, as if a tick had come at its end.
func (r *replay) ledgerAt(v view) (*surplus.Ledger, error) {
	ledger, from := &surplus.Ledger{}, 0
	if i := sort.Search(len(r.checkpoints), func(i int) bool { return r.checkpoints[i].at > v.events }) - 1; i >= 0 {
		if err := json.Unmarshal(r.checkpoints[i].state, ledger); err != nil {
			return nil, err
		}
		from = r.after(r.checkpoints[i].at)
	}
	r.fold(ledger, r.entries[from:r.after(v.events)], v.hindsight())

	// The checkpoints lack the events whose voids are still to come. Those are folded apart,
	// as going back to the earliest for each assessment could take the whole log each time.
	var doomed, rates []entry
	for _, later := range r.voids[r.voidsAfter(v.voids):] {
		if later.target < 0 {
			continue
		}
		switch e := r.outline(later.target); {
		case e.Time > v.events:
		case e.Type == event.PremiumRate:
			rates = r.rates
		default:
			doomed = appendEntries(doomed, later.target, &e)
		}
	}
	doomed = append(doomed, rates...)
	slices.SortFunc(doomed, compareEntries)
	var with, without surplus.Ledger
	r.fold(&with, doomed, v)
	r.fold(&without, doomed, v.hindsight())
	ledger.Amend(&with, &without)
	return ledger, nil
}

// fold applies those of some entries that a view shows, and a tick at its end.
func (l *log) fold(ledger *surplus.Ledger, entries []entry, v view) {
	for _, e := range entries {
		if l.sees(v, e) {
			ledger.Apply(new(l.step(e)))
		}
	}
	ledger.Apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: v.events}})
}
