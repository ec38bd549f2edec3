package event_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestPackedGivesBackWhatWasAdded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	list := events.Scrambled(random, append(events.Random(random, "fire", 5000), events.Random(random, "motor", 3000)...))
	for _, text := range []string{
		"0", "-0.01", "999999999999999999", "9223372036854775808", "-9223372036854775809", "1e23", "1e-30",
		"-999999999999999999999999.999999999999999999999999999999",
	} {
		amount, err := event.ParseAmount(text)
		require.NoError(t, err)
		list = append(list, event.Event{
			Portfolio: "edge", ID: strings.Repeat("é", 128), Ref: text, Type: event.Premium, Time: events.Start, Until: event.Forever, Amount: amount,
		})
	}
	list = append(list, event.Event{Portfolio: "edge", ID: "undated", Type: event.Void, Ref: "x"})

	var packed event.Packed
	for i := range list {
		packed.Add(&list[i])
		require.Equal(t, list[i/2].ID, packed.WithoutAmount(i/2).ID, "it can be read while it grows")
	}
	require.Equal(t, len(list), packed.Len())
	for i := range list {
		got := packed.At(i)
		require.True(t, got.Equal(&list[i]), "%v is not %v", got, list[i])
		require.Equal(t, list[i].Amount.Exponent(), got.Amount.Exponent())
	}
}
