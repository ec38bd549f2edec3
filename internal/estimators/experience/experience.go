package experience

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// recentWaits is about how many of the latest waits between claims a renewal fit reads.
const recentWaits = 2000

// History looks back into a portfolio's log. Each look covers a short span, so its cost does not grow with the log.
type History struct {
	// Claims visits, in any order, the claims dated after one instant and up to another.
	Claims func(after, upTo event.Instant, visit func(Claim)) error
	// Earned is what the ledger had earned, other than through the rate, at an instant.
	Earned func(at event.Instant) (decimal.Decimal, error)
}

// Experience is what an assessment starts from. The tally has been slid to the ledger's frame.
func (t *Tally) Experience(ledger *surplus.Ledger, events int64, options *estimators.Options, history History) (estimators.Experience, error) {
	e := estimators.Experience{
		AsOf: ledger.Clock.Time(), Events: events, Surplus: event.Float(ledger.Surplus()), Premium: event.Float(ledger.PremiumRate()),
		ExposureYears: ledger.Clock.YearsSince(max(ledger.First, t.Frame.Rate)),
		RateClaims:    t.RateClaims, SetApart: t.SetApart, BelowThreshold: t.BelowThreshold, OverLimit: t.OverLimit, Claims: t.Sizes,
	}
	if e.ExposureYears <= 0 {
		return e, nil
	}
	e.Withdrawn = event.Float(ledger.Withdrawn()) / ledger.Clock.YearsSince(ledger.First)
	e.LawPeriods = t.LawCalendar.periods(max(ledger.First, t.Frame.Law), ledger.Clock)
	e.RatePeriods = t.RateCalendar.periods(max(ledger.First, t.Frame.Rate), ledger.Clock)
	earned := ledger.Earned()
	if t.Frame.Rate != 0 && ledger.HasPremiums() {
		before, err := history.Earned(t.Frame.Rate)
		if err != nil {
			return e, err
		}
		earned = earned.Sub(before)
	}
	e.Premium += event.Float(earned) / e.ExposureYears

	var err error
	if options.Renewal && t.RateClaims > 0 {
		from := ledger.Clock.AddYears(-recentWaits * e.ExposureYears / float64(t.RateClaims))
		e.Waits, err = t.waits(max(from, t.Frame.Rate), ledger.Clock, history)
	}
	return e, err
}

func (t *Tally) waits(after, upTo event.Instant, history History) ([]time.Duration, error) {
	var arrivals []event.Instant
	err := history.Claims(after, upTo, func(claim Claim) {
		if t.recorded(claim) {
			arrivals = append(arrivals, claim.At)
		}
	})
	slices.Sort(arrivals)
	var waits []time.Duration
	for i := max(1, len(arrivals)-2*recentWaits); i < len(arrivals); i++ {
		waits = append(waits, time.Duration(arrivals[i]-arrivals[i-1])*time.Microsecond)
	}
	return waits, err
}
