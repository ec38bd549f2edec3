package experience

import (
	"context"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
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
	AsOf   time.Time
	Events int64
	// Surplus is the ledger's, less the book's own share of any reserve.
	Surplus float64
	// Cover is the reinsurance as it stands at the clock, in order. Premium is then net of its price, and the claims stay gross.
	Cover []forecast.Part `json:",omitzero"`
	// Reserve is nil if no claim has a loss date.
	Reserve *reserve.Estimate `json:",omitzero"`
	// ReserveCeded is the part of the reserve, which is gross, that a quota share will pay.
	ReserveCeded float64 `json:",omitzero"`
	// Premium is an amount a year.
	Premium float64
	// Growth is nil for a book with no policies. With it, Premium and RatePeriods are at the present size.
	Growth *Growth `json:",omitzero"`
	// PaidAhead is premium with no until that is taken to pay for PaidForYears, which is longer than the exposure.
	PaidAhead, PaidForYears float64 `json:",omitzero"`
	// Withdrawn is what negative capital events took out, as an amount a year since the book began. It enters no figure.
	Withdrawn float64 `json:",omitzero"`
	// ExposureYears is the part of the rate window since the book began. It may be 0.
	ExposureYears float64
	// StrayYears is the start of the window that is not time observed, as the book had not begun. StrayClaims are dated in it.
	StrayYears  float64 `json:",omitzero"`
	StrayClaims int64   `json:",omitzero"`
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
	// Daybook holds the same window by day, and WindowYears is the part of that window since the book began.
	Daybook     *daybook.Record `json:"-"`
	WindowYears float64         `json:",omitzero"`
	// LawPeriods and RatePeriods are the claims of each window, period by period.
	LawPeriods, RatePeriods uncertainty.Periods
	// Mature tells that the book is old and large enough to have figures, and Unheard that its claims are unusually quiet.
	Mature, Unheard bool `json:",omitzero"`
	// Silence is how long the claims have stopped for, in years, if that is more than the book's history can explain.
	Silence float64 `json:",omitzero"`
	// Straggling tells that claims keep coming with old dates and no loss date.
	Straggling bool `json:",omitzero"`
	// Waits are the latest times between claims, for a renewal fit.
	Waits []time.Duration
}

// LateFactor takes the claims that were reported in the rate window to the losses that happened in it.
func (e *Experience) LateFactor() float64 {
	if e.Reserve == nil || e.RateClaims == 0 {
		return 1
	}
	// The reserve counts the claims under the recording threshold too.
	recorded := float64(e.Claims.Count()) / float64(max(e.Claims.Count()+e.BelowThreshold, 1))
	return max(1+recorded*e.Reserve.RateClaims/float64(e.RateClaims), 0.5)
}

// SizeFactor takes the known claims to what they will come to.
func (e *Experience) SizeFactor() float64 {
	if e.Reserve == nil {
		return 1
	}
	return e.Reserve.SizeFactor
}

// Experience is what an assessment starts from. The tally has been slid to the ledger's frame.
func (t *Tally) Experience(ctx context.Context, ledger *surplus.Ledger, events int64, withWaits bool, log history.Lookback) (Experience, error) {
	e := Experience{
		AsOf: ledger.Clock.Time(), Events: events, Surplus: event.Float(ledger.Surplus()), Premium: event.Float(ledger.PremiumRate()),
		RateClaims: t.RateClaims, SetApart: t.SetApart, BelowThreshold: t.BelowThreshold, OverLimit: t.OverLimit, Claims: t.Sizes,
		Daybook: t.Daybook.Record(), Straggling: t.Stragglers.Habitual(),
	}
	began := t.outset(e.Daybook, ledger.Clock)
	if ledger.Clock-began.at < longestStorm {
		if storm, err := earningBefore(ctx, began.at, ledger, log); err != nil {
			return e, err
		} else if storm {
			began = outset{}
		}
	}
	first := max(ledger.First, began.at)
	lawFrom, rateFrom := max(first, t.Frame.Law), max(first, t.Frame.Rate)
	e.WindowYears, e.ExposureYears = ledger.Clock.YearsSince(lawFrom), ledger.Clock.YearsSince(rateFrom)
	e.StrayYears, e.StrayClaims = lawFrom.YearsSince(max(ledger.First, t.Frame.Law)), began.strays
	if !t.Reserve.Empty() {
		e.Reserve = new(reserve.Evidence{Book: t.Reserve, Sizes: e.Daybook, Start: first, RateFrom: rateFrom, Clock: ledger.Clock}.Estimate())
		e.ReserveCeded = 1 - event.Float(ledger.Programme().MostKept(rateFrom, ledger.Clock))
		e.Surplus -= e.ReserveKept()
	}
	if e.ExposureYears <= 0 {
		e.addCover(ledger)
		return e, nil
	}
	// A book whose claims have all left the window is not thereby young again.
	e.Mature = e.Daybook.Count() >= MinClaims || t.Frame.Law != 0 && ledger.ClaimDays() >= MinClaims
	quiet := ledger.Quiet()
	if e.Unheard = quiet.Unusual; quiet.Silent() {
		e.Silence = quiet.Days / years.Days
	}
	e.Withdrawn = event.Float(ledger.Withdrawn()) / ledger.Clock.YearsSince(first)
	e.LawPeriods, e.RatePeriods = t.LawCalendar.periods(lawFrom, ledger.Clock), t.RateCalendar.periods(rateFrom, ledger.Clock)
	spread, err := e.addPremiums(ctx, t.Frame.Rate, began.at, ledger, log)
	if err == nil && ledger.LastWritten() != 0 {
		err = e.addGrowth(ctx, lawFrom, rateFrom, spread, ledger, log)
	}
	e.addCover(ledger)
	if err == nil && withWaits && t.RateClaims > 0 {
		from := ledger.Clock.AddYears(-recentWaits * e.ExposureYears / float64(t.RateClaims))
		e.Waits, err = t.waits(ctx, max(from, t.Frame.Rate, began.at-1), ledger.Clock, log)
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

// ReserveKept is the book's own share of any reserve, by which Surplus is under the ledger's.
func (e *Experience) ReserveKept() float64 {
	if e.Reserve == nil {
		return 0
	}
	return e.Reserve.Total * (1 - e.ReserveCeded)
}
