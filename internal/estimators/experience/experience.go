package experience

import (
	"context"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// MinClaims is the fewest claims from which anything is estimated.
const MinClaims = 10

// recentWaits is about how many of the latest waits between claims a renewal fit reads.
const recentWaits = 2000

// Experience is what a portfolio's events show at its clock.
type Experience struct {
	AsOf    time.Time
	Events  int64
	Surplus float64
	// Premium is an amount a year.
	Premium float64
	// Withdrawn is what negative capital events took out, as an amount a year since the first event. It enters no figure.
	Withdrawn float64 `json:",omitzero"`
	// ExposureYears is the part of the rate window since the first event. It may be 0.
	ExposureYears float64
	// RateClaims counts the claims in the rate window.
	RateClaims int64
	// SetApart counts the claims in the window whose total is zero or less, and
	// BelowThreshold those under the tally's Above. Neither is in the law or the rate.
	SetApart, BelowThreshold int64
	// OverLimit counts the claims in the window for which the ledger paid more than the tally's Limit.
	OverLimit int64 `json:",omitzero"`
	// Claims holds the claims in the window, under the Above and Limit of the tally.
	// JSON leaves them out, as the tally already stores them.
	Claims *fit.Summary `json:"-"`
	// Daybook holds the same window by day, and WindowYears is the part of that window since the first event.
	Daybook     *daybook.Record `json:"-"`
	WindowYears float64         `json:",omitzero"`
	// LawPeriods and RatePeriods are the claims of each window, period by period.
	LawPeriods, RatePeriods uncertainty.Periods
	// Mature tells that the book is old and large enough to have figures, and Unheard that its claims are unusually quiet.
	Mature, Unheard bool `json:",omitzero"`
	// Silence is how long the claims have stopped for, in years, if that is more than the book's history can explain.
	Silence float64 `json:",omitzero"`
	// Waits are the latest times between claims, for a renewal fit.
	Waits []time.Duration
}

// Experience is what an assessment starts from. The tally has been slid to the ledger's frame.
func (t *Tally) Experience(ctx context.Context, ledger *surplus.Ledger, events int64, withWaits bool, log history.Lookback) (Experience, error) {
	e := Experience{
		AsOf: ledger.Clock.Time(), Events: events, Surplus: event.Float(ledger.Surplus()), Premium: event.Float(ledger.PremiumRate()),
		ExposureYears: ledger.Clock.YearsSince(max(ledger.First, t.Frame.Rate)),
		RateClaims:    t.RateClaims, SetApart: t.SetApart, BelowThreshold: t.BelowThreshold, OverLimit: t.OverLimit, Claims: t.Sizes,
		Daybook: t.Daybook.Record(), WindowYears: ledger.Clock.YearsSince(max(ledger.First, t.Frame.Law)),
	}
	if e.ExposureYears <= 0 {
		return e, nil
	}
	// A book whose claims have all left the window is not thereby young again.
	e.Mature = e.Daybook.Count() >= MinClaims || t.Frame.Law != 0 && ledger.ClaimDays() >= MinClaims
	quiet := ledger.Quiet()
	if e.Unheard = quiet.Unusual; quiet.Silent() {
		e.Silence = quiet.Days / years.Days
	}
	e.Withdrawn = event.Float(ledger.Withdrawn()) / ledger.Clock.YearsSince(ledger.First)
	e.LawPeriods = t.LawCalendar.periods(max(ledger.First, t.Frame.Law), ledger.Clock)
	e.RatePeriods = t.RateCalendar.periods(max(ledger.First, t.Frame.Rate), ledger.Clock)
	earned := ledger.Earned()
	if t.Frame.Rate != 0 && ledger.HasPremiums() {
		before, err := log.Earned(ctx, t.Frame.Rate)
		if err != nil {
			return e, err
		}
		earned = earned.Sub(before)
	}
	e.Premium += event.Float(earned) / e.ExposureYears

	var err error
	if withWaits && t.RateClaims > 0 {
		from := ledger.Clock.AddYears(-recentWaits * e.ExposureYears / float64(t.RateClaims))
		e.Waits, err = t.waits(ctx, max(from, t.Frame.Rate), ledger.Clock, log)
	}
	return e, err
}

func (t *Tally) waits(ctx context.Context, after, upTo event.Instant, log history.Lookback) ([]time.Duration, error) {
	var arrivals []event.Instant
	err := log.Claims(ctx, after, upTo, func(claim history.Claim) {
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
