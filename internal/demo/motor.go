package demo

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// motorPhases is the simulated book's story. Claims are Poisson and lognormal within each phase.
var motorPhases = []struct{ years, claimsAYear, medianClaim, premium float64 }{
	{years: 1.2, claimsAYear: 3000, medianClaim: 1200, premium: 6_250_000},
	{years: 0.9, claimsAYear: 3500, medianClaim: 1310, premium: 6_250_000},
	{years: 0.6, claimsAYear: 3400, medianClaim: 1300, premium: 7_600_000},
	{years: 2.3, claimsAYear: 3000, medianClaim: 1250, premium: 6_900_000},
}

const (
	motorCapital = 3_000_000
	motorSdlog   = 1.0
)

// Motor simulates a motor book, always the same one, that ends at the given time. Its events are in time order.
func Motor(portfolio string, end event.Instant) []event.Event {
	random := rand.New(rand.NewPCG(7, 11))
	var events []event.Event
	add := func(kind event.Type, at event.Instant, amount float64) {
		events = append(events, event.Event{
			Portfolio: portfolio, ID: "m-" + strconv.Itoa(len(events)+1), Type: kind,
			Time: at - at%1e6, Amount: decimal.New(int64(math.Round(amount*100)), -2),
		})
	}
	start := end
	for _, phase := range motorPhases {
		start = start.AddYears(-phase.years)
	}
	add(event.Capital, start, motorCapital)
	for _, phase := range motorPhases {
		add(event.PremiumRate, start, phase.premium)
		for t := random.ExpFloat64() / phase.claimsAYear; t < phase.years; t += random.ExpFloat64() / phase.claimsAYear {
			add(event.Claim, start.AddYears(t), phase.medianClaim*math.Exp(motorSdlog*random.NormFloat64()))
		}
		start = start.AddYears(phase.years)
	}
	return events
}
