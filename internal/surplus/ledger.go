// Package surplus is the ledger: a fold from events, in time order, to the
// surplus path and what was observed on it.
package surplus

import (
	"math/big"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Ledger is the state of the fold. Its size does not grow with the events, and its zero value is an empty ledger.
//
// The latest instant stays open: more steps may join it, and all of them apply as
// one net jump. It is settled when a step with a later time arrives.
type Ledger struct {
	First, Clock event.Instant

	level    units // the surplus at Clock
	earned   units // premium earned so far, other than through the rate
	premiums bool  // whether there was any

	withdrawn units // by negative capital events

	rate      decimal.Decimal
	rateAt    event.Instant
	rateID    string
	rateSlope units // a microsecond
	spread    units // a microsecond, from premiums with an until

	settled  tally // what was observed before Clock
	lowest   units
	decimals int32 // the most that any amount had

	pulse    pulse
	paydays  paydays
	policies *policies // nil until a premium has an until
	ceded    *ceded    // nil without reinsurance

	scratch, elapsed units
}

// Apply takes one step, which must not be earlier than the clock. If it moves
// the clock, Apply gives the stretch of path that this settles.
func (l *Ledger) Apply(step *Step) (settled Stretch, moved bool) {
	at := step.At()
	switch {
	case l.First == 0:
		l.First, l.Clock = at, at
	case at > l.Clock:
		settled, moved = l.advance(at), true
	}
	if !step.Type.HasAmount() {
		return settled, moved
	}
	l.decimals = max(l.decimals, -step.Amount.Exponent())
	l.premiums = l.premiums || step.Type == event.Premium
	if l.ceded != nil {
		l.cede(step)
	}
	amount := l.scratch.setAmount(step.Amount)
	switch {
	case step.Type == event.Claim:
		l.level.Sub(&l.level.Int, amount)
		l.pulse.note(at)
	case step.Type == event.Capital:
		l.level.Add(&l.level.Int, amount)
		if amount.Sign() < 0 {
			l.withdrawn.Sub(&l.withdrawn.Int, amount)
		}
	case step.Type == event.PremiumRate:
		if at > l.rateAt || step.ID > l.rateID {
			l.rate, l.rateAt, l.rateID = step.Amount, at, step.ID
			l.rateSlope.Quo(amount, big.NewInt(years.Micros))
		}
	case step.Spreads():
		slope := amount.Quo(amount, l.elapsed.SetInt64(int64(step.Until-step.Time)))
		if step.Ends {
			slope.Neg(slope)
		}
		l.spread.Add(&l.spread.Int, slope)
		if l.policies == nil {
			l.policies = &policies{}
		}
		l.policies.apply(step, slope)
	default:
		l.level.Add(&l.level.Int, amount)
		l.earned.Add(&l.earned.Int, amount)
		l.paydays = l.paydays.with(at, step.Amount)
	}
	return settled, moved
}

// advance settles the open instant and lets premium flow until the next one.
func (l *Ledger) advance(to event.Instant) Stretch {
	stretch := l.Open()
	l.noteLowest(stretch.Start)

	elapsed := l.elapsed.SetInt64(int64(to - l.Clock))
	l.level.Add(&l.level.Int, l.scratch.Mul(&l.rateSlope.Int, elapsed))
	flow := l.scratch.Mul(&l.spread.Int, elapsed)
	l.level.Add(&l.level.Int, flow)
	l.earned.Add(&l.earned.Int, flow)
	l.accrue(to)

	stretch.To, stretch.End = to, l.level.float()
	l.settled = stretch.tallyAt(to)
	l.noteLowest(stretch.End)
	if l.policies != nil {
		l.policies.advance(l.Clock, to)
	}
	l.Clock = to
	return stretch
}

// noteLowest keeps the exact level, whose float is given, if it is the lowest yet.
func (l *Ledger) noteLowest(level float64) {
	if !l.settled.Begun || level <= l.settled.Lowest && l.level.Cmp(&l.lowest.Int) < 0 {
		l.lowest.Set(&l.level.Int)
	}
}

// Open is the open instant, as a stretch of no length.
func (l *Ledger) Open() Stretch {
	level := l.level.float()
	return Stretch{From: l.Clock, To: l.Clock, Start: level, End: level, before: l.settled, pulse: l.pulse, coverLeft: l.CoverLeft()}
}

// Surplus is the surplus at the clock.
func (l *Ledger) Surplus() decimal.Decimal { return l.level.decimal(l.decimals) }

// PremiumRate is the yearly premium rate in force.
func (l *Ledger) PremiumRate() decimal.Decimal { return l.rate }

// RateSince is when that rate was set.
func (l *Ledger) RateSince() event.Instant { return l.rateAt }

// HasPremiums reports whether there was any premium event, and so whether Earned ever moved.
func (l *Ledger) HasPremiums() bool { return l.premiums }

// Earned is the premium earned up to the clock, other than through the rate.
func (l *Ledger) Earned() decimal.Decimal { return l.earned.decimal(event.MaxDecimals) }

// Withdrawn is all that negative capital events have taken out. Injections are not set against it.
func (l *Ledger) Withdrawn() decimal.Decimal { return l.withdrawn.decimal(l.decimals) }

// Observed is what the path has shown up to the clock.
type Observed struct {
	Lowest       decimal.Decimal `json:"lowest"`
	Spells       int64           `json:"spells"`
	TimeBelow    float64         `json:"time_below"`    // years
	RecoveryCost float64         `json:"recovery_cost"` // money × years
}

// Observed includes the open instant.
func (l *Ledger) Observed() Observed {
	open := l.Open()
	now := open.tallyAt(l.Clock)
	lowest := &l.lowest
	if !l.settled.Begun || l.level.Cmp(&lowest.Int) < 0 {
		lowest = &l.level
	}
	return Observed{lowest.decimal(l.decimals), now.Spells, now.TimeBelow, now.RecoveryCost}
}
