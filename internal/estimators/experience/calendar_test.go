package experience

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

// Claims come and go in any order, so the clock and the first event move both ways and the periods grow and shrink.
func TestATallyDependsOnItsClaimsAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	windows := Windows{Rate: 2}
	var held []history.Claim
	running, lengths := NewTally(2, 50), map[int64]bool{}
	for range 1000 {
		if at := random.IntN(len(held) + 8); at < len(held) && len(held) > 1 && random.IntN(10) < 8 {
			running.Count(held[at], -1)
			held = slices.Delete(held, at, at+1)
		} else {
			offset := random.NormFloat64() * random.ExpFloat64() * random.ExpFloat64()
			held = append(held, history.Claim{At: (738_000 * event.Day).AddYears(offset / 3), Total: 20 * random.NormFloat64()})
			running.Count(held[len(held)-1], 1)
		}
		ledger := &surplus.Ledger{First: event.Forever}
		for _, claim := range held {
			ledger.First, ledger.Clock = min(ledger.First, claim.At), max(ledger.Clock, claim.At)
		}
		fresh := NewTally(2, 50)
		require.NoError(t, fresh.Slide(t.Context(), windows.Frame(ledger), events.Lookback{List: held}))
		require.NoError(t, running.Slide(t.Context(), windows.Frame(ledger), events.Lookback{List: held}))
		want, err := fresh.Encode()
		require.NoError(t, err)
		got, err := running.Encode()
		require.NoError(t, err)
		require.Equal(t, string(want), string(got))
		running, err = Decode(got)
		require.NoError(t, err)
		lengths[running.LawCalendar.Days] = true
	}
	assert.Greater(t, len(lengths), 3)
}

func TestACalendarStaysSmall(t *testing.T) {
	const first, days = 700_000 * event.Day, 20_000
	tally := NewTally(0, 0)
	for day := range event.Instant(days) {
		ledger := &surplus.Ledger{First: first, Clock: first + day*event.Day}
		slides := day < 1000 || day%97 == 0 || day == days-1 // Each slide reads the whole daybook.
		if slides {
			require.NoError(t, tally.Slide(t.Context(), Windows{}.Frame(ledger), events.Lookback{}))
		}
		if tally.Count(history.Claim{At: ledger.Clock, Total: 1}, 1); slides {
			require.LessOrEqual(t, len(tally.RateCalendar.Sums), mostPeriods+1)
		}
	}
	periods := tally.RateCalendar.periods(first, first+days*event.Day)
	assert.GreaterOrEqual(t, len(periods), mostPeriods/2)
	for _, period := range periods {
		assert.InDelta(t, 365.25*period.Years, period.Claims, 1e-6)
	}
}
