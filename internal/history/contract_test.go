package history_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestMain(m *testing.M) { testrig.Main(m) }

// A stage is a log as known at one time: the events themselves, and a store's view with the name that it has there.
type stage[V any] struct {
	known   []event.Event
	view    history.Versioned[V]
	version V
}

// batches cuts a log at a few times, with a tick at each. Many claims share a ref, many of those an instant, and many are voided.
func batches(seed uint64) (all [][]event.Event) {
	log := events.Random(rand.New(rand.NewPCG(seed, 1)), "p", 2400)
	for i := range log {
		if e := &log[i]; e.Type == event.Claim && e.Ref != "" {
			e.Ref, e.Time = fmt.Sprint("file-", i%150), e.Time-(e.Time-events.Start)%(90*event.Day)
		}
	}
	var after event.Instant
	for _, days := range []event.Instant{1, 90, 400, 401, 900, 1100} {
		upTo := events.Start + days*event.Day
		batch := slices.DeleteFunc(slices.Clone(log), func(e event.Event) bool { return e.Time <= after || e.Time > upTo })
		all, after = append(all, append(batch, event.Event{Portfolio: "p", ID: fmt.Sprint("cut-", days), Type: event.Tick, Time: upTo})), upTo
	}
	return all
}

func clockOf(known []event.Event) (clock event.Instant) {
	for _, step := range surplus.Steps(known) {
		clock = step.At()
	}
	return clock
}

func TestMemoryKeepsTheContract(t *testing.T) {
	for _, withCheckpoints := range []bool{false, true} {
		all := batches(1)
		var packed event.Packed
		for _, e := range events.Scrambled(rand.New(rand.NewPCG(1, 2)), slices.Concat(all...)) {
			packed.Add(&e)
		}
		log, err := history.NewMemory(t.Context(), "p", &packed, history.Split(&packed)["p"], func(e *event.Event) { t.Errorf("%s conflicts", e.ID) })
		require.NoError(t, err)
		if withCheckpoints {
			_, err = log.Fold(t.Context(), func(*surplus.Stretch) {}, func(*surplus.Ledger) {})
			require.NoError(t, err)
		}
		var stages []stage[history.Known]
		for i := range all {
			known := slices.Concat(all[:i+1]...)
			view := log.View(history.Known{Events: clockOf(known), Voids: clockOf(known)})
			stages = append(stages, stage[history.Known]{known, view, view.Known})
			assert.EqualValues(t, len(known), log.Arrivals(-1, clockOf(known)))
		}
		contract(t, stages)
	}
}

func TestPostgresKeepsTheContract(t *testing.T) {
	store, err := postgres.Open(t.Context(), testrig.Postgres(t), 2)
	require.NoError(t, err)
	t.Cleanup(store.Close)
	all := batches(2)
	all[1], all[3] = all[3], all[1] // Events also come late.
	for _, batch := range all {
		_, err := store.Append(t.Context(), batch, nil)
		require.NoError(t, err)
	}
	again := slices.Clone(all[4])
	for i := range again {
		if e := &again[i]; e.Type == event.Claim && e.Catastrophe == "" {
			e.Catastrophe = "late"
		} else {
			e.Catastrophe = ""
		}
	}
	appended, err := store.Append(t.Context(), again, nil)
	require.NoError(t, err)
	require.Equal(t, postgres.Appended{Repeated: len(again)}, appended, "a code that comes or goes is no conflict")
	_, err = store.InTx(t.Context(), 0, func(tx *postgres.Tx) error {
		jobs, err := tx.LeaseLedgers(t.Context(), false, 1)
		require.NoError(t, err)
		require.Len(t, jobs, 1)
		var stages []stage[int64]
		for i := range all {
			view := jobs[0].Log
			view.Version = int64(i + 1)
			stages = append(stages, stage[int64]{slices.Concat(all[:i+1]...), view, view.Version})
		}
		contract(t, stages)
		return nil
	})
	require.NoError(t, err)
}

// contract holds each view of a log, from the earliest, to what its events give directly.
func contract[V any](t *testing.T, stages []stage[V]) {
	ctx := t.Context()
	for i, s := range stages {
		steps, claims, clock := surplus.Steps(s.known), directClaims(s.known), clockOf(s.known)
		onEdge := events.Start + 90*event.Day
		for _, span := range [][2]event.Instant{{0, event.Forever}, {0, onEdge}, {onEdge, clock}, {onEdge - 1, onEdge}, {onEdge, onEdge}} {
			after, upTo := span[0], span[1]
			want, got := map[string]int64{}, map[string]int64{}
			for _, step := range steps {
				if step.At() > after && step.At() <= upTo {
					want[stepLine(&step)]++
				}
			}
			last := after
			require.NoError(t, s.view.Steps(ctx, after, upTo, func(step *surplus.Step) {
				assert.GreaterOrEqual(t, step.At(), last)
				got[stepLine(step)]++
				last = step.At()
			}))
			require.Equal(t, want, got, "the steps of stage %d in %v", i, span)

			want, got = map[string]int64{}, map[string]int64{}
			for _, claim := range claims {
				if claim.At > after && claim.At <= upTo {
					want[claimLine(claim)]++
				}
			}
			require.NoError(t, s.view.Claims(ctx, after, upTo, func(claim history.Claim) { got[claimLine(claim)]++ }))
			require.Equal(t, want, got, "the claims of stage %d in %v", i, span)
		}

		for _, at := range []event.Instant{(events.Start + clock) / 2, clock} {
			var ledger surplus.Ledger
			for _, step := range steps {
				if step.At() <= at {
					ledger.Apply(&step)
				}
			}
			ledger.Apply(&surplus.Step{Event: event.Event{Type: event.Tick, Time: at}})
			then, err := s.view.LedgerAt(ctx, at)
			require.NoError(t, err)
			require.Equal(t, ledger.Earned().String(), then.Earned().String(), "earned in stage %d at %s", i, at)
			require.Equal(t, ledger.InForce(), then.InForce())
		}

		for j, earlier := range stages[:i+1] {
			held := counted(directClaims(earlier.known))
			require.NoError(t, s.view.ClaimChanges(ctx, earlier.version, func(claim history.Claim, sign int64) { held[claimLine(claim)] += sign }))
			maps.DeleteFunc(held, func(_ string, count int64) bool { return count == 0 })
			require.Equal(t, counted(claims), held, "the changes from stage %d to %d", j, i)
		}
	}
}

func TestClaimsInKeepsPortfoliosApartAndDropsRepeats(t *testing.T) {
	one := slices.Concat(batches(3)...)
	other := slices.Clone(one)
	for i := range other {
		other[i].Portfolio = "q"
	}
	both := events.Scrambled(rand.New(rand.NewPCG(3, 2)), slices.Concat(one, other))
	assert.Equal(t, counted(slices.Concat(directClaims(one), directClaims(other))), counted(history.ClaimsIn(both)))
}

// directClaims joins payments with none of the package's code.
func directClaims(known []event.Event) (claims []history.Claim) {
	steps := surplus.Steps(known)
	slices.SortFunc(steps, func(a, b surplus.Step) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID)) })
	for _, step := range steps {
		if step.Type != event.Claim {
			continue
		}
		i := slices.IndexFunc(claims, func(c history.Claim) bool { return c.Ref != "" && c.Ref == step.Ref })
		if i < 0 {
			i, claims = len(claims), append(claims, history.Claim{ID: step.ID, Ref: step.Ref, At: step.Time, Amount: decimal.Zero})
		}
		claims[i].Amount = claims[i].Amount.Add(step.Amount)
		if code := step.Catastrophe; code != "" && (claims[i].Catastrophe == "" || code < claims[i].Catastrophe) {
			claims[i].Catastrophe = code
		}
		if step.Occurred != 0 && (claims[i].Occurred == 0 || step.Occurred < claims[i].Occurred) {
			claims[i].Occurred = step.Occurred
		}
		claims[i].Payments = append(claims[i].Payments, history.Payment{At: step.Time, Amount: step.Amount.InexactFloat64()})
		claims[i].Total = claims[i].Amount.InexactFloat64()
	}
	return claims
}

func claimLine(c history.Claim) string {
	var movements []string
	for _, payment := range c.Movements() {
		if c.Occurred != 0 {
			movements = append(movements, fmt.Sprint(payment))
		}
	}
	slices.Sort(movements)
	return fmt.Sprint(c.ID, c.Ref, c.At, c.Amount, c.Total, c.Catastrophe, c.Occurred, movements)
}

func stepLine(s *surplus.Step) string {
	return fmt.Sprintln(s.ID, s.Type, s.Time, s.Until, s.Amount, s.Ref, s.Details, s.Ends)
}

func counted(claims []history.Claim) map[string]int64 {
	counts := map[string]int64{}
	for _, claim := range claims {
		counts[claimLine(claim)]++
	}
	return counts
}
