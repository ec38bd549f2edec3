package worker

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

func TestAPortfolioPastTheLimitIsRejectedAndTheOthersGoOn(t *testing.T) {
	r := newRig(t, "")
	tick := func(portfolio int, id string) event.Event {
		return event.Event{Portfolio: fmt.Sprint("p", portfolio), ID: id, Type: event.Tick, Time: events.Start}
	}
	var log []event.Event
	for i := range postgres.MaxPortfolios {
		log = append(log, tick(i, "a"))
	}
	require.Equal(t, postgres.MaxPortfolios, r.append(log...).Accepted)

	extra := tick(-1, "a")
	result := r.append(extra, tick(0, "b"))
	assert.Equal(t, 1, result.Accepted)
	assert.Equal(t, map[int]string{0: "there are 10000 portfolios already, which is the limit"}, result.Refused)
	rejects, err := r.store.Rejects(t.Context(), "", math.MaxInt64, 10)
	require.NoError(t, err)
	require.Len(t, rejects, 1)
	assert.Equal(t, string(extra.AppendJSON(nil)), rejects[0].Raw)
}
