// Package experience keeps count of the claims in a portfolio's sliding windows,
// so that a refit reads only what has changed since the last one.
package experience

import (
	"bytes"
	"encoding/gob"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

// Claim is one claim as the fit sees it: the events that share a ref, summed and dated at the first.
type Claim struct {
	At    event.Instant
	Total float64
}

// Windows are how far back the estimates look, in years. Zero is the whole history.
type Windows struct {
	Law, Rate float64
}

// Frame is where the windows start: a claim counts if it is dated later. Zero lets every claim count.
type Frame struct {
	Law, Rate event.Instant
}

// Frame places the windows at a ledger's clock.
func (w Windows) Frame(ledger *surplus.Ledger) Frame {
	start := func(window float64) event.Instant {
		if start := ledger.Clock.AddYears(-window); window > 0 && start > ledger.First {
			return start
		}
		return 0
	}
	return Frame{Law: start(w.Law), Rate: start(w.Rate)}
}

// Tally counts the claims in a frame. It is a sum over claims, so it does not
// depend on their order, and a claim can be taken out again exactly.
type Tally struct {
	Frame          Frame
	Above          float64
	Sizes          *fit.Summary
	RateClaims     int64
	SetApart       int64
	BelowThreshold int64
}

// NewTally starts with windows that hold nothing: Slide then fills them.
func NewTally(above, limit float64) *Tally {
	return &Tally{Frame: Frame{event.Forever, event.Forever}, Above: above, Sizes: fit.NewSummary(above, limit)}
}

// Count adds a claim (sign 1) to the windows that it lies in, or takes it out (sign -1).
func (t *Tally) Count(claim Claim, sign int64) {
	if claim.At > t.Frame.Law {
		t.countSize(claim, sign)
	}
	if claim.At > t.Frame.Rate {
		t.countArrival(claim, sign)
	}
}

func (t *Tally) countSize(claim Claim, sign int64) {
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
}

func (t *Tally) countArrival(claim Claim, sign int64) {
	if claim.Total > 0 && claim.Total >= t.Above {
		t.RateClaims += sign
	}
}

// Claims visits the claims dated after one instant and up to another.
type Claims func(after, upTo event.Instant, visit func(Claim)) error

// Slide moves the windows, forwards or back, reading only the claims that enter or leave.
func (t *Tally) Slide(to Frame, claims Claims) error {
	slide := func(start *event.Instant, to event.Instant, count func(Claim, int64)) error {
		from, sign := *start, int64(1)
		if from == to {
			return nil
		} else if to > from {
			sign = -1
		}
		*start = to
		return claims(min(from, to), max(from, to), func(claim Claim) { count(claim, sign) })
	}
	if err := slide(&t.Frame.Law, to.Law, t.countSize); err != nil {
		return err
	}
	return slide(&t.Frame.Rate, to.Rate, t.countArrival)
}

// Experience is what an assessment starts from. The tally's frame is the ledger's, and
// earnedBefore is what the ledger had earned by the start of the rate window.
func (t *Tally) Experience(ledger *surplus.Ledger, earnedBefore decimal.Decimal, events int64) estimators.Experience {
	exposure := ledger.Clock.YearsSince(max(ledger.First, t.Frame.Rate))
	premium := event.Float(ledger.PremiumRate())
	if exposure > 0 {
		premium += event.Float(ledger.Earned().Sub(earnedBefore)) / exposure
	}
	return estimators.Experience{
		AsOf: ledger.Clock.Time(), Events: events, Surplus: event.Float(ledger.Surplus()), Premium: premium,
		ExposureYears: exposure, RateClaims: t.RateClaims, SetApart: t.SetApart, BelowThreshold: t.BelowThreshold, Claims: t.Sizes,
	}
}

// Encode gives the tally's stored form.
func (t *Tally) Encode() ([]byte, error) {
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(t)
	return encoded.Bytes(), err
}

// Decode reads what Encode gave.
func Decode(encoded []byte) (*Tally, error) {
	t := &Tally{}
	return t, gob.NewDecoder(bytes.NewReader(encoded)).Decode(t)
}
