package estimators

import "github.com/ruinwatch/ruinwatch/internal/estimators/engine"

// Ultimate is the outlook for ever, with the figures that have no horizon.
type Ultimate struct {
	Outlook
	// BelowZero is nil in a brief, and LongStay and SpellLaws unless they were asked for.
	*BelowZero
	*LongStay
	*SpellLaws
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

// SpellLaws holds the tails of the number of spells below zero, and of their lengths.
type SpellLaws struct {
	SpellsTail      []CountChance   `json:"spells_tail"`
	SpellLengthTail []LengthChances `json:"spell_length_tail"`
}

// CountChance is the chance of more than a number of spells.
type CountChance struct {
	Over   *float64 `json:"over"`
	Chance *float64 `json:"chance"`
}

// LengthChances are those that the first spell, given ruin, and a later one last over a number of years.
type LengthChances struct {
	Years *float64 `json:"years"`
	First *float64 `json:"first"`
	Later *float64 `json:"later"`
}

func newUltimate(request engine.Request) Ultimate {
	u := Ultimate{Outlook: newOutlook(request), BelowZero: &BelowZero{}}
	for _, amount := range request.Deficits {
		u.DeficitTail = append(u.DeficitTail, DeficitChance{Over: &amount})
	}
	if len(request.Deficits) == 0 {
		u.DeficitTail = make([]DeficitChance, engine.DefaultDeficits)
	}
	for i := range u.DeficitTail {
		u.DeficitTail[i].SurplusBefore = request.SurplusBefore
	}
	if request.LongerThan > 0 {
		u.LongStay = &LongStay{LongerThanYears: request.LongerThan}
	}
	if request.SpellLaws {
		u.SpellLaws = &SpellLaws{make([]CountChance, len(engine.SpellCounts)), make([]LengthChances, request.SpellLengths())}
	}
	return u
}
