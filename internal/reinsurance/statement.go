package reinsurance

import (
	"math"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A Statement sets a net ledger beside the gross one: the surplus is GrossSurplus plus Recovered, less Price.
type Statement struct {
	GrossSurplus decimal.Decimal `json:"gross_surplus"`
	GrossClaims  decimal.Decimal `json:"gross_claims"`
	Recovered    decimal.Decimal `json:"recovered"`
	// Price is all the premium ceded so far, less commission.
	Price    decimal.Decimal `json:"price"`
	Treaties []Standing      `json:"treaties"`
	// Least is the account's CoverLeft.
	Least float64 `json:"-"`
}

// Standing is how a treaty stands in its present treaty year.
type Standing struct {
	Name      string          `json:"name"`
	Kind      Kind            `json:"kind"`
	InForce   bool            `json:"in_force"`
	Recovered decimal.Decimal `json:"recovered"`
	// CoverLeft is nil for a treaty in force that has no annual limit.
	CoverLeft *decimal.Decimal `json:"cover_left"`
	// Renews is none unless the treaty is in force, and runs past its next anniversary.
	Renews event.Instant `json:"renews"`
}

// Totals are all the claims so far, and all that the treaties owe of them.
func (a *Account) Totals() (gross, recovered decimal.Decimal) {
	for _, p := range a.Periods {
		gross = gross.Add(p.Gross)
		for _, e := range p.Treaties {
			recovered = recovered.Add(e.Paid)
		}
	}
	return gross, recovered
}

// Used is how much of a treaty the treaty year of an instant has used: what a layer has paid, or the losses that have reached any other.
func (a *Account) Used(treaty int, at event.Instant) decimal.Decimal {
	t := &a.Programme[treaty]
	if !t.InForce(at) {
		return decimal.Decimal{}
	}
	place, _ := a.find(at + 1)
	used := a.usedBefore(place, treaty, at)
	if t.Kind == Layer {
		return t.owes(used)
	}
	return used
}

// Standings are those of the treaties at an instant, in the programme's order.
func (a *Account) Standings(at event.Instant) []Standing {
	standings := make([]Standing, len(a.Programme))
	for i := range a.Programme {
		t := &a.Programme[i]
		s := Standing{Name: t.Name(), Kind: t.Kind, InForce: t.InForce(at), Recovered: t.owes(a.Used(i, at))}
		if most, limited := t.Yearly(); !s.InForce {
			s.CoverLeft = &decimal.Decimal{}
		} else if limited {
			s.CoverLeft = new(most.Sub(s.Recovered))
		}
		if _, next := t.Year(at); s.InForce && next < t.end() {
			s.Renews = next
		}
		standings[i] = s
	}
	return standings
}

// CoverLeft is the least that any layer or stop loss in force can still pay in its treaty year.
// It is +Inf if they have no annual limits, and 0 if none is in force.
func (a *Account) CoverLeft(at event.Instant) float64 {
	left, covered := math.Inf(1), false
	for i := range a.Programme {
		if t := &a.Programme[i]; t.Kind != Share && t.InForce(at) {
			covered = true
			if most, limited := t.Yearly(); limited {
				left = min(left, event.Float(most.Sub(t.owes(a.Used(i, at)))))
			}
		}
	}
	if !covered && a.Programme.Limited() {
		return 0
	}
	return left
}
