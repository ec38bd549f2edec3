package report

import (
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// byHorizon is a table with a row for each horizon and one for ever.
func (p *page) byHorizon(heading []string, cells func(prefix string, o estimators.Outlook) []string) string {
	rows := [][]string{append([]string{"Horizon"}, heading...)}
	for i, horizon := range p.assessment.Horizons {
		rows = append(rows, append([]string{human.Duration(horizon.Years)}, cells(fmt.Sprintf("horizons.%d.", i), horizon.Outlook)...))
	}
	return Table(append(rows, append([]string{"Ever"}, cells("ultimate.", p.assessment.Ultimate.Outlook)...)), 1)
}

func (p *page) outlooks() string {
	if !p.classical() {
		return p.byHorizon([]string{"Ruin", "Time below zero", "Recovery cost"}, func(prefix string, o estimators.Outlook) []string {
			return []string{
				p.probability(prefix+"ruin", o.Ruin),
				p.figure(prefix+"time_below", o.TimeBelow, human.Duration),
				p.figure(prefix+"recovery_cost", o.RecoveryCost, human.Money),
			}
		})
	}
	heading := []string{"Ruin", "De Vylder", "Its gap", "Time below zero", "Recovery cost"}
	if p.belowZero() {
		heading = append(heading, "Not climbed out")
	}
	return p.byHorizon(heading, func(prefix string, o estimators.Outlook) []string {
		cells := []string{
			p.probability(prefix+"ruin", o.Ruin),
			p.probability(prefix+"de_vylder", o.DeVylder),
			p.gap(prefix+"de_vylder_gap", o.DeVylderGap),
			p.figure(prefix+"time_below", o.TimeBelow, human.Duration),
			p.figure(prefix+"recovery_cost", o.RecoveryCost, human.Money),
		}
		if p.belowZero() {
			cells = append(cells, p.probability(prefix+"not_climbed_out", o.NotClimbedOut))
		}
		return cells
	})
}

func (p *page) belowZero() bool {
	surplus := p.assessment.Model.Surplus
	return surplus != nil && *surplus < 0
}

func (p *page) needed(target float64) string {
	title := "To bring ruin down to " + human.Probability(target, 0) + ", either of these totals will do:\n"
	return title + p.byHorizon([]string{"Capital needed", "Premium needed a year"}, func(prefix string, o estimators.Outlook) []string {
		return []string{
			p.figure(prefix+"capital_needed", o.CapitalNeeded, human.Money),
			p.figure(prefix+"premium_needed", o.PremiumNeeded, human.Money),
		}
	})
}

func (p *page) band(low, high *float64) string {
	title, heading := "With the surplus", []string{"Time", "Recovery cost", "Squared cost"}
	if low != nil {
		title, heading = title+" from "+human.Money(*low), append(heading, "Climbs through "+human.Money(*low))
	}
	switch {
	case high == nil:
		title += " up"
	case low == nil:
		title += " below " + human.Money(*high)
	default:
		title += " to " + human.Money(*high)
	}
	if high != nil {
		heading = append(heading, "Climbs through "+human.Money(*high))
	}
	return title + ":\n" + p.byHorizon(heading, func(prefix string, o estimators.Outlook) []string {
		cells := []string{
			p.figure(prefix+"band.time", o.Band.Time, human.Duration),
			p.figure(prefix+"band.cost", o.Band.Cost, human.Money),
			p.figure(prefix+"band.squared_cost", o.Band.SquaredCost, human.Money),
		}
		if low != nil {
			cells = append(cells, p.figure(prefix+"band.crossings_low", o.Band.CrossingsLow, human.Number))
		}
		if high != nil {
			cells = append(cells, p.figure(prefix+"band.crossings_high", o.Band.CrossingsHigh, human.Number))
		}
		return cells
	})
}

func (p *page) quickMeasures() string {
	a := p.assessment
	withGap := func(path string, value, gap *float64) string {
		if value == nil {
			return p.probability(path, value)
		}
		return p.probability(path, value) + " (gap " + p.gap(path+"_gap", gap) + ")"
	}
	var rows [][]string
	add := func(label, text string) { rows = append(rows, []string{label, text}) }
	if a.FirstClaims != nil {
		add(fmt.Sprintf("Ruin by claim %d", a.ByClaimCount), p.probability("by_claim", a.ByClaim))
	}
	if a.Interest == nil || a.AdjustmentCoefficient != nil {
		add("Adjustment coefficient", p.figure("adjustment_coefficient", a.AdjustmentCoefficient, human.Number))
		add("Lundberg bound", p.probability("lundberg_bound", a.LundbergBound))
	}
	if a.Refined != nil {
		add("Refined bound", p.probability("refined_bound", a.RefinedBound))
	}
	if a.Interest != nil {
		rows = append(rows, p.interestBounds()...)
	}
	if a.Asymptotes != nil {
		add("Cramér–Lundberg", withGap("cramer_lundberg", a.CramerLundberg, a.CramerLundbergGap))
		add("Heavy-tail asymptote", withGap("heavy_tail", a.HeavyTail, a.HeavyTailGap))
	}
	return Table(rows, 2)
}

func (p *page) spells() string {
	u := p.assessment.Ultimate
	squareYears := func(variance float64) string { return human.Number(variance) + " years²" }
	var rows [][]string
	add := func(label, key string, value *float64, format func(float64) string) {
		rows = append(rows, []string{label, p.figure("ultimate."+key, value, format)})
	}
	if p.belowZero() {
		add("Time to climb out, mean", "climb_out_mean", u.ClimbOutMean, human.Duration)
		add("  standard deviation", "climb_out_sd", u.ClimbOutSD, human.Duration)
	}
	add("Deficit given ruin, mean", "deficit_mean", u.DeficitMean, human.Money)
	for i, tail := range u.DeficitTail {
		if tail.Over == nil {
			continue
		}
		label := "  over " + human.Money(*tail.Over)
		if tail.SurplusBefore > 0 {
			label += ", from a surplus over " + human.Money(tail.SurplusBefore)
		}
		rows = append(rows, []string{label, p.probability(fmt.Sprintf("ultimate.deficit_tail.%d.chance", i), tail.Chance)})
	}
	add("Spells below zero", "spells", u.Spells, human.Number)
	add("First spell given ruin, mean", "first_spell_mean", u.FirstSpellMean, human.Duration)
	add("  variance", "first_spell_variance", u.FirstSpellVariance, squareYears)
	add("A later spell, mean", "later_spell_mean", u.LaterSpellMean, human.Duration)
	add("  variance", "later_spell_variance", u.LaterSpellVariance, squareYears)
	add("All time below zero, standard deviation", "time_below_sd", u.TimeBelowSD, human.Duration)
	if u.LongStay != nil {
		rows = append(rows, []string{"  over " + human.Duration(u.LongerThanYears), p.probability("ultimate.longer_than", u.LongerThan)})
	}
	return Table(rows, 2)
}
