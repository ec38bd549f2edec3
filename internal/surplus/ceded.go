package surplus

import (
	"encoding/json"
	"math"
	"math/big"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// CoverLeft is the measure of the least that a treaty in force can still pay in its treaty year.
const CoverLeft = "reinsurance.cover_left"

// ceded is what has passed between a book and its reinsurers. Of a ledger's balances, it moves only the level.
type ceded struct {
	account reinsurance.Account
	price   units
}

func (c *ceded) fields() []any { return []any{&c.account, &c.price.Int} }

func (c *ceded) MarshalJSON() ([]byte, error) { return json.Marshal(c.fields()) }

func (c *ceded) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, new(c.fields())) }

// Reinsure makes a ledger that has taken no step net of a programme. Its steps must then carry Earlier.
// Any other ledger keeps the programme that it began with.
func (l *Ledger) Reinsure(programme reinsurance.Programme) {
	if l.First == 0 && len(programme) > 0 {
		l.ceded = &ceded{account: reinsurance.Account{Programme: programme}}
	}
}

// Programme is what the ledger is net of, if anything.
func (l *Ledger) Programme() reinsurance.Programme {
	if l.ceded == nil {
		return nil
	}
	return l.ceded.account.Programme
}

// Account is nil without a programme. Callers must not change it.
func (l *Ledger) Account() *reinsurance.Account {
	if l.ceded == nil {
		return nil
	}
	return &l.ceded.account
}

// Reinsurance is nil without a programme.
func (l *Ledger) Reinsurance() *reinsurance.Statement {
	if l.ceded == nil {
		return nil
	}
	claims, recovered := l.ceded.account.Totals()
	var gross units
	gross.Sub(&l.level.Int, gross.setAmount(recovered))
	gross.Add(&gross.Int, &l.ceded.price.Int)
	s := &reinsurance.Statement{
		GrossSurplus: gross.decimal(l.decimals), GrossClaims: claims, Recovered: recovered.Round(max(l.decimals, shownDecimals)),
		Treaties: l.ceded.account.Standings(l.Clock), Least: l.CoverLeft(),
	}
	s.Price = s.GrossSurplus.Add(s.Recovered).Sub(l.Surplus()) // It takes the rounding, so that the figures add up.
	return s
}

// cede takes the reinsurers' part of a step.
func (l *Ledger) cede(step *Step) {
	switch {
	case step.Type == event.Claim:
		l.level.Add(&l.level.Int, l.scratch.setAmount(l.ceded.account.Pay(step.Earlier, &step.Event)))
	case step.Type == event.Premium && !step.Spreads():
		for i := range l.Programme() {
			if t := &l.Programme()[i]; t.Kind == reinsurance.Share && t.InForce(step.Time) {
				l.charge(l.scratch.setAmount(step.Amount.Mul(t.PremiumCeded())))
			}
		}
	}
}

// accrue lets the treaties' prices, and their share of the premium that flows, run from the clock to an instant.
func (l *Ledger) accrue(to event.Instant) {
	for i := range l.Programme() {
		t := &l.Programme()[i]
		runs := t.Runs(l.Clock, to)
		if runs == 0 {
			continue
		}
		slope := l.scratch.setAmount(t.Price)
		if slope.Quo(slope, big.NewInt(years.Micros)); t.Kind == reinsurance.Share {
			flow := decimal.NewFromBigInt(new(big.Int).Add(&l.rateSlope.Int, &l.spread.Int), 0)
			slope.Add(slope, flow.Mul(t.PremiumCeded()).BigInt())
		}
		l.charge(slope.Mul(slope, big.NewInt(int64(runs))))
	}
}

func (l *Ledger) charge(price *big.Int) {
	l.level.Sub(&l.level.Int, price)
	l.ceded.price.Add(&l.ceded.price.Int, price)
}

// CoverLeft is the measure of that name at the clock. It is +Inf if no cover can run out.
func (l *Ledger) CoverLeft() float64 {
	if l.ceded == nil {
		return math.Inf(1)
	}
	return l.ceded.account.CoverLeft(l.Clock)
}
