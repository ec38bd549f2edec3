package reinsurance

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A Claim is what the treaties need to know of some payments under one ref. Its zero value is none.
type Claim struct {
	Total decimal.Decimal
	// First is the time of the first payment, and Occurred the earliest loss date that any gives.
	First, Occurred event.Instant
	// Catastrophe is the least code that any gives.
	Catastrophe string
}

// With is the claim after one more payment.
func (c Claim) With(payment *event.Event) Claim {
	return Claim{c.Total.Add(payment.Amount), least(c.First, payment.Time), least(c.Occurred, payment.Occurred), least(c.Catastrophe, payment.Catastrophe)}
}

// least passes over a value that is not given.
func least[T cmp.Ordered](a, b T) T { return min(cmp.Or(a, b), cmp.Or(b, a)) }

// An Account is what a programme owes. That depends on the claims as they stand, and not on how they came to.
// It grows with the treaty years and, under a catastrophe layer, with the catastrophes, but not with the claims.
type Account struct {
	Programme Programme
	// Periods are those with losses, in order of time.
	Periods      []period          `json:",omitempty"`
	Catastrophes map[string][]part `json:",omitempty"`

	order []int
}

// A period is a time in which no treaty begins, renews or ends, with the losses dated in it.
type period struct {
	Start    event.Instant
	Gross    decimal.Decimal
	Treaties []entry
}

// An entry is one treaty's part in a period.
type entry struct {
	// Wanted is what a layer would pay but for its annual limit.
	Wanted decimal.Decimal `json:",omitzero"`
	// Used is the sum over the treaty year so far: of Wanted for a layer, and for the others of the losses that reach them.
	Used decimal.Decimal `json:",omitzero"`
	Paid decimal.Decimal `json:",omitzero"`
}

// A part is the losses of a catastrophe that are dated in one period, as they reach the first catastrophe layer.
type part struct {
	Start event.Instant
	Loss  decimal.Decimal
}

// Pay takes a payment, given the earlier ones of its claim, and gives the change in what the treaties owe.
func (a *Account) Pay(earlier Claim, payment *event.Event) (recovered decimal.Decimal) {
	if a.order == nil {
		a.order = a.Programme.Order()
	}
	from := event.Forever
	if earlier.First != 0 {
		from = a.enter(earlier, one.Neg())
	}
	return a.settle(min(from, a.enter(earlier.With(payment), one)))
}

// enter adds a claim (sign 1) or takes it out (sign -1), and gives the earliest period that this touches.
func (a *Account) enter(c Claim, sign decimal.Decimal) event.Instant {
	start := a.Programme.periodOf(cmp.Or(c.Occurred, c.First))
	p := a.period(start)
	p.Gross = p.Gross.Add(c.Total.Mul(sign))
	own, rest := a.stages(start)
	loss := a.pass(p, own, c.Total, sign, nil)
	if c.Catastrophe == "" || len(rest) == 0 {
		a.pass(p, rest, loss, sign, nil)
		return start
	}

	parts := a.Catastrophes[c.Catastrophe]
	a.passCatastrophe(parts, one.Neg())
	i, found := slices.BinarySearchFunc(parts, start, func(p part, start event.Instant) int { return cmp.Compare(p.Start, start) })
	if !found {
		parts = slices.Insert(parts, i, part{Start: start})
	}
	parts[i].Loss = parts[i].Loss.Add(loss.Mul(sign))
	a.passCatastrophe(parts, one)
	if a.Catastrophes == nil {
		a.Catastrophes = map[string][]part{}
	}
	start = parts[0].Start
	if a.Catastrophes[c.Catastrophe] = slices.DeleteFunc(parts, func(p part) bool { return p.Loss.IsZero() }); len(a.Catastrophes[c.Catastrophe]) == 0 {
		delete(a.Catastrophes, c.Catastrophe)
	}
	return start
}

// stages cuts the order of the treaties before the first catastrophe layer that is in force.
func (a *Account) stages(at event.Instant) (own, rest []int) {
	cut := slices.IndexFunc(a.order, func(i int) bool { return a.Programme[i].PerCatastrophe && a.Programme[i].InForce(at) })
	if cut < 0 {
		return a.order, nil
	}
	return a.order[:cut], a.order[cut:]
}

func (a *Account) passCatastrophe(parts []part, sign decimal.Decimal) {
	seen := make([]decimal.Decimal, len(a.Programme))
	for _, part := range parts {
		_, rest := a.stages(part.Start)
		a.pass(a.period(part.Start), rest, part.Loss, sign, seen)
	}
}

// pass notes what some layers want of a loss, and gives what they would leave if no cover ran out.
// For a part of a catastrophe, seen holds what each has seen of the parts before.
func (a *Account) pass(p *period, treaties []int, loss, sign decimal.Decimal, seen []decimal.Decimal) decimal.Decimal {
	for _, i := range treaties {
		switch t := &a.Programme[i]; {
		case !t.InForce(p.Start):
		case t.Kind == Share:
			loss = loss.Mul(t.Kept)
		case t.Kind == Layer:
			wanted := t.Band.Pays(loss)
			if seen != nil {
				wanted, seen[i] = t.Band.Pays(seen[i].Add(loss)).Sub(t.Band.Pays(seen[i])), seen[i].Add(loss)
			}
			p.Treaties[i].Wanted, loss = p.Treaties[i].Wanted.Add(wanted.Mul(sign)), loss.Sub(wanted)
		}
	}
	return loss
}

func (a *Account) find(start event.Instant) (place int, found bool) {
	return slices.BinarySearchFunc(a.Periods, start, func(p period, start event.Instant) int { return cmp.Compare(p.Start, start) })
}

func (a *Account) period(start event.Instant) *period {
	place, found := a.find(start)
	if !found {
		a.Periods = slices.Insert(a.Periods, place, period{Start: start, Treaties: make([]entry, len(a.Programme))})
	}
	return &a.Periods[place]
}

// settle applies the annual terms to the periods from one on, and gives the change in what is owed.
func (a *Account) settle(from event.Instant) (change decimal.Decimal) {
	for place, _ := a.find(from); place < len(a.Periods); place++ {
		p := &a.Periods[place]
		left, empty := p.Gross, p.Gross.IsZero()
		for _, i := range a.order {
			t, e := &a.Programme[i], &p.Treaties[i]
			if !t.InForce(p.Start) {
				continue
			}
			added := left
			if t.Kind == Layer {
				added = e.Wanted
			}
			before := a.usedBefore(place, i, p.Start)
			used := before.Add(added)
			paid := t.owes(used).Sub(t.owes(before))
			change, left, empty = change.Add(paid).Sub(e.Paid), left.Sub(paid), empty && e.Wanted.IsZero()
			*e = entry{plain(e.Wanted), plain(used), plain(paid)}
		}
		if empty {
			a.Periods, place = slices.Delete(a.Periods, place, place+1), place-1
		}
	}
	return change
}

// plain gives zero one form, so that equal accounts are stored alike.
func plain(amount decimal.Decimal) decimal.Decimal {
	if amount.IsZero() {
		return decimal.Decimal{}
	}
	return amount
}

// usedBefore is what the periods before a place have used of a treaty, in the treaty year of an instant.
func (a *Account) usedBefore(place, treaty int, at event.Instant) decimal.Decimal {
	if year, _ := a.Programme[treaty].Year(at); place > 0 && a.Periods[place-1].Start >= year {
		return a.Periods[place-1].Treaties[treaty].Used
	}
	return decimal.Decimal{}
}

// owes is what a treaty pays in a treaty year in which so much is used.
func (t *Treaty) owes(used decimal.Decimal) decimal.Decimal {
	switch most, limited := t.Yearly(); {
	case t.Kind == Share:
		return used.Mul(one.Sub(t.Kept))
	case t.Kind == StopLoss:
		return t.Band.Pays(used)
	case limited:
		return decimal.Min(used, most)
	}
	return used
}
