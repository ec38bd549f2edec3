package forecast

import (
	"cmp"
	"math"
	"slices"
)

// Part turns a loss into what the book pays of it: it takes off what a layer pays, and multiplies the rest by a Factor.
// The layer pays all from Excess up to Excess + Cover, or with no Cover all above Excess. With neither there is none.
type Part struct {
	Factor float64 `json:"factor"`
	Excess float64 `json:"excess,omitempty"`
	Cover  float64 `json:"cover,omitempty"`
	// PerClaim marks a layer that does not see a catastrophe as one loss. StopLoss marks one on a year's losses together.
	PerClaim bool `json:"per_claim,omitempty"`
	StopLoss bool `json:"stop_loss,omitempty"`
	// Development marks a factor that takes the losses seen to their final size, and is no treaty.
	Development bool `json:"development,omitempty"`
	// Yearly is the most that a layer pays in a treaty year, or 0 for no bound.
	Yearly float64 `json:"yearly,omitempty"`
	// Spent is what a layer has paid in this treaty year, or the losses so far under a stop loss.
	Spent float64 `json:"spent,omitempty"`
	// Renews is the years until the next treaty year, where 0 is a whole one. It is in force from Starts until Ends, where 0 is never.
	Renews float64 `json:"renews,omitempty"`
	Starts float64 `json:"starts,omitempty"`
	Ends   float64 `json:"ends,omitempty"`
}

// plain tells that within some years the part treats every loss alike, whatever came before.
func (p *Part) plain(years float64) bool {
	return p.Yearly == 0 && !p.StopLoss && p.Starts == 0 && (p.Ends == 0 || p.Ends >= years)
}

func (p *Part) layer(amount float64) float64 {
	if p.Excess == 0 && p.Cover == 0 {
		return 0
	}
	return min(max(amount-p.Excess, 0), cmp.Or(p.Cover, math.Inf(1)))
}

// wanted is what the part's layer would pay of one loss, but for its annual terms.
func (p *Part) wanted(loss float64, catastrophe bool) float64 {
	if p.StopLoss || p.PerClaim && catastrophe {
		return 0
	}
	return p.layer(loss)
}

func through(parts []Part, loss float64, catastrophe bool) float64 {
	for i := range parts {
		loss = (loss - parts[i].wanted(loss, catastrophe)) * parts[i].Factor
	}
	return loss
}

// An account is how a part stands at some time.
type account struct {
	*Part
	spent, renews float64
	inForce       bool
}

func newAccount(p *Part) account {
	return account{Part: p, spent: p.Spent, renews: cmp.Or(p.Renews, 1)}
}

func (a *account) advance(years float64) {
	if a.inForce = years >= a.Starts && (a.Ends == 0 || years < a.Ends); years >= a.renews {
		a.spent, a.renews = 0, a.renews+math.Floor(years-a.renews)+1
	}
}

// pay takes losses, of which the layer would like to pay some, and gives what the book is left with.
func (a *account) pay(losses, wanted float64) float64 {
	switch {
	case !a.inForce:
		return losses
	case a.StopLoss:
		wanted, a.spent = a.layer(a.spent+losses)-a.layer(a.spent), a.spent+losses
	case a.Yearly > 0:
		wanted = min(wanted, max(a.Yearly-a.spent, 0))
		a.spent += wanted
	}
	return (losses - wanted) * a.Factor
}

// AfterLoss gives the model after one more claim now, which uses up cover as any other would.
// In a group it falls on the line that keeps most of it.
func (m Model) AfterLoss(loss float64) Model {
	if len(m.Lines) > 0 {
		var most float64
		for _, line := range m.Lines {
			if line.Share > 0 { // It has claims.
				most = max(most, through(slices.DeleteFunc(slices.Clone(line.Kept), func(p Part) bool { return p.Development }), loss, false))
			}
		}
		loss = most
	}
	m.Kept = slices.Clone(m.Kept)
	for i := range m.Kept {
		if part := &m.Kept[i]; !part.Development {
			a := newAccount(part)
			a.advance(0)
			loss = a.pay(loss, part.wanted(loss, false))
			part.Spent = a.spent
		}
	}
	m.Surplus -= loss
	return m
}

// Covered gives the severity with further parts.
func (s Severity) Covered(parts ...Part) Severity {
	s.Kept = append(slices.Clip(s.Kept), parts...)
	return s
}

// Grown gives the severity with every loss so many times as large, before any reinsurance.
func (s Severity) Grown(factor float64) Severity {
	if factor == 1 {
		return s
	}
	grow := func(parts []Part) []Part { return append([]Part{{Factor: factor, Development: true}}, parts...) }
	if len(s.Lines) == 0 {
		s.Kept = grow(s.Kept)
	}
	s.Lines = slices.Clone(s.Lines)
	for i := range s.Lines {
		s.Lines[i].Kept = grow(s.Lines[i].Kept)
	}
	return s
}

// Assured gives parts that are plain, and promise no more than the given ones do for the coming year's largest loss.
func Assured(parts []Part) (plain []Part) {
	for _, p := range parts {
		if p.Yearly > 0 {
			p.Cover = min(cmp.Or(p.Cover, math.Inf(1)), p.Yearly-p.Spent)
		}
		if !p.StopLoss && p.Starts == 0 && (p.Ends == 0 || p.Ends >= 1) && (p.Yearly == 0 || p.Cover > 0) {
			plain = append(plain, Part{Factor: p.Factor, Excess: p.Excess, Cover: p.Cover, PerClaim: p.PerClaim, Development: p.Development})
		}
	}
	return plain
}

// Through is what is left of one claim after parts, as if they were plain.
func Through(parts []Part, claim float64) float64 { return through(parts, claim, false) }
