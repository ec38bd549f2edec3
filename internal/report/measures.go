package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// entries are the catalogue's figures of a section, in order.
func entries(section figure.Section) (found []*figure.Entry) {
	for i := range figure.Catalogue {
		if entry := &figure.Catalogue[i]; entry.Section == section {
			found = append(found, entry)
		}
	}
	return found
}

// cell writes the figure at a path in the way of its unit.
func (p *page) cell(entry *figure.Entry, path string) string {
	value, _ := figure.At(p.assessment, path)
	switch {
	case entry.Unit.IsChance():
		return p.probability(path, value)
	case entry.Unit == figure.Difference:
		return p.gap(path, value)
	}
	return p.figure(path, value, entry.Unit.Write)
}

// shows tells whether a figure has anything to say of this assessment. One that its engine lacks is shown only as a capital's
// alternative, and those of climbing out only below zero.
func (p *page) shows(entry *figure.Entry, path string) bool {
	a := p.assessment
	if _, placed := figure.At(a, path); !placed {
		return false
	}
	switch entry.Key {
	case "not_climbed_out", "climb_out_mean", "climb_out_sd":
		return a.Model.Surplus != nil && *a.Model.Surplus < 0
	case "band.crossings_low":
		return a.Ultimate.Band.Low != nil
	case "band.crossings_high":
		return a.Ultimate.Band.High != nil
	}
	return p.classical() || entry.Section == figure.InNeeded || engine.Of(a.Model.Traits()).Lacks(entry.Key, false) == ""
}

// byHorizon is a section's table, with a row for each horizon and one for ever.
func (p *page) byHorizon(section figure.Section) string {
	columns := slices.DeleteFunc(entries(section), func(entry *figure.Entry) bool { return !p.shows(entry, "ultimate."+entry.Key) })
	rows := [][]string{{"Horizon"}}
	for _, entry := range columns {
		rows[0] = append(rows[0], entry.Column())
	}
	add := func(name, prefix string) {
		row := []string{name}
		for _, entry := range columns {
			row = append(row, p.cell(entry, prefix+entry.Key))
		}
		rows = append(rows, row)
	}
	for i, horizon := range p.assessment.Horizons {
		add(human.Duration(horizon.Years), estimators.HorizonPath(i))
	}
	add("Ever", "ultimate.")
	return Table(rows, 1)
}

func (p *page) needed(target float64) string {
	return "To bring ruin down to " + human.Probability(target, 0) + ", either of these totals will do:\n" + p.byHorizon(figure.InNeeded)
}

func (p *page) band(low, high *float64) string {
	title := "With the surplus"
	switch {
	case low == nil:
		title += " below " + human.Money(*high)
	case high == nil:
		title += " from " + human.Money(*low) + " up"
	default:
		title += " from " + human.Money(*low) + " to " + human.Money(*high)
	}
	return title + ":\n" + p.byHorizon(figure.InBand)
}

func (p *page) quickMeasures() string {
	a := p.assessment
	var rows [][]string
	if a.FirstClaims != nil {
		rows = append(rows, []string{fmt.Sprintf("Ruin by claim %d", a.ByClaimCount), p.probability("by_claim", a.ByClaim)})
	}
	for _, entry := range entries(figure.InQuick) {
		if !p.shows(entry, entry.Key) {
			continue
		}
		text := p.cell(entry, entry.Key)
		if _, known := a.Measure(entry.Key, 0); known && figure.Find(entry.Key+"_gap") != nil {
			text += " (gap " + p.cell(figure.Find(entry.Key+"_gap"), entry.Key+"_gap") + ")"
		}
		rows = append(rows, []string{entry.Column(), text})
	}
	return Table(rows, 2)
}

// spells has a row for each figure, and for each place of one that stands in a list.
func (p *page) spells() string {
	var rows [][]string
	for _, entry := range entries(figure.InSpells) {
		figure.Each(&p.assessment.Ultimate, func(path string, _ **float64) {
			if figure.KeyOf(path) != entry.Key || !p.shows(entry, "ultimate."+path) {
				return
			}
			if point, ok := p.pointOf(path); ok {
				rows = append(rows, []string{entry.Column() + point, p.cell(entry, "ultimate."+path)})
			}
		})
	}
	return Table(rows, 2)
}

// pointOf says where a figure under ultimate is read: at the given figure that stands beside it in a list, if one does.
func (p *page) pointOf(path string) (text string, known bool) {
	u := &p.assessment.Ultimate
	if path == "longer_than" {
		return " " + human.Duration(u.LongerThanYears), true
	}
	item, known := path[:strings.LastIndex(path, ".")+1], true
	figure.Each(u, func(beside string, field **float64) {
		if entry := figure.Describe(beside); item != "" && strings.HasPrefix(beside, item) && entry.Given {
			if known = *field != nil; known {
				text = " " + entry.Unit.Write(**field)
			}
		}
	})
	if strings.HasPrefix(path, "deficit_tail.") && u.DeficitTail[0].SurplusBefore > 0 {
		text += ", from a surplus over " + human.Money(u.DeficitTail[0].SurplusBefore)
	}
	return text, known
}
