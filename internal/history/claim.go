package history

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Claim is the payments that share a ref, or one payment that has none.
type Claim struct {
	// ID and At are those of the first payment. Of several at one instant, that is the one with the least id.
	ID, Ref string
	At      event.Instant
	// Amount is the exact sum, and Total the nearest float to it.
	Amount decimal.Decimal
	Total  float64
	// Catastrophe is the code that any payment gives, or the least if they give several.
	Catastrophe string
	// Occurred is the earliest loss date that any payment gives, or none.
	Occurred event.Instant
	// Payments are in order of time. They are kept only for a claim of several that has a loss date.
	Payments []Payment
}

// Payment is one movement of a claim.
type Payment struct {
	At     event.Instant
	Amount float64
}

// Movements are all those of a claim that has a loss date.
func (c *Claim) Movements() []Payment {
	if c.Payments == nil {
		return []Payment{{c.At, c.Total}}
	}
	return c.Payments
}

func newClaim(payment *event.Event) Claim {
	return Claim{ID: payment.ID, Ref: payment.Ref, At: payment.Time, Amount: payment.Amount, Catastrophe: payment.Catastrophe, Occurred: payment.Occurred}
}

// add takes a further payment. The order in which they come does not matter.
func (c *Claim) add(payment *event.Event) {
	if c.Payments == nil {
		c.Payments = []Payment{{c.At, event.Float(c.Amount)}}
	}
	c.Payments = append(c.Payments, Payment{payment.Time, event.Float(payment.Amount)})
	if payment.Occurred != 0 {
		c.Occurred = min(cmp.Or(c.Occurred, payment.Occurred), payment.Occurred)
	}
	if payment.Time < c.At || payment.Time == c.At && payment.ID < c.ID {
		c.ID, c.At = payment.ID, payment.Time
	}
	if code := payment.Catastrophe; code != "" {
		c.Catastrophe = min(cmp.Or(c.Catastrophe, code), code)
	}
	c.Amount = c.Amount.Add(payment.Amount)
}

// A Joiner makes claims of one portfolio's payments, for every store. A store has only to
// give it the payments under each ref one after another, and to call Flush at the end.
type Joiner struct {
	visit func(Claim)
	open  Claim // none if it has no ref
}

// Join visits every claim.
func Join(visit func(Claim)) *Joiner { return &Joiner{visit: visit} }

// JoinBetween visits the claims dated after one instant and up to another.
func JoinBetween(after, upTo event.Instant, visit func(Claim)) *Joiner {
	return Join(func(claim Claim) {
		if claim.At > after && claim.At <= upTo {
			visit(claim)
		}
	})
}

// Add takes the next payment.
func (j *Joiner) Add(payment *event.Event) {
	switch payment.Ref {
	case "":
		j.finish(newClaim(payment))
	case j.open.Ref:
		j.open.add(payment)
	default:
		j.Flush()
		j.open = newClaim(payment)
	}
}

// Flush visits the claim that was waiting for more payments, if there is one.
func (j *Joiner) Flush() {
	if j.open.Ref != "" {
		j.finish(j.open)
		j.open = Claim{}
	}
}

func (j *Joiner) finish(claim Claim) {
	if claim.Total = event.Float(claim.Amount); claim.Occurred == 0 {
		claim.Payments = nil
	}
	slices.SortFunc(claim.Payments, func(a, b Payment) int { return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Amount, b.Amount)) })
	j.visit(claim)
}

// ClaimsIn gives the claims among events of any portfolios, which need no times. Repeats and voided events are left out.
func ClaimsIn(events []event.Event) (claims []Claim) {
	type key struct{ portfolio, id string }
	gone := map[key]bool{}
	for i := range events {
		if e := &events[i]; e.Type == event.Void {
			gone[key{e.Portfolio, e.Ref}] = true
		}
	}
	byPortfolio := map[string][]*event.Event{}
	for i := range events {
		if e := &events[i]; e.Type == event.Claim && !gone[key{e.Portfolio, e.ID}] {
			gone[key{e.Portfolio, e.ID}], byPortfolio[e.Portfolio] = true, append(byPortfolio[e.Portfolio], e)
		}
	}
	joiner := Join(func(claim Claim) { claims = append(claims, claim) })
	for _, payments := range byPortfolio {
		slices.SortFunc(payments, func(a, b *event.Event) int { return strings.Compare(a.Ref, b.Ref) })
		for _, payment := range payments {
			joiner.Add(payment)
		}
		joiner.Flush()
	}
	return claims
}
