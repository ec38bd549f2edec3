// Package events makes awkward but valid event sets for property tests.
package events

import (
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Start is the earliest time of a random event.
var Start = event.At(time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC))

// Random gives events of every type over three years, with distinct ids. Many share an instant or a
// ref, some are voided, and the surplus wanders about zero.
func Random(random *rand.Rand, portfolio string, count int) []event.Event {
	const days = 1096
	id := func(i int) string { return "e" + strconv.Itoa(i) }
	money := func(low, high int) decimal.Decimal {
		return decimal.New(int64(100*low+random.IntN(100*(high-low))), -2)
	}
	events := make([]event.Event, count)
	for i := range events {
		e := event.Event{Portfolio: portfolio, ID: id(i), Time: Start + event.Instant(random.IntN(days))*event.Day}
		if random.IntN(3) == 0 {
			e.Time += event.Instant(random.Int64N(int64(event.Day)))
		}
		switch kind := random.IntN(100); {
		case kind < 60:
			e.Type, e.Amount = event.Claim, money(-10, 110)
			if random.IntN(4) == 0 {
				e.Ref = "file-" + strconv.Itoa(random.IntN(count/10+1))
			}
			if i%3 == 0 {
				e.Catastrophe = "storm-" + strconv.Itoa(i%7)
			}
			if i%4 == 0 {
				e.Occurred = e.Time - event.Instant(i%200)*event.Day
			}
		case kind < 78:
			e.Type, e.Amount = event.Premium, money(-20, 220)
			e.Exposure = float64(i%5) / 10
			if random.IntN(2) == 0 {
				e.Until = e.Time + event.Instant(1+random.IntN(400))*event.Day
			}
		case kind < 84:
			e.Type, e.Amount = event.PremiumRate, money(-count, 9*count)
			e.Time -= (e.Time - Start) % (30 * event.Day)
		case kind < 88:
			e.Type, e.Amount = event.Capital, money(-300, 330)
		case kind < 91:
			e.Type = event.Tick
		default:
			e.Type, e.Ref = event.Void, id((i+1+random.IntN(count))%(count+1))
		}
		events[i] = e
	}
	return events
}

// Scrambled gives the events in a random order, some of them twice.
func Scrambled(random *rand.Rand, events []event.Event) []event.Event {
	scrambled := append([]event.Event(nil), events...)
	for range len(events) / 4 {
		scrambled = append(scrambled, events[random.IntN(len(events))])
	}
	random.Shuffle(len(scrambled), func(i, j int) { scrambled[i], scrambled[j] = scrambled[j], scrambled[i] })
	return scrambled
}
