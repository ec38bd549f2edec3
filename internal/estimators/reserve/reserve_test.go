package reserve_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// late simulates losses of mean 100 that are reported after some days on average. Each is first put at a part of its cost,
// and the rest is booked after as long again. It gives the events known after some years, and what is still to come.
func late(seed uint64, rate, meanDelay, firstPart, years float64) (known *event.Packed, unreported, toCome float64) {
	random, start := rand.New(rand.NewPCG(seed, 3)), event.At(time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC))
	clock, known := start.AddYears(years), &event.Packed{}
	add := func(e event.Event) {
		e.Portfolio, e.ID = "p", strconv.Itoa(known.Len())
		known.Add(&e)
	}
	add(event.Event{Type: event.PremiumRate, Time: start, Amount: decimal.NewFromFloat(110 * rate)})
	add(event.Event{Type: event.Tick, Time: clock})
	for at := random.ExpFloat64() / rate; at < years; at += random.ExpFloat64() / rate {
		e, cost, booked := event.Event{Type: event.Claim, Ref: fmt.Sprint(at)}, 100*random.ExpFloat64(), at
		e.Occurred = start.AddYears(at)
		for i, part := range []float64{firstPart, 1 - firstPart} {
			booked += random.ExpFloat64() * meanDelay / 365.25
			if e.Time, e.Amount = start.AddYears(booked), decimal.NewFromFloat(part*cost).Round(2); e.Time <= clock && part > 0 {
				add(e)
			} else if toCome += part * cost; i == 0 {
				unreported++
			}
		}
	}
	return known, unreported, toCome
}

func assessed(t testing.TB, events *event.Packed) *estimators.Assessment {
	setup := backtest.Setup{Windows: experience.UsualWindows, Options: estimators.Options{Law: "exponential", Horizons: []float64{1}}}
	result, err := backtest.Run(t.Context(), events, backtest.Plan{EveryYears: 100, Settings: []backtest.Settings{{For: func(string) backtest.Setup { return setup }}}})
	require.NoError(t, err)
	return result.Runs[0].Portfolios[0].Assessment
}

func TestLateAndDevelopingClaimsAreAllowedFor(t *testing.T) {
	for _, c := range []struct{ meanDelay, firstPart, years float64 }{{120, 1, 3}, {20, 1, 4}, {90, 0.5, 4.3}, {120, 1, 2}} {
		events, unreported, toCome := late(1, 4000, c.meanDelay, c.firstPart, c.years)
		a := assessed(t, events)
		require.NotNil(t, a.Reserve, c)
		assert.InEpsilon(t, unreported, *a.Reserve.UnreportedClaims, 0.15, c)
		assert.InEpsilon(t, toCome, *a.Reserve.Total, 0.15, c)
		assert.True(t, a.Reserve.Interval[0] < toCome && toCome < a.Reserve.Interval[1], c)
		assert.InEpsilon(t, 4000, *a.Model.Rate, 0.04, c)
		assert.InEpsilon(t, 100, *a.Model.ClaimMean, 0.03, c)
		assert.InEpsilon(t, 400_000, *a.Forecast.ExpectedClaims, 0.08, c)
		assert.Equal(t, *a.Model.Surplus, *a.Forecast.Surplus)

		sure := *a.Forecast.Model
		sure.ReserveShort, sure.ReserveOver = 0, 0
		solver, err := forecast.NewSolver(sure)
		require.NoError(t, err)
		assert.Less(t, solver.CapitalNeeded(0.005, 1).Value, *a.Forecast.OneYearCapital, "the reserve's error takes capital")
	}
}

func TestABookSurvivesStorageAndForgetsAClaim(t *testing.T) {
	at := event.At(time.Date(2020, 3, 4, 0, 0, 0, 0, time.UTC))
	kept, gone := history.Claim{At: at, Occurred: at - 40*event.Day, Total: 12.34}, history.Claim{At: at, Occurred: at - 41*event.Day, Total: 1e12 / 3}
	plain, busy, stored := reserve.NewBook(), reserve.NewBook(), reserve.NewBook()
	plain.Count(&kept, 1)
	busy.Count(&gone, 1)
	busy.Count(&kept, 1)
	busy.Count(&gone, -1)
	encoded, err := busy.MarshalBinary()
	require.NoError(t, err)
	require.NoError(t, stored.UnmarshalBinary(encoded))
	assert.Equal(t, plain, stored)
	assert.InDelta(t, 12.34, stored.BookedSince(at-30*event.Day), 1e-6)
	assert.Zero(t, stored.BookedSince(at))
	assert.Error(t, stored.UnmarshalBinary(encoded[:len(encoded)-1]))
}

// BenchmarkReserve gives the time of a reserve over that of the rest of an assessment, for a small book and a large one.
func BenchmarkReserve(b *testing.B) {
	for _, rate := range []float64{200, 100_000} {
		events, _, _ := late(1, rate, 120, 0.5, 5)
		log, err := history.NewMemory(b.Context(), "p", events, history.Split(events)["p"], nil)
		require.NoError(b, err)
		ledger, err := log.Fold(b.Context(), func(*surplus.Stretch) {}, func(*surplus.Ledger) {})
		require.NoError(b, err)
		tally := experience.NewTally(0, 0)
		require.NoError(b, tally.Slide(b.Context(), experience.UsualWindows.Frame(ledger), log.Final()))
		books := [2]*reserve.Book{reserve.NewBook(), tally.Reserve}
		b.Run(fmt.Sprint(rate), func(b *testing.B) {
			var took [2]time.Duration
			for b.Loop() {
				for i := range books {
					began := time.Now()
					tally.Reserve = books[i]
					known, err := tally.Experience(b.Context(), ledger, 0, false, log.Final())
					require.NoError(b, err)
					estimators.Assess(known, estimators.Options{Horizons: engine.DefaultHorizons()})
					_, err = tally.Encode()
					require.NoError(b, err)
					took[i] += time.Since(began)
				}
			}
			b.ReportMetric(float64(took[1])/float64(took[0]), "with/without")
		})
	}
}
