package surplus_test

import (
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

func fold(log []event.Event) *surplus.Ledger {
	ledger := &surplus.Ledger{}
	for _, step := range surplus.Steps(log) {
		ledger.Apply(&step)
	}
	return ledger
}

// on makes an event some days after the start.
func on(day int, kind event.Type, amount string) event.Event {
	return event.Event{
		ID: kind.String() + strconv.Itoa(day) + amount, Type: kind,
		Time: events.Start + event.Instant(day)*event.Day, Amount: decimal.RequireFromString(amount),
	}
}

func TestWorkedPaths(t *testing.T) {
	oneADay := on(0, event.PremiumRate, "365.25")
	spread := on(0, event.Premium, "10")
	spread.Until = spread.Time + 3*event.Day
	for name, c := range map[string]struct {
		log             []event.Event
		surplus, lowest string
		spells          int64
		days, costDays  float64
	}{
		"a spell ends between events": {[]event.Event{oneADay, on(2, event.Claim, "6"), on(10, event.Tick, "0")}, "4", "-4", 1, 4, 8},
		"a flow to exactly zero":      {[]event.Event{oneADay, on(7, event.Claim, "7")}, "0", "0", 0, 0, 0},
		"a jump down on reaching zero": {
			[]event.Event{oneADay, on(0, event.Claim, "2"), on(2, event.Claim, "2"), on(5, event.Tick, "0")}, "1", "-2", 1, 4, 4,
		},
		"one instant is one net jump": {[]event.Event{on(1, event.Claim, "5"), on(1, event.Capital, "8")}, "3", "3", 0, 0, 0},
		"a spread is earned in full":  {[]event.Event{spread, on(9, event.Claim, "10")}, "0", "0", 0, 0, 0},
		"until moves no clock":        {[]event.Event{spread, on(1, event.Tick, "0")}, "3.333333333", "0", 0, 0, 0},
		"the greater id's rate":       {[]event.Event{on(0, event.PremiumRate, "730.5"), oneADay, on(1, event.Tick, "0")}, "2", "0", 0, 0, 0},
		"money is exact": {
			[]event.Event{on(0, event.Capital, "100000000000000000000.3"), on(1, event.Claim, "0.1"), on(2, event.Claim, "0.200000000000000000001")},
			"99999999999999999999.999999999999999999999", "99999999999999999999.999999999999999999999", 0, 0, 0,
		},
	} {
		ledger := fold(c.log)
		observed := ledger.Observed()
		assert.Equal(t, c.surplus, ledger.Surplus().String(), name)
		assert.Equal(t, c.lowest, observed.Lowest.String(), name)
		assert.Equal(t, c.spells, observed.Spells, name)
		assert.InDelta(t, c.days, observed.TimeBelow*years.Days, 1e-12, name)
		assert.InDelta(t, c.costDays, observed.RecoveryCost*years.Days, 1e-12, name)
	}
}

// levelAt is the surplus by its definition, in rationals: each event's part, added up.
func levelAt(standing []event.Event, at event.Instant) float64 {
	sum := new(big.Rat)
	share := func(e *event.Event, part, whole event.Instant) {
		sum.Add(sum, new(big.Rat).Mul(e.Amount.Rat(), big.NewRat(int64(part), int64(whole))))
	}
	for i := range standing {
		switch e := &standing[i]; {
		case e.Time > at:
		case e.Type == event.Claim:
			share(e, -1, 1)
		case e.Type == event.PremiumRate:
			end := at
			for _, next := range standing {
				if next.Type == event.PremiumRate && (next.Time > e.Time || next.Time == e.Time && next.ID > e.ID) {
					end = min(end, next.Time)
				}
			}
			share(e, end-e.Time, years.Micros)
		case e.Spreads():
			share(e, min(at, e.Until)-e.Time, e.Until-e.Time)
		default:
			share(e, 1, 1)
		}
	}
	level, _ := sum.Float64()
	return level
}

func TestLedgerAgreesWithItsDefinition(t *testing.T) {
	for seed := range uint64(8) {
		log := events.Random(rand.New(rand.NewPCG(seed, 1)), "p", 30)
		standing := slices.DeleteFunc(slices.Clone(log), func(e event.Event) bool {
			return e.Type == event.Void || slices.ContainsFunc(log, func(v event.Event) bool { return v.Type == event.Void && v.Ref == e.ID })
		})
		ledger := fold(log)
		assert.InDelta(t, levelAt(standing, ledger.Clock), event.Float(ledger.Surplus()), 1e-9)

		const samples = 4000
		span := ledger.Clock.YearsSince(ledger.First)
		var timeBelow, cost float64
		for i := range samples {
			if level := levelAt(standing, ledger.First.AddYears(span*(float64(i)+0.5)/samples)); level < 0 {
				timeBelow, cost = timeBelow+span/samples, cost-level*span/samples
			}
		}
		lowest := math.Inf(1)
		for _, step := range surplus.Steps(log) {
			lowest = min(lowest, levelAt(standing, step.At()), levelAt(standing, max(step.At()-1, ledger.First)))
		}
		observed := ledger.Observed()
		assert.InDelta(t, timeBelow, observed.TimeBelow, float64(observed.Spells)*span/samples+1e-12, "seed %d", seed)
		assert.InDelta(t, cost, observed.RecoveryCost, 0.003*cost+0.1, "seed %d", seed)
		assert.InDelta(t, lowest, event.Float(observed.Lowest), 1e-8, "seed %d", seed)
	}
}

func TestAnyOrderAndAnyPauseGiveOneLedger(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 2))
		log := events.Random(random, "p", 200)
		want, err := json.Marshal(fold(log))
		require.NoError(t, err)

		random.Shuffle(len(log), func(i, j int) { log[i], log[j] = log[j], log[i] })
		ledger := &surplus.Ledger{}
		var saved []byte
		for _, step := range surplus.Steps(log) {
			ledger.Apply(&step)
			saved, err = json.Marshal(ledger)
			require.NoError(t, err)
			ledger = &surplus.Ledger{}
			require.NoError(t, json.Unmarshal(saved, ledger))
		}
		require.Equal(t, string(want), string(saved), "seed %d", seed)
	}
}

func TestChartKeepsTheLowestPointWithinItsBound(t *testing.T) {
	log := events.Random(rand.New(rand.NewPCG(3, 3)), "p", 5000)
	whole := fold(log)
	chart, ledger := surplus.NewChart(whole.First, whole.Clock, 50), &surplus.Ledger{}
	for _, step := range surplus.Steps(log) {
		if stretch, moved := ledger.Apply(&step); moved {
			chart.AddStretch(&stretch)
		}
	}
	chart.AddStretch(new(ledger.Open()))
	points := chart.Finish().Points
	assert.True(t, chart.Thinned)
	assert.LessOrEqual(t, len(points), 50)
	assert.True(t, slices.IsSortedFunc(points, func(a, b surplus.Point) int { return int(a.Time - b.Time) }))
	lowest := math.Inf(1)
	for _, point := range points {
		lowest = min(lowest, point.Surplus)
	}
	assert.InDelta(t, event.Float(whole.Observed().Lowest), lowest, 1e-8)
	assert.InDelta(t, event.Float(whole.Surplus()), points[len(points)-1].Surplus, 1e-8)
}
