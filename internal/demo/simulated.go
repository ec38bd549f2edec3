package demo

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A phase is a stretch of a simulated line, within which claims are Poisson and lognormal.
type phase struct{ years, claimsAYear, medianClaim, premium float64 }

// A line is simulated, and always the same.
type line struct {
	portfolio string
	seed      uint64
	sdlog     float64
	// meanDelay is the years from a loss to its report. Without one, claims have no loss date.
	meanDelay float64
	phases    []phase
}

var simulatedLines = []line{
	{portfolio: "simulated-motor", seed: 7, sdlog: 1, phases: []phase{
		{years: 4, claimsAYear: 1000, medianClaim: 360_000, premium: 645_000_000},
		{years: 2, claimsAYear: 1170, medianClaim: 393_000, premium: 645_000_000},
		{years: 1.5, claimsAYear: 1130, medianClaim: 390_000, premium: 810_000_000},
		{years: 3.5, claimsAYear: 1000, medianClaim: 375_000, premium: 720_000_000},
	}},
	{portfolio: "simulated-liability", seed: 8, sdlog: 1.1, meanDelay: 0.5, phases: []phase{
		{years: 11, claimsAYear: 200, medianClaim: 800_000, premium: 330_000_000},
	}},
}

// events gives the line's log from the opening, in time order.
func (l *line) events() []event.Event {
	random := rand.New(rand.NewPCG(l.seed, 11))
	var log []event.Event
	add := func(kind event.Type, at event.Instant, amount float64, details event.Details) {
		log = append(log, event.Event{
			Portfolio: l.portfolio, ID: "s-" + strconv.Itoa(len(log)+1), Type: kind,
			Time: at - at%1e6, Amount: decimal.New(int64(math.Round(amount*100)), -2), Details: details,
		})
	}
	start := opening
	for _, p := range l.phases {
		add(event.PremiumRate, start, p.premium, event.Details{})
		for t := random.ExpFloat64() / p.claimsAYear; t < p.years; t += random.ExpFloat64() / p.claimsAYear {
			at, details := start.AddYears(t), event.Details{}
			if l.meanDelay > 0 {
				details.Occurred = at - at%event.Day
				at = at.AddYears(l.meanDelay * random.ExpFloat64())
			}
			add(event.Claim, at, p.medianClaim*math.Exp(l.sdlog*random.NormFloat64()), details)
		}
		start = start.AddYears(p.years)
	}
	slices.SortStableFunc(log, func(a, b event.Event) int { return cmp.Compare(a.Time, b.Time) })
	return log
}
