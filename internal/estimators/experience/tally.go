// Package experience keeps count of the claims in a portfolio's sliding windows,
// so that a refit reads only what has changed since the last one.
package experience

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// Windows are how far back the estimates look, in years. Zero is the whole history.
type Windows struct {
	Law, Rate float64
}

// UsualWindows are those of a portfolio that sets none.
var UsualWindows = Windows{Law: 5, Rate: 2}

// reserveYears is how long claims are followed for the reserve, whatever the windows: some take that long to settle.
const reserveYears = 20

// Frame is where the windows start: a claim counts if it is dated later. Zero lets every claim count.
type Frame struct {
	Law, Rate event.Instant
	Reserve   event.Instant
	// LawSpan and RateSpan are the microseconds of history in each window.
	LawSpan, RateSpan int64
	// clock is where the windows end. A tally does not keep it.
	clock event.Instant
}

// Frame places the windows at a ledger's clock.
func (w Windows) Frame(ledger *surplus.Ledger) Frame {
	start := func(window float64) event.Instant {
		if start := ledger.Clock.AddYears(-window); window > 0 && start > ledger.First {
			return start
		}
		return 0
	}
	f := Frame{Law: start(w.Law), Rate: start(w.Rate), Reserve: start(reserveYears), clock: ledger.Clock}
	f.LawSpan, f.RateSpan = int64(ledger.Clock-max(f.Law, ledger.First)), int64(ledger.Clock-max(f.Rate, ledger.First))
	return f
}

// Tally counts the claims in a frame. It is a sum over claims, so it does not
// depend on their order, and a claim can be taken out again exactly.
type Tally struct {
	Frame          Frame
	Above, Limit   float64
	Sizes          *fit.Summary `json:"-"`
	RateClaims     int64
	SetApart       int64
	BelowThreshold int64
	// OverLimit counts the claims in Sizes that exceed the limit, which Sizes does not tell from those that meet it.
	OverLimit int64 `json:",omitzero"`
	// Daybook holds every claim above zero in the law's window.
	Daybook *daybook.Book `json:"-"`
	// Reserve holds the claims that have a loss date.
	Reserve *reserve.Book `json:"-"`
	// LawCalendar and RateCalendar hold the recorded claims of each window by period.
	LawCalendar, RateCalendar Calendar
	Stragglers                Stragglers `json:",omitzero"`
}

// NewTally starts with windows that hold nothing: Slide then fills them.
func NewTally(above, limit float64) *Tally {
	return &Tally{
		Frame: Frame{Law: event.Forever, Rate: event.Forever, Reserve: event.Forever}, Above: above, Limit: limit, Sizes: fit.NewSummary(above, limit),
		Daybook: daybook.New(limit), Reserve: reserve.NewBook(),
		LawCalendar: newCalendar(event.Day), RateCalendar: newCalendar(event.Day),
	}
}

// Count adds a claim (sign 1) to the windows that it lies in, or takes it out (sign -1).
func (t *Tally) Count(claim history.Claim, sign int64) {
	if claim.At > t.Frame.Law {
		t.countSize(claim, sign)
	}
	if claim.At > t.Frame.Rate {
		t.countArrival(claim, sign)
	}
	if claim.At > t.Frame.Reserve {
		t.Reserve.Count(&claim, sign)
	}
}

func (t *Tally) countSize(claim history.Claim, sign int64) {
	switch {
	case claim.Total <= 0:
		t.SetApart += sign
	case claim.Total < t.Above:
		t.BelowThreshold += sign
	case sign > 0:
		t.Sizes.Add(claim.Total)
	default:
		t.Sizes.Remove(claim.Total)
	}
	if t.Limit > 0 && claim.Total > t.Limit {
		t.OverLimit += sign
	}
	t.enter(&t.LawCalendar, claim, sign)
	t.Daybook.Count(int64(claim.At/event.Day), claim.Total, claim.Catastrophe, sign)
}

func (t *Tally) enter(calendar *Calendar, claim history.Claim, sign int64) {
	if t.recorded(claim) {
		calendar.count(claim, t.Limit, sign)
	}
}

// recorded reports whether a claim is one of those that the law and the rate describe.
func (t *Tally) recorded(claim history.Claim) bool { return claim.Total > 0 && claim.Total >= t.Above }

func (t *Tally) countArrival(claim history.Claim, sign int64) {
	if t.recorded(claim) {
		t.RateClaims += sign
	}
	t.enter(&t.RateCalendar, claim, sign)
}

// Slide moves the windows, forwards or back, reading only the claims that enter or leave.
func (t *Tally) Slide(ctx context.Context, to Frame, log history.Lookback) error {
	slide := func(start *event.Instant, to event.Instant, count func(history.Claim, int64)) error {
		from, sign := *start, int64(1)
		if from == to {
			return nil
		} else if to > from {
			sign = -1
		}
		*start = to
		return log.Claims(ctx, min(from, to), max(from, to), func(claim history.Claim) { count(claim, sign) })
	}
	t.Frame.LawSpan, t.Frame.RateSpan = to.LawSpan, to.RateSpan
	if err := slide(&t.Frame.Law, to.Law, t.countSize); err != nil {
		return err
	}
	if err := slide(&t.Frame.Rate, to.Rate, t.countArrival); err != nil {
		return err
	}
	if err := slide(&t.Frame.Reserve, to.Reserve, func(claim history.Claim, sign int64) { t.Reserve.Count(&claim, sign) }); err != nil {
		return err
	}
	age := to.clock - t.outset(t.Daybook.Record(), to.clock).at
	recut := func(calendar *Calendar, start event.Instant, span int64) error {
		if calendar.recut(periodFor(min(event.Instant(span), age))) {
			return nil
		}
		return log.Claims(ctx, start, event.Forever, func(claim history.Claim) { t.enter(calendar, claim, 1) })
	}
	if err := recut(&t.LawCalendar, to.Law, to.LawSpan); err != nil {
		return err
	}
	return recut(&t.RateCalendar, to.Rate, to.RateSpan)
}

// Format goes up when a tally holds something new. One of an earlier format still opens, but must be counted again.
const Format = 3

// stored is the first line of a tally's stored form.
type stored struct {
	*Tally
	DaybookBytes, ReserveBytes int `json:",omitzero"`
}

// Encode gives the tally's stored form: a line of JSON, the daybook, the triangles, and then the sizes.
func (t *Tally) Encode() ([]byte, error) {
	days, daysErr := t.Daybook.MarshalBinary()
	triangles, trianglesErr := t.Reserve.MarshalBinary()
	counts, countsErr := json.Marshal(stored{t, len(days), len(triangles)})
	sizes, sizesErr := t.Sizes.MarshalBinary()
	return slices.Concat(counts, []byte("\n"), days, triangles, sizes), errors.Join(daysErr, trianglesErr, countsErr, sizesErr)
}

// Decode reads what Encode gave.
func Decode(encoded []byte) (*Tally, error) {
	t := stored{Tally: NewTally(0, 0)}
	counts, rest, _ := bytes.Cut(encoded, []byte("\n"))
	err := json.Unmarshal(counts, &t)
	take := func(size int) (part []byte) {
		size = min(max(size, 0), len(rest))
		part, rest = rest[:size], rest[size:]
		return part
	}
	days, triangles := take(t.DaybookBytes), take(t.ReserveBytes)
	t.Daybook = daybook.New(t.Limit)
	return t.Tally, errors.Join(err, t.Daybook.UnmarshalBinary(days), t.Reserve.UnmarshalBinary(triangles), t.Sizes.UnmarshalBinary(rest))
}
