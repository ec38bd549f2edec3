package simulate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// Periods is a surplus checked at period ends: Uₙ = u + ΣΛʲ(pⱼ − Xⱼ) over j = 1…n.
type Periods struct {
	// Claims is the law of one claim, with a Poisson count of mean Rate a period; with no Rate, of a period's total.
	Claims law.Law
	Rate   float64
	// Premiums has one premium for each period.
	Premiums []float64
	Surplus  float64
	// Inflation is Λ − 1. If InflationLaw is set, each path draws it once from that law instead.
	Inflation    float64
	InflationLaw law.Law
	// RuinAtZero counts a surplus of exactly zero as ruin.
	RuinAtZero bool
}

// ByDate gives the outlook at the end of each period. Time below zero counts the dates
// in ruin, and recovery cost adds up the deficits at them.
func (p Periods) ByDate(request Request) []Outlook {
	claims := newTotals(p.Claims, p.Rate)
	var inflation *sampler
	if p.InflationLaw != nil {
		inflation = newSampler(p.InflationLaw)
	}
	walk := func(d *dice, marks []mark, allowed int) int {
		factor := 1 + p.Inflation
		if inflation != nil {
			factor = 1 + inflation.draw(d.bits())
		}
		at, index, loss := mark{}, 1.0, 0.0
		for i := range marks {
			total, steps := claims.draw(d)
			index *= factor
			loss += index * (total - p.Premiums[i])
			if at.steps += steps; at.steps > allowed || math.IsNaN(loss) {
				return i
			}
			if loss > p.Surplus || p.RuinAtZero && loss == p.Surplus {
				at.ruined, at.timeBelow, at.cost = true, at.timeBelow+1, at.cost+loss-p.Surplus
			}
			at.need = max(at.need, loss)
			marks[i] = at
		}
		return len(marks)
	}
	seed := seedOf(p.Claims, p.Rate, p.Premiums, p.Inflation, p.InflationLaw)
	return job{walk: walk, dates: len(p.Premiums), target: request.Target, steps: request.Steps, seed: seed}.run()
}

// totals draws the claims of a period. In a large book the largest 8 to 16 are drawn singly, and the rest as one sum.
type totals struct {
	claims *sampler
	rate   float64
	level  int
	body   body
}

func newTotals(claims law.Law, rate float64) totals {
	t := totals{claims: newSampler(claims), rate: rate}
	if rate >= 64 {
		t.level = min(math.Ilogb(rate)-3, highestLevel)
		t.body = bodyOf(claims, t.level)
	}
	return t
}

func (t totals) draw(d *dice) (total float64, steps int) {
	if t.rate == 0 {
		return t.claims.draw(d.bits()), 1
	}
	singles := math.Ldexp(t.rate, -t.level)
	if singles > Budget {
		return math.NaN(), 1
	}
	count := int(distuv.Poisson{Lambda: singles, Src: &d.source}.Rand())
	if t.level == 0 {
		for range count {
			total += t.claims.draw(d.bits())
		}
		return total, leapSteps + count/2
	}
	for range count {
		total += t.claims.drawLarge(d.bits(), t.level)
	}
	return total + t.body.sum(distuv.Poisson{Lambda: t.rate - singles, Src: &d.source}.Rand(), d), 3*leapSteps + count/2
}
