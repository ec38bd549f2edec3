package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // for the page's template
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/backtest/honesty"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/human"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/settings"
	"github.com/ruinwatch/ruinwatch/internal/web/ui"
)

//go:embed report.html
var pageTemplate string

const (
	// maxChapters bounds the portfolios, times the runs, that have charts: each costs a browser some megabytes.
	maxChapters = 20
	// maxPortfolioRows bounds the table of portfolios.
	maxPortfolioRows = 500
)

// About is what the HTML report says of where its figures came from.
type About struct {
	// File is the log as the user named it. The report shows only its last element.
	File string
	// Read is what the reader understood and assumed, as it was printed: eventfile.Summary's String.
	Read string
	// Settings has an entry for each run of the comparison, in its order.
	Settings []*settings.Settings
	// Version is the program's.
	Version string
}

// A document is what the template is given. The words are all in it, so they can be read where scripts do not run.
type document struct {
	About
	Subject, Scope, Policy string
	Styles                 template.CSS
	Scripts                template.HTML
	Cautions               []string
	// SideBySide and Rules compare the runs, if there are several.
	SideBySide, Rules *grid
	Runs              []overview
	Chapters          []*chapter
	Omitted           string
}

// An overview is one run over all its portfolios. Its Name is empty if it is the only run.
type overview struct {
	Name string
	// Ending is the last forecast, if there is one portfolio.
	Ending                                    string
	Findings                                  []finding
	Scores, Portfolios, Settings, Definitions *grid
}

// A chapter is one portfolio in one run.
type chapter struct {
	Portfolio, Run, Description, Scope, Ending string
	// Findings are left out where they would repeat the overview's.
	Findings                                 []finding
	Capital, Falls                           *grid
	Scores, Spells, Alerts, Breaches, Checks *grid
	// Reasons are the sentences of the checks that failed.
	Reasons                            []string
	SurplusNote, RuinNote, PeriodsNote string
	Data                               object
}

// HTML writes the report as one page that needs no other file, and may ask for none.
func HTML(w io.Writer, c *backtest.Comparison, about About) error {
	page, err := template.New("").Parse(pageTemplate)
	if err != nil {
		return err
	}
	code, err := ui.ForReport()
	if err != nil {
		return err
	}
	// The folders above the file are the sender's own business.
	if name := filepath.Base(about.File); about.File == "-" {
		about.File = "standard input"
	} else if about.File != "" {
		about.File, about.Read = name, strings.ReplaceAll(about.Read, about.File, name)
	}
	first := c.Runs[0]
	d := &document{
		About: about, Subject: subject(first), Scope: scope(first, first.Portfolios...), Cautions: cautions(c),
		Policy: fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src data: %s %s; base-uri 'none'; form-action 'none'",
			digest(code.Styles), digest(code.ImportMap), digest(code.Script)),
		// These two hold nothing but our own embedded files.
		Styles:  template.CSS(code.Styles),
		Scripts: template.HTML(`<script type="importmap">` + code.ImportMap + `</script><script type="module">` + code.Script + `</script>`),
	}
	if len(c.Runs) > 1 {
		d.SideBySide, d.Rules = sideBySide(c), rulesOfRuns(c)
	}
	d.addRuns(c)
	return page.Execute(w, d)
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func (d *document) addRuns(c *backtest.Comparison) {
	order := worstFirst(c.Runs[0])
	if most := max(maxChapters/len(c.Runs), 1); len(order) > most {
		d.Omitted = fmt.Sprintf("Charts and details follow for the worst %s portfolios.", outOf(most, len(order)))
		order = order[:most]
	}
	d.Chapters = make([]*chapter, len(order)*len(c.Runs))
	for r, run := range c.Runs {
		t := totalsOf(run.Portfolios...)
		o := overview{Findings: t.findings(), Definitions: definitionGrid(t)}
		if len(c.Runs) > 1 {
			o.Name = run.Name
		}
		if len(run.Portfolios) > 1 {
			o.Scores, o.Portfolios = ruleGrid(t), portfolioGrid(run, maxPortfolioRows)
		} else if len(run.Portfolios) == 1 {
			o.Ending = ending(run.Portfolios[0])
		}
		if r < len(d.Settings) {
			o.Settings = settingsGrid(d.Settings[r], run)
		}
		d.Runs = append(d.Runs, o)
		alerts := alertsByPortfolio(run)
		for place, i := range order {
			p := run.Portfolios[i]
			d.Chapters[place*len(c.Runs)+r] = newChapter(run, o.Name, p, alerts[p.Portfolio])
		}
	}
}

func newChapter(run *backtest.Result, runName string, p *backtest.Portfolio, alerts []*backtest.Alert) *chapter {
	fired := slices.DeleteFunc(alerts, func(a *backtest.Alert) bool { return a.State == alert.Pending })
	slices.SortStableFunc(fired, func(a, b *backtest.Alert) int { return cmp.Compare(a.FiredAt, b.FiredAt) })
	t := totalsOf(p)
	c := &chapter{
		Portfolio: p.Portfolio, Run: runName, Description: p.Description, Scope: scope(run, p), Ending: ending(p),
		Scores: ruleGrid(t), Spells: spellGrid(p), Alerts: alertGrid(p, fired), Breaches: breachGrid(p), Checks: checkGrid(p),
		Capital: capitalGrid(p), Falls: fallGrid(p),
	}
	if len(run.Portfolios) > 1 {
		c.Findings = t.findings()
	}
	for _, check := range honestyOf(p).Checks {
		if check.Name != honesty.Capital && failed(check.Verdict) {
			c.Reasons = append(c.Reasons, check.Sentence)
		}
	}
	c.draw(p, fired)
	return c
}

func definitionGrid(t *totals) *grid {
	g := &grid{Head: []string{"Rule", "Fires when", "Severity", "Window"}, Left: 3}
	for i := range t.rules {
		s := &t.rules[i]
		g.add(s.Name, notice.Describe(&s.Condition), s.Severity, human.Duration(s.Window))
	}
	return g
}

// settingsGrid has a row for each group of portfolios that are assessed alike. It is made
// from the settings' values and never from their text, which holds the receivers' addresses.
func settingsGrid(s *settings.Settings, run *backtest.Result) *grid {
	var kinds []string
	names := map[string][]string{}
	for _, p := range run.Portfolios {
		kind := describeSettings(new(s.For(p.Portfolio)))
		if names[kind] == nil {
			kinds = append(kinds, kind)
		}
		names[kind] = append(names[kind], p.Portfolio)
	}
	g := &grid{Head: []string{"Portfolio", "How it was assessed"}, Left: 2}
	for _, kind := range kinds[:min(len(kinds), maxPortfolioRows)] {
		g.add(some(names[kind]), kind)
	}
	return g
}

func describeSettings(p *settings.Portfolio) string {
	window := func(years float64) string {
		if years == 0 {
			return "all history so far"
		}
		return "the last " + strings.TrimPrefix(human.Duration(years), "1 ")
	}
	o := &p.Options
	law := "The claim law is " + o.Law + ","
	if cmp.Or(o.Law, "auto") == "auto" {
		law = "The claim law is chosen afresh each time, and"
	}
	horizons := make([]string, len(o.Horizons))
	for i, years := range o.Horizons {
		horizons[i] = human.Duration(years)
	}
	sentences := []string{fmt.Sprintf("%s fitted to %s. The claim rate is that of %s. Horizons: %s. The target for ruin is %s.",
		law, window(p.Windows.Law), window(p.Windows.Rate), strings.Join(append(horizons, "ever"), ", "),
		human.Percent(cmp.Or(o.Target, estimators.DefaultTarget)))}
	for _, option := range []struct {
		set      bool
		sentence string
	}{
		{o.Above > 0, "Claims are recorded from " + human.Money(o.Above) + " up."},
		{o.Limit > 0, "The book pays at most " + human.Money(o.Limit) + " a claim."},
		{o.Renewal, "The waits between claims are fitted."},
		{o.Interest != 0, "The force of interest is " + human.Percent(o.Interest) + " a year."},
		{o.Reporting > 0, "Reporting dates are " + human.Duration(o.Reporting) + " apart."},
		{o.Inflation != 0, "Inflation is " + human.Percent(o.Inflation) + " a year."},
		{o.InflationLaw != nil, fmt.Sprintf("Inflation is drawn from %v.", o.InflationLaw)},
	} {
		if option.set {
			sentences = append(sentences, option.sentence)
		}
	}
	return strings.Join(sentences, " ")
}
