package estimators

import "fmt"

// Ultimate is the outlook for ever, with the figures that have no horizon.
type Ultimate struct {
	Outlook
	// BelowZero is nil in a brief, and LongStay unless it was asked for.
	*BelowZero
	*LongStay
}

// BelowZero describes the deficit at ruin and the spells below zero. Lengths are in years.
type BelowZero struct {
	// The deficit and the first spell are conditional on ruin.
	DeficitMean *float64        `json:"deficit_mean"`
	DeficitTail []DeficitChance `json:"deficit_tail"`

	Spells             *float64 `json:"spells"`
	FirstSpellMean     *float64 `json:"first_spell_mean"`
	FirstSpellVariance *float64 `json:"first_spell_variance"`
	LaterSpellMean     *float64 `json:"later_spell_mean"`
	LaterSpellVariance *float64 `json:"later_spell_variance"`
	TimeBelowSD        *float64 `json:"time_below_sd"`

	// The time to climb out is 0 for a book that is not below zero.
	ClimbOutMean *float64 `json:"climb_out_mean"`
	ClimbOutSD   *float64 `json:"climb_out_sd"`
}

// DeficitChance is the chance, given ruin, that the deficit is over an amount.
type DeficitChance struct {
	Over *float64 `json:"over"`
	// SurplusBefore, if present, asks also that the surplus just before ruin be over that amount.
	SurplusBefore float64  `json:"surplus_before,omitempty"`
	Chance        *float64 `json:"chance"`
}

// LongStay is the chance that all the time below zero exceeds a number of years.
type LongStay struct {
	LongerThanYears float64  `json:"longer_than_years"`
	LongerThan      *float64 `json:"longer_than"`
}

// Unless amounts are asked for, the deficit's tail is given at these multiples
// of its mean, or where it has none at these quantiles of a claim.
var deficitMultiples, claimQuantiles = [...]float64{1, 3}, [...]float64{0.5, 0.99}

func newUltimate(request Request) Ultimate {
	u := Ultimate{Outlook: newOutlook(request), BelowZero: &BelowZero{}}
	for _, amount := range request.Deficits {
		u.DeficitTail = append(u.DeficitTail, DeficitChance{Over: &amount})
	}
	if len(request.Deficits) == 0 {
		u.DeficitTail = make([]DeficitChance, len(deficitMultiples))
	}
	for i := range u.DeficitTail {
		u.DeficitTail[i].SurplusBefore = request.SurplusBefore
	}
	if request.LongerThan > 0 {
		u.LongStay = &LongStay{LongerThanYears: request.LongerThan}
	}
	return u
}

func (c calculation) fillUltimate() {
	u, surplus := &c.Ultimate, c.model.Surplus
	deficit := c.solver.Deficit(surplus)
	u.DeficitMean = c.record("ultimate.deficit_mean", deficit.Mean())
	for i := range u.DeficitTail {
		tail := &u.DeficitTail[i]
		switch {
		case tail.Over != nil:
		case u.DeficitMean != nil:
			tail.Over = new(deficitMultiples[i] * *u.DeficitMean)
		default:
			tail.Over = new(c.model.Claims.Quantile(claimQuantiles[i]))
		}
		tail.Chance = c.record(fmt.Sprintf("ultimate.deficit_tail.%d.chance", i), deficit.Exceeds(*tail.Over, tail.SurplusBefore))
	}

	spells := deficit.Spells()
	u.Spells = c.record("ultimate.spells", spells.Count)
	u.FirstSpellMean = c.record("ultimate.first_spell_mean", spells.FirstMean)
	u.FirstSpellVariance = c.record("ultimate.first_spell_variance", spells.FirstVariance)
	u.LaterSpellMean = c.record("ultimate.later_spell_mean", spells.LaterMean)
	u.LaterSpellVariance = c.record("ultimate.later_spell_variance", spells.LaterVariance)
	u.TimeBelowSD = c.record("ultimate.time_below_sd", spells.TotalDeviation)

	mean, deviation := c.solver.ClimbOut(surplus)
	u.ClimbOutMean, u.ClimbOutSD = c.record("ultimate.climb_out_mean", mean), c.record("ultimate.climb_out_sd", deviation)
	if u.LongStay != nil {
		u.LongerThan = c.record("ultimate.longer_than", c.solver.LongerThan(surplus, u.LongerThanYears))
	}
}
