package estimators

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/human"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Member is one line of a group, as its own assessment would see it. The group's own events are a member with the group's name.
type Member struct {
	Name       string
	Experience experience.Experience
	Options    Options
	// TrustsSilence tells that its claims may stop.
	TrustsSilence bool
	// Within names it and, for a group's own events, all that the group holds.
	Within []string
}

// Group is portfolios under one capital.
type Group struct {
	// AsOf is the latest of the members' clocks, and Surplus the group's ledger's, before any reserve.
	AsOf    time.Time
	Events  int64
	Surplus float64
	Options Options
	// Members are the portfolios that have events, each once, in a fixed order.
	Members []Member
	// Missing names the members that have no events.
	Missing []string
}

// Add enters a member, with its clock, its events and its surplus.
func (g *Group) Add(m Member) {
	e := &m.Experience
	g.Members, g.Events, g.Surplus = append(g.Members, m), g.Events+e.Events, g.Surplus+e.Surplus+e.ReserveKept()
	if e.AsOf.After(g.AsOf) {
		g.AsOf = e.AsOf
	}
}

// MemberCapital is a member's one-year capital alone, and its share of its group's.
type MemberCapital struct {
	Portfolio  string   `json:"portfolio"`
	Standalone *float64 `json:"standalone"`
	Allocated  *float64 `json:"allocated"`
}

// laggingYears is how far a member's clock may be behind its group's before it is named.
const laggingYears = 7 / years.Days

// A line is a member with what it expects by itself.
type line struct {
	*Member
	kept []forecast.Part
	// rate and cost are its claims a year, and their net cost. capital is what it needs alone.
	rate, cost float64
	capital    figure.Figure
	// lag is the years by which its clock is behind the group's.
	lag float64
	// premium is its own, with its part of its groups'.
	premium float64
}

// line gives what a member's window shows.
func (g *Group) line(m *Member) line {
	e := &m.Experience
	l := line{Member: m, premium: e.Premium, lag: event.At(g.AsOf).YearsSince(event.At(e.AsOf))}
	l.kept = forecast.Assured(forecast.Severity{}.Grown(e.SizeFactor()).Covered(e.Cover...).Kept)
	if e.WindowYears > 0 {
		for _, class := range e.Daybook.BySize() {
			l.rate, l.cost = l.rate+class.Count/e.WindowYears, l.cost+class.Count*forecast.Through(l.kept, class.Amount)/e.WindowYears
		}
	}
	return l
}

// sharePremium splits each group's own premium among its lines, by the cost of their claims. Alone, they would have to earn it.
func sharePremium(lines []line) {
	for i := range lines {
		own, cost := &lines[i], 0.0
		var within []*line
		for j := range lines {
			if slices.Contains(own.Within, lines[j].Name) {
				within, cost = append(within, &lines[j]), cost+lines[j].cost
			}
		}
		if len(within) < 2 || cost <= 0 {
			continue
		}
		own.premium -= own.Experience.Premium
		for _, l := range within {
			l.premium += own.Experience.Premium * l.cost / cost
		}
	}
}

// standAlone forecasts the line by itself.
func (l *line) standAlone(target float64) {
	e, o := l.Experience, l.Options
	e.Premium, o.Target = l.premium, target
	f, err := newForecasting(e, o, classicalModel(e, nil))
	var solver *forecast.Solver
	if err == nil {
		f.whole.Floor = 0
		solver, err = forecast.NewSolver(f.whole)
	}
	if err != nil {
		l.capital = figure.Unknown(err.Error())
		return
	}
	level := f.apart.Rate / l.rate
	l.rate, l.cost, l.capital = f.apart.Rate, level*l.cost, solver.CapitalNeeded(cmp.Or(o.Target, DefaultTarget), 1)
}

// AssessGroup forecasts a group on its members' merged history, so that the storms and the drift that they have shared are in it.
// It also gives what the group's rules are judged on.
func AssessGroup(g Group) (*Assessment, experience.Experience) {
	lines := make([]line, len(g.Members))
	for i := range lines {
		lines[i] = g.line(&g.Members[i])
	}
	sharePremium(lines)
	for i := range lines {
		lines[i].standAlone(g.Options.Target)
	}
	e, warnings := g.merge(lines)
	c := calibration{sample: &fit.Sample{}}
	c.model, c.err = observedModel(e, lines)
	a := c.assess(g.Options.request(), everyFigure)
	a.AsOf, a.Events, a.Warnings = &e.AsOf, e.Events, warnings
	a.Fit = &FitReport{Claims: e.Daybook.Count(), Chosen: fit.Empirical, Why: "a group's law is its members' claims as they were seen, net of their reinsurance"}

	if f, err := newGroupForecasting(e, g.Options, lines); err != nil {
		a.withoutForecast(err)
	} else if solver := a.addForecast(f.whole, everyFigure); solver != nil {
		f.explain(a, solver, &c)
		a.allocate(solver, lines)
	}
	a.addScenarios(g.Options.Scenarios)
	a.addReserve(e.Reserve)
	if c.err == nil {
		if err := a.addAggregate(c.model); err != nil {
			a.Notes["aggregate"] = err.Error()
		}
	}
	a.withoutUncertainty(errors.New("a group has no interval for its fitted model; its members have"))
	return a, e
}

// merge adds the members up. What is not known of a member, since its clock, is taken to be a loss if it expects one, and never a gain.
func (g *Group) merge(lines []line) (e experience.Experience, warnings []string) {
	e = experience.Experience{AsOf: g.AsOf, Events: g.Events, Surplus: g.Surplus}
	for _, name := range g.Missing {
		warnings = append(warnings, fmt.Sprintf("the member %s has no events, so the group is without it; check its name", name))
	}
	records := make([]*daybook.Record, len(lines))
	for i, l := range lines {
		m := &l.Experience
		records[i] = cmp.Or(m.Daybook, &daybook.Record{})
		e.Premium, e.WindowYears, e.Unheard = e.Premium+m.Premium, max(e.WindowYears, m.WindowYears), e.Unheard || m.Unheard && !l.TrustsSilence
		e.Surplus -= l.lag * max(l.cost-m.Premium, 0)
		if l.lag > laggingYears && l.rate > 0 {
			warnings = append(warnings, fmt.Sprintf("the member %s is %s behind the group's clock; its losses since then are not known, and no profit is credited",
				l.Name, inDays(l.lag)))
		}
		if m.Silence > 0 {
			warnings = append(warnings, fmt.Sprintf("the member %s has had no claim for %s, which its history cannot explain", l.Name, inDays(m.Silence)))
		}
		if r := m.Reserve; r != nil { // Their errors are taken to go together.
			sum := cmp.Or(e.Reserve, &reserve.Estimate{SizeFactor: 1})
			sum.Total, sum.Low, sum.High, sum.Unfinished = sum.Total+r.Total, sum.Low+r.Low, sum.High+r.High, sum.Unfinished || r.Unfinished
			sum.Unreported, sum.Development, sum.UnreportedClaims = sum.Unreported+r.Unreported, sum.Development+r.Development, sum.UnreportedClaims+r.UnreportedClaims
			e.Reserve, e.Surplus = sum, e.Surplus-m.ReserveKept()
		}
	}
	e.Daybook = daybook.Merge(records, int64(event.At(g.AsOf).AddYears(-e.WindowYears)/event.Day))
	e.ExposureYears, e.Mature = e.WindowYears, e.Daybook.Count() >= experience.MinClaims
	return e, warnings
}

// observedModel is the classical model of the members' net claims, each at its own present rate.
func observedModel(e experience.Experience, lines []line) (m model.Model, err error) {
	m = model.Model{Premium: e.Premium, Surplus: e.Surplus}
	var amounts, weights []float64
	for _, l := range lines {
		if l.rate == 0 {
			continue
		}
		count := float64(l.Experience.Daybook.Count())
		for _, class := range l.Experience.Daybook.BySize() {
			amounts, weights = append(amounts, forecast.Through(l.kept, class.Amount)), append(weights, l.rate*class.Count/count)
		}
		m.Rate += l.rate
	}
	if count := e.Daybook.Count(); count < experience.MinClaims || m.Rate == 0 {
		return m, fmt.Errorf("too few claims to fit a law: the members hold %d, and %d are needed", count, experience.MinClaims)
	}
	table, err := law.NewTable(amounts, weights)
	if err == nil {
		m.Claims = table
	}
	return m, err
}

func newGroupForecasting(e experience.Experience, o Options, lines []line) (*forecasting, error) {
	// A member that lags, or is young, thins the merged record. The group is never put below its members' own levels.
	var expected, seen float64
	for _, l := range lines {
		if count := float64(l.Experience.Daybook.Count()); l.rate > 0 {
			_, cost := (&daybook.Entry{Claims: l.Experience.Daybook.BySize()}).Totals()
			expected += l.rate * cost / count
		}
	}
	if e.Daybook.Count() > 0 {
		_, seen = (&daybook.Entry{Claims: e.Daybook.BySize()}).Totals()
		o.leastLevel = expected * e.WindowYears / seen
	}
	o.Law, o.Limit, o.RateWindowSet = "", 0, false
	f, err := newForecasting(e, o, model.Model{})
	if err != nil {
		return nil, err
	}
	for i, l := range lines {
		f.whole.Lines[i].Kept, f.apart.Lines[i].Kept = l.kept, l.kept
		if limit := l.Options.Limit; limit > 0 {
			f.whole.Lines[i].Kept = append([]forecast.Part{{Factor: 1, Excess: limit, PerClaim: true}}, l.kept...)
			f.apart.Lines[i].Kept = f.whole.Lines[i].Kept
		}
		if l.rate > 0 && l.Experience.WindowYears < 0.8*e.WindowYears {
			f.remark("the claims of %s cover less time than the other lines', and the group's forecast takes their arrival for drift, so its capital may be "+
				"much too high; give the lines the same `window`", l.Name)
		}
		if !slices.Equal(forecast.Assured(l.Experience.Cover), l.Experience.Cover) {
			f.remark("of the reinsurance of %s, the group's forecast credits each loss with the cover that is left, and no stop loss or treaty that ends within the year", l.Name)
		}
	}
	return f, nil
}

// allocate shares the one-year capital out: to each member its own expected result, and its part in the losses that cause ruin.
func (a *Assessment) allocate(solver *forecast.Solver, lines []line) {
	f := a.Forecast
	capital, shares := a.Figure("forecast.one_year_capital", 0), make([]float64, len(lines))
	var margin, alone float64
	if f.OneYearCapital != nil {
		shares = solver.Shares(capital.Value)
	}
	for _, l := range lines {
		margin += l.premium - l.cost
	}
	for i, l := range lines {
		if l.rate == 0 && l.premium == 0 { // It holds only capital.
			continue
		}
		path := fmt.Sprintf("forecast.members.%d.", len(f.Members))
		allocated := capital.Plus(figure.Figure{Value: margin}).Scaled(shares[i]).Minus(figure.Figure{Value: l.premium - l.cost})
		if f.OneYearCapital == nil {
			allocated = capital
		}
		f.Members = append(f.Members, MemberCapital{l.Name, a.Record(path+"standalone", l.capital), a.Record(path+"allocated", allocated)})
		alone += l.capital.Value
		// Independent lines lend one another no more than their margins, but a pooled tail can be lighter than one line's own.
		if least := l.capital.Value - (margin - (l.premium - l.cost)); min(least, l.capital.Value) > 1.25*(capital.Value-f.Model.Floor) {
			a.Warnings = append(a.Warnings, fmt.Sprintf("the member %s alone needs %s, more than the group's capital needed and the other lines' margins explain; "+
				"its own claims suggest a heavier tail than the group's together, so the group's capital may be too low", l.Name, human.Money(l.capital.Value)))
		}
	}
	gain := figure.Figure{Value: alone + f.Model.Floor - capital.Value, Error: capital.Error}
	if math.IsNaN(gain.Value) {
		gain = figure.Unknown("a member has no capital of its own to compare with")
	}
	f.Diversification = a.Record("forecast.diversification", gain)
}
