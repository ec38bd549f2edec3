package verify

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestOnlyAHabitOfLateClaimsWarns(t *testing.T) {
	r, count := newRig(t), 0
	claim := func(day event.Instant) event.Event {
		count++
		return event.Event{
			Portfolio: "p", ID: fmt.Sprint(count), Type: event.Claim, Time: events.Start + day*event.Day,
			Amount: decimal.NewFromInt(int64(1 + count%9)),
		}
	}
	warns := func(batch ...event.Event) bool {
		r.append(batch...)
		r.assessed("p")
		current, err := r.store.CurrentAssessment(t.Context(), "p", false)
		require.NoError(t, err)
		return strings.Contains(fmt.Sprint(current.Assessment.Warnings), "recent past is incomplete")
	}
	var history []event.Event
	for day := range event.Instant(900) {
		history = append(history, claim(day/3))
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(history), func(i, j int) { history[i], history[j] = history[j], history[i] })
	for batch := range slices.Chunk(history, 225) {
		assert.False(t, warns(batch...), "a load in any order")
	}
	assert.False(t, warns(claim(250)), "one late claim")
	assert.False(t, warns(claim(301), claim(260), claim(270), claim(280)))
	assert.True(t, warns(claim(302), claim(261), claim(271), claim(281)))
	assert.Empty(t, r.verify("p").Differences)
	assert.False(t, warns(claim(600)), "the habit has stopped")
}
