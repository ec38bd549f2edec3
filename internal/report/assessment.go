package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// Assessment writes the model, the outlook at each horizon, the quick measures, the spells below zero, and why any figure is missing.
func Assessment(w io.Writer, a *estimators.Assessment) error {
	p := &page{assessment: a}
	perYear := func(value float64) string { return human.Money(value) + " a year" }
	model := [][]string{
		{"Claim law", p.law("model.claims", a.Model.Claims)},
		{"Mean claim", p.figure("model.claim_mean", a.Model.ClaimMean, human.Money)},
		{"Claims", p.figure("model.rate", a.Model.Rate, perYear)},
		{"Premium", p.figure("model.premium", a.Model.Premium, perYear)},
		{"Loading", p.figure("model.loading", a.Model.Loading, human.Percent)},
		{"Surplus", p.figure("model.surplus", a.Model.Surplus, human.Money)},
	}
	if a.Model.Waits != nil {
		model = slices.Insert(model, 2, []string{"Waits, in years", p.law("model.waits", a.Model.Waits)})
	}
	if a.Model.Interest != nil {
		model = append(model, []string{"Force of interest", human.Percent(*a.Model.Interest) + " a year" + p.footnote("model.interest")})
	}
	if terms := a.Model.Terms; terms != nil {
		for _, layer := range terms.Layers {
			model = append(model, []string{"Layer", fmt.Sprintf("%s in excess of %s, up to %s a year",
				human.Money(layer.Cover), human.Money(layer.Excess), human.Money(float64(1+terms.Reinstatements)*layer.Cover))})
		}
		if terms.Share > 0 {
			model = append(model, []string{"Share kept", human.Percent(terms.Share)})
		}
		if band := terms.StopLoss; band != nil {
			model = append(model, []string{"Stop loss", human.Money(band.Cover) + " in excess of " + perYear(band.Excess)})
		}
	}
	if a.Floor != 0 {
		model = append(model, []string{"Floor", human.Money(a.Floor) + ", which stands for zero below; the capital needed includes it"})
	}

	sections := []string{Table(model, 2), p.byHorizon(figure.InOutlook)}
	if a.Target != nil {
		sections = append(sections, p.needed(*a.Target))
	}
	if band := a.Ultimate.Band; band != nil {
		sections = append(sections, p.band(band.Low, band.High))
	}
	sections = append(sections, p.quickMeasures())

	legend := "Times, costs and counts are expected values; a recovery cost is in money × years.\n"
	if p.classical() {
		sections = append(sections, p.spells())
		legend += "A gap is the approximation less the exact chance of ruin.\n"
	} else {
		legend += p.methods()
	}
	for i, note := range p.notes {
		legend += fmt.Sprintf("[%d] %s.\n", i+1, strings.ToUpper(note[:1])+note[1:])
	}
	_, err := io.WriteString(w, strings.Join(append(sections, legend), "\n"))
	return err
}

// A page collects the footnotes of the figures written on it.
type page struct {
	assessment *estimators.Assessment
	notes      []string
}

// visibleError is the relative error that reaches the digits shown.
const visibleError = 1e-3

func (p *page) law(path string, spelling *string) string {
	const longest = 100
	if spelling == nil {
		return "none" + p.footnote(path)
	}
	text := []rune(*spelling)
	if len(text) > longest {
		text = append(text[:longest], '…')
	}
	return string(text) + p.footnote(path)
}

// gap writes a difference of two chances with its sign, or as a bound where it is lost in their errors.
func (p *page) gap(path string, value *float64) string {
	if value == nil {
		return p.figure(path, value, human.Percent)
	}
	size, numericalError := math.Abs(*value), p.assessment.Errors[path]
	switch {
	case size < 10*numericalError:
		return "within " + human.Probability(human.Ceiling(size+numericalError), 0)
	case size == 0:
		return "0"
	case *value < 0:
		return "-" + human.Probability(size, 0)
	}
	return "+" + human.Probability(size, 0)
}

func (p *page) probability(path string, value *float64) string {
	numericalError := p.assessment.Errors[path]
	if value != nil && (*value < numericalError || numericalError <= visibleError**value) {
		return human.Probability(*value, numericalError) + p.footnote(path)
	}
	return p.figure(path, value, func(chance float64) string { return human.Probability(chance, 0) })
}

func (p *page) figure(path string, value *float64, format func(float64) string) string {
	var text string
	switch numericalError := p.assessment.Errors[path]; {
	case p.assessment.Infinite(path):
		text = "infinite"
	case value == nil:
		text = "none"
	case numericalError == 0 || numericalError <= visibleError**value:
		text = format(*value)
	case *value < numericalError:
		text = "< " + format(human.Ceiling(*value+numericalError))
	default:
		text = format(*value) + " ± " + format(human.Ceiling(numericalError))
	}
	return text + p.footnote(path)
}

func (p *page) footnote(path string) string {
	note := p.assessment.Reason(path)
	if note == "" {
		return ""
	}
	if !slices.Contains(p.notes, note) {
		p.notes = append(p.notes, note)
	}
	return fmt.Sprintf(" [%d]", slices.Index(p.notes, note)+1)
}

// classical tells whether the model is the classical one, which has more figures than the others.
func (p *page) classical() bool { return p.assessment.Ultimate.BelowZero != nil }

// methods says how each chance of ruin was found.
func (p *page) methods() string {
	a := p.assessment
	var methods []string
	served := map[string][]string{}
	add := func(path, label string) {
		method := a.Methods[path]
		if method == "" {
			return
		}
		if served[method] == nil {
			methods = append(methods, method)
		}
		served[method] = append(served[method], label)
	}
	for i, horizon := range a.Horizons {
		add(fmt.Sprintf("horizons.%d.ruin", i), human.Duration(horizon.Years))
	}
	add("ultimate.ruin", "ever")
	if a.FirstClaims != nil {
		add("by_claim", fmt.Sprintf("by claim %d", a.ByClaimCount))
	}
	if len(methods) == 0 {
		return ""
	}
	for i, method := range methods {
		methods[i] += " (" + strings.Join(served[method], ", ") + ")"
	}
	text := "Method for ruin: " + strings.Join(methods, "; ") + ".\n"
	if served["simulation"] != nil {
		text += "The ± of a simulated figure is one standard error.\n"
	}
	return text
}
