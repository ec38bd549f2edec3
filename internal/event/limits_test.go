package event

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachLimitAdmitsItsEdgeAndNamesItselfPastIt(t *testing.T) {
	claim := func(id, amount, more string) string {
		return fmt.Sprintf(`{"id":"%s","type":"claim","time":"2025-01-01","amount":"%s"%s}`, id, amount, more)
	}
	many := strings.Repeat
	for _, c := range []struct {
		limit   int
		refusal string
		event   func(n int) string
	}{
		{256, "id is longer than 256 bytes", func(n int) string { return claim(many("x", n), "1", "") }},
		{256, "ref is longer than 256 bytes", func(n int) string { return claim("a", "1", `,"ref":"`+many("x", n)+`"`) }},
		{64, "portfolio is longer than 64 characters", func(n int) string { return claim("a", "1", `,"portfolio":"`+many("x", n)+`"`) }},
		{24, "more than 24 digits before the point", func(n int) string { return claim("a", many("9", n), "") }},
		{30, "more than 30 decimals", func(n int) string { return claim("a", "0."+many("9", n), "") }},
		{80, "longer than 80 characters", func(n int) string { return claim("a", many("0", n), "") }},
		{16, "nests deeper than 16 levels", func(n int) string { return claim("a", "1", `,"x":`+many("[", n-1)+many("]", n-1)) }},
		{65536, "larger than 65536 bytes", func(n int) string { return claim("a", "1", many(" ", n-len(claim("a", "1", "")))) }},
	} {
		_, err := Parse([]byte(c.event(c.limit)), "fire", fuzzNow)
		require.NoError(t, err, c.refusal)
		_, err = Parse([]byte(c.event(c.limit+1)), "fire", fuzzNow)
		assert.ErrorContains(t, err, c.refusal)
	}
}

func TestAMessageOfBadLinesMakesFewRejectsAndKeepsItsText(t *testing.T) {
	const lines = 1 << 19
	message := []byte(strings.Repeat("x\n", lines) + eventSeeds[0])
	var events []Event
	var rejects Rejects
	allocations := testing.AllocsPerRun(1, func() { events, rejects = ParseMessage(message, "fire", fuzzNow) })
	assert.Less(t, allocations, 5000.0)
	assert.Len(t, events, 1)
	require.Len(t, rejects, MaxRejects+1)
	assert.Contains(t, rejects[MaxRejects].Reason, "over 100 bad events came at once")
	assert.Equal(t, lines-MaxRejects, strings.Count(string(rejects[MaxRejects].Raw), "x"))
}
