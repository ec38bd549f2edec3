package experience_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	testevents "github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func onDay(day float64, kind event.Type, amount int64) event.Event {
	return eventAt(day/365.25, kind, amount)
}

// every repeats an event from day 0 up to the last.
func every(days, last float64, kind event.Type, amount int64) (events []event.Event) {
	for day := 0.0; day <= last; day += days {
		events = append(events, onDay(day, kind, amount))
	}
	return events
}

// arriving gives the experience of one tally, once it has taken some batches in turn.
func arriving(t *testing.T, windows experience.Windows, batches ...[]event.Event) (known experience.Experience) {
	t.Helper()
	var all []event.Event
	foldTo := func(at event.Instant) *surplus.Ledger {
		ledger := &surplus.Ledger{}
		for _, step := range surplus.Steps(all) {
			if step.At() <= at {
				ledger.Apply(&step)
			}
		}
		if at != event.Forever {
			ledger.Apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: at}})
		}
		return ledger
	}
	tally := experience.NewTally(0, 0)
	for _, batch := range batches {
		for _, e := range batch {
			e.ID = strconv.Itoa(len(all))
			all = append(all, e)
		}
		for _, claim := range history.ClaimsIn(all[len(all)-len(batch):]) {
			tally.Count(claim, 1)
		}
		log := testevents.Lookback{List: history.ClaimsIn(all), Ledger: foldTo}
		ledger := foldTo(event.Forever)
		err := tally.Slide(t.Context(), windows.Frame(ledger), log)
		require.NoError(t, err)
		known, err = tally.Experience(t.Context(), ledger, 0, false, log)
		require.NoError(t, err)
	}
	return known
}

func warningsOf(e experience.Experience) string {
	return strings.Join(estimators.Assess(e, estimators.Options{Law: "exponential"}).Warnings, "\n")
}

func TestAStrayDateDoesNotStretchTheTimeObserved(t *testing.T) {
	claims := every(0.5, 200, event.Claim, 1000)
	for name, strays := range map[string][]event.Event{
		"a claim":     {onDay(-365, event.Claim, 1000)},
		"a few":       {onDay(-900, event.Claim, 1000), onDay(-400, event.Claim, 1000), onDay(-90, event.Claim, 1000)},
		"a tick":      {onDay(-365, event.Tick, 0)},
		"old capital": {onDay(-18_000, event.Capital, 5)},
	} {
		for _, premiums := range [][]event.Event{nil, {onDay(0, event.PremiumRate, 900_000)}, every(7, 200, event.Premium, 17_000)} {
			book, windows := slices.Concat(claims, premiums), experience.Windows{Law: 5, Rate: 5}
			clean, late, early := arriving(t, windows, book), arriving(t, windows, book, strays), arriving(t, windows, strays, book)
			assert.InDelta(t, 200/365.25, late.ExposureYears, 1e-9, name)
			assert.InDelta(t, 200/365.25, late.WindowYears, 1e-9, name)
			assert.InDelta(t, clean.Premium, late.Premium, 0.01, name)
			assert.Equal(t, clean.RatePeriods, late.RatePeriods, name)
			late.Claims, early.Claims = nil, nil
			assert.Equal(t, late, early, name)
		}
		assert.Contains(t, warningsOf(arriving(t, experience.Windows{}, claims, strays)), "set aside and only the last 200 days", name)
	}
}

func TestTimeTrulyObservedCounts(t *testing.T) {
	opened := []event.Event{onDay(0, event.PremiumRate, 1000)}
	storm := every(0.2, 30, event.Claim, 1000)
	for i := range storm {
		storm[i].Time += 300 * event.Day
	}
	assert.Zero(t, arriving(t, experience.Windows{}, opened, storm).StrayYears, "a first storm")
	assert.Zero(t, arriving(t, experience.Windows{}, every(3, 900, event.Claim, 1000), []event.Event{onDay(800, event.Premium, 9)}).StrayYears, "claims before any premium")
	assert.Zero(t, arriving(t, experience.Windows{}, opened, every(91, 3000, event.Claim, 1000)[1:]).StrayYears, "quarterly batches")
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		var sparse []event.Event
		for range 2 + random.IntN(40) {
			sparse = append(sparse, onDay(3000*random.Float64(), event.Claim, 1000))
		}
		require.Zero(t, arriving(t, experience.Windows{}, opened, sparse).StrayYears, "a sparse book")
	}
}
