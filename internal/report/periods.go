package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// Periods writes the model, ruin and the surplus at each reporting date, the capital needed, and why any figure is missing.
func Periods(w io.Writer, f *estimators.PeriodFigures) error {
	p := &page{assessment: &estimators.Assessment{Footnotes: f.Footnotes}}
	model, dates := p.periodModel(f.Model), p.dates(f)

	last := fmt.Sprintf("by date %d", len(f.RuinByPeriod))
	capital := "Capital for " + human.Percent(f.Target) + " ruin "
	rows := [][]string{
		{"Ruin ever", p.probability("ultimate.ruin", f.Ultimate.Ruin)},
		{"Lundberg bound", p.probability("lundberg_bound", f.LundbergBound)},
		{"Adjustment coefficient", p.figure("adjustment_coefficient", f.AdjustmentCoefficient, human.Number)},
		{capital + last, p.figure("capital_needed", f.CapitalNeeded, human.Money)},
		{capital + "ever", p.figure("ultimate.capital_needed", f.Ultimate.CapitalNeeded, human.Money)},
	}
	deficit := func(when, path string, mean *float64, tails []estimators.DeficitChance) {
		rows = append(rows, []string{"Mean deficit, given ruin " + when, p.figure(path+"deficit_mean", mean, human.Money)})
		for i, tail := range tails {
			rows = append(rows, []string{"Chance that it is over " + human.Money(*tail.Over), p.probability(fmt.Sprintf("%sdeficit_tail.%d.chance", path, i), tail.Chance)})
		}
	}
	deficit(last, "", f.DeficitMean, f.DeficitTail)
	deficit("ever", "ultimate.", f.Ultimate.DeficitMean, f.Ultimate.DeficitTail)
	legend := "The surplus is that of the books not yet ruined: its mean, then its quantiles.\n" +
		"Method: " + f.Method + " (dates); " + f.Ultimate.Method + " (ever).\n"
	for i, note := range p.notes {
		legend += fmt.Sprintf("[%d] %s.\n", i+1, strings.ToUpper(note[:1])+note[1:])
	}
	_, err := io.WriteString(w, strings.Join([]string{model, dates, Table(rows, 2), legend}, "\n"))
	return err
}

func (p *page) periodModel(m estimators.PeriodModelFigures) string {
	rows := [][]string{{"Law of a period's total", p.law("model.claims", &m.Claims)}}
	if m.Rate > 0 {
		rows = [][]string{{"Claim law", rows[0][1]}, {"Claims", human.Money(m.Rate) + " a period"}}
	}
	premium := human.Money(m.Premiums[len(m.Premiums)-1]) + " a period"
	if len(m.Premiums) > 1 {
		premium = fmt.Sprintf("%s at first, and %s from period %d", human.Money(m.Premiums[0]), premium, len(m.Premiums))
	}
	rows = append(rows,
		[]string{"Expected total", p.figure("model.expected_claims", m.ExpectedClaims, human.Money)},
		[]string{"Premium", premium + p.footnote("model.premiums")},
		[]string{"Loading", human.Percent(m.Loading)},
		[]string{"Surplus", human.Money(m.Surplus) + p.footnote("model.surplus")})
	if m.Inflation != 0 {
		rows = append(rows, []string{"Inflation", human.Percent(m.Inflation) + " a period"})
	}
	if m.InflationLaw != "" {
		rows = append(rows, []string{"Inflation a period", p.law("model.inflation_law", &m.InflationLaw)})
	}
	if m.RuinAtZero {
		rows = append(rows, []string{"Ruin", "at zero or below"})
	}
	return Table(rows, 2)
}

func (p *page) dates(f *estimators.PeriodFigures) string {
	rows := [][]string{{"Date", "Ruin by then", "Surplus"}}
	for _, level := range f.SurplusLevels {
		rows[0] = append(rows[0], human.Percent(level))
	}
	for i, surplus := range f.SurplusByPeriod {
		row := []string{
			strconv.Itoa(i + 1), p.probability(fmt.Sprintf("ruin_by_period.%d", i), f.RuinByPeriod[i]),
			p.figure(fmt.Sprintf("surplus_by_period.%d.mean", i), surplus.Mean, human.Money),
		}
		for j, quantile := range surplus.Quantiles {
			if surplus.Mean != nil {
				row = append(row, p.figure(fmt.Sprintf("surplus_by_period.%d.quantiles.%d", i, j), quantile, human.Money))
			}
		}
		rows = append(rows, row)
	}
	return Table(rows, 0)
}
