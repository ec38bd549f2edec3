package eventfile

import (
	"fmt"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

const (
	premiumWords   = "premium gwp prämie praemie præmie"
	inceptionWords = "incept effective effdate start from commence beginn"
	expiryWords    = "expir expdate enddate dateend policyend coverend periodend coverto periodto validto effectiveto dateto until ablauf"
	exposureWords  = "exposure vehicleyears policyyears caryears"
)

func (l *layout) where(is func(column int, name string) bool) (found []int) {
	for i, header := range l.table.Header {
		if is(i, plainName(header)) {
			found = append(found, i)
		}
	}
	return found
}

// findPremiums turns the candidates into those of a premium bordereau, if the table is one.
func (l *layout) findPremiums(found *[fieldCount][]int) {
	name := func(i int) string { return plainName(l.table.Header[i]) }
	dated := func(i int) bool {
		return likeness(timeField, name(i)) > 0 && sampled(l.table, i, timeField) || l.allDates(i)
	}
	ends := l.where(func(i int, name string) bool {
		return (holds(name, expiryWords) || slices.Contains([]string{"to", "todate", "end"}, name)) && dated(i)
	})
	starts := slices.DeleteFunc(l.datesOf(inceptionWords), func(i int) bool { return slices.Contains(ends, i) })
	premiums := l.where(func(i int, name string) bool {
		return holds(name, premiumWords) && !holds(name, "tax rate date") && sampled(l.table, i, amountField)
	})
	amounts := found[amountField]
	named := l.AmountColumn != "" && len(amounts) == 1 && slices.Contains(premiums, amounts[0])
	claims := len(l.datesOf(lossWords)) > 0 || slices.ContainsFunc(amounts, func(i int) bool { return name(i) != "amount" && !holds(name(i), "commission tax fee") }) ||
		len(premiums) == 0 && len(l.where(func(_ int, name string) bool { return holds(name, "policy incept") })) == 0 ||
		len(l.where(func(_ int, name string) bool { return holds(name, "claim") })) > 0 && len(amounts) > 0
	typed := len(found[typeField]) > 0 && slices.ContainsFunc(l.table.Sample, func(row table.Row) bool {
		_, err := eventType(row.At(found[typeField][0]).Text)
		return err == nil
	})
	covers := len(starts) > 0 && len(ends) > 0 && len(premiums)+len(amounts) > 0
	if l.amountsOnly || typed || !l.Premiums && !named && (claims || !covers) {
		return
	}
	l.Premiums = true
	if l.AmountColumn == "" && len(premiums) > 0 {
		found[amountField] = premiums
	}
	if l.TimeColumn == "" && len(starts) > 0 {
		found[timeField] = starts
	}
	if l.UntilColumn == "" {
		found[untilField] = ends
	}
	if l.RefColumn == "" && len(found[refField]) == 0 {
		policies := l.where(func(_ int, name string) bool {
			return slices.Contains([]string{"policy", "policyno", "policynumber", "policyid", "policyref"}, name)
		})
		found[refField] = policies[:min(len(policies), 1)]
	}
	if l.ExposureColumn == "" {
		found[exposureField] = l.where(func(i int, name string) bool { return holds(name, exposureWords) && sampled(l.table, i, amountField) })
	}
	found[typeField], found[occurredField], found[valuationField] = nil, nil, nil
	l.notef("every row is a premium")
}

func (l *layout) readExposure(e *event.Event, row table.Row) error {
	cell := row.At(l.column[exposureField])
	if e.Type != event.Premium || spelling.Blank(cell.Text) {
		return nil
	}
	units, err := readNumber(cell, l.Mark)
	if err != nil {
		return fmt.Errorf("the exposure %w; or pass --exposure-column none", err)
	}
	e.Exposure = event.UsableExposure(event.Float(units))
	return nil
}
