package access

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestGuessesAreAnsweredNoFasterThanTheLimit(t *testing.T) {
	var guesses Guesses
	start, answered := time.Unix(1e9, 0), 0
	for i := range 60_000 { // a minute, from all over one IPv6 network
		if _, ok := guesses.Turn(fmt.Sprintf("[2001:db8::%x]:1", i), []string{fmt.Sprint(i)}, start.Add(time.Duration(i)*time.Millisecond)); ok {
			answered++
		}
	}
	assert.InDelta(t, 20+2*63, answered, 1)
	wait, ok := guesses.Turn("[2001:db8::1]:1", nil, start.Add(64*time.Second))
	assert.True(t, ok)
	assert.Zero(t, wait, "four seconds later the right token is not held up")
}

func TestAnOutdatedTokenHoldsUpNobody(t *testing.T) {
	var guesses Guesses
	for i := range 1000 {
		wait, ok := guesses.Turn("192.0.2.1:1", [][]string{{"outdated"}, nil}[i%2], time.Unix(1e9, 0))
		assert.True(t, ok && wait == 0)
	}
}
