package experience

import (
	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// ClaimsIn gives the claims in a set of events. Repeats and voided events are left out, and claims that share a ref are one.
func ClaimsIn(events []event.Event) []Claim {
	type key struct{ portfolio, name string }
	gone := map[key]bool{}
	for i := range events {
		if e := &events[i]; e.Type == event.Void {
			gone[key{e.Portfolio, e.Ref}] = true
		}
	}
	var claims []Claim
	var totals []decimal.Decimal
	byRef := map[key]int{}
	for i := range events {
		e := &events[i]
		id, ref := key{e.Portfolio, e.ID}, key{e.Portfolio, e.Ref}
		if e.Type != event.Claim || gone[id] {
			continue
		}
		gone[id] = true
		if at, joins := byRef[ref]; joins {
			claims[at].At, totals[at] = min(claims[at].At, e.Time), totals[at].Add(e.Amount)
			continue
		} else if e.Ref != "" {
			byRef[ref] = len(claims)
		}
		claims, totals = append(claims, Claim{At: e.Time}), append(totals, e.Amount)
	}
	for i := range claims {
		claims[i].Total = event.Float(totals[i])
	}
	return claims
}
