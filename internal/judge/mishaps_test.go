package judge_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/book"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/judge"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
)

var seeds = flag.Int("seeds", 24, "how many books meet their mishaps")

var (
	start     = event.At(time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC))
	insolvent = alert.Rule{Name: "insolvent", Condition: alert.Condition{Measure: "surplus", Below: new(0.0)}}
	thin      = alert.Rule{Name: "thin", Condition: alert.Condition{Measure: "forecast.solvency_ratio", Below: new(1.0)}}
	onLedger  = []alert.Rule{insolvent, alert.BuiltIn(alert.ClaimsSilence, 1)}
)

type log []event.Event

func (l *log) add(kind event.Type, day int, amount float64) {
	*l = append(*l, event.Event{
		Portfolio: "p", ID: fmt.Sprint(kind, day, len(*l)), Type: kind, Time: start + event.Instant(day)*event.Day, Amount: decimal.NewFromFloat(amount).Round(2),
	})
}

// steady has claims of mean 1 on weekdays, and a tick each day.
func steady(random *rand.Rand, rate float64, days int) (l log) {
	for day := range days {
		l.add(event.Tick, day, 0)
		for at := random.ExpFloat64(); day%7 < 5 && at < rate/261; at += random.ExpFloat64() {
			l.add(event.Claim, day, 0.01+random.ExpFloat64())
		}
	}
	return l
}

// A monitor is the core as the workers drive it, and a receiver that hears all its notices.
type monitor struct {
	t       *testing.T
	log     *history.Memory
	windows experience.Windows
	book    *book.Book
	tally   *experience.Tally
	known   history.Known
	// stored are the open alerts, on the ledger and on assessments.
	stored [2][]alert.Alert
	firing map[string]bool
}

func newMonitor(t *testing.T, l log, windows experience.Windows) *monitor {
	var packed event.Packed
	for i := range l {
		packed.Add(&l[i])
	}
	memory, err := history.NewMemory(t.Context(), "p", &packed, history.Split(&packed)["p"], nil)
	require.NoError(t, err)
	b, err := book.Open("p", onLedger, nil)
	require.NoError(t, err)
	return &monitor{t: t, log: memory, windows: windows, book: b, tally: experience.NewTally(0, 0), firing: map[string]bool{}}
}

func (m *monitor) assess(day int) *judge.Case {
	ctx, at := m.t.Context(), start+event.Instant(day)*event.Day
	view := m.log.View(history.Known{Events: at, Voids: at})
	require.NoError(m.t, view.Steps(ctx, m.known.Events, at, func(step *surplus.Step) { m.book.Apply(step) }))
	require.NoError(m.t, view.ClaimChanges(ctx, m.known, m.tally.Count))
	require.NoError(m.t, m.tally.Slide(ctx, m.windows.Frame(&m.book.Ledger), view))
	known, err := m.tally.Experience(ctx, &m.book.Ledger, 0, false, view)
	require.NoError(m.t, err)
	m.known = view.Known
	return &judge.Case{Portfolio: "p", Experience: &known, Assessment: estimators.AssessCapital(known, estimators.Options{Law: "exponential"})}
}

// advance takes the events up to a day, and gives the rules whose alerts resolved.
func (m *monitor) advance(day int) (resolved []string) {
	c := m.assess(day)
	now := alert.Now{Clock: m.book.Ledger.Clock, NewsFrom: start}
	found := m.book.Alerts()
	changes := alert.Reconcile(onLedger, m.stored[0], found, now)
	m.stored[0] = found
	for _, change := range c.Rules([]alert.Rule{thin}, m.stored[1]) {
		m.stored[1] = slices.DeleteFunc(m.stored[1], func(a alert.Alert) bool { return a.Rule == change.Rule })
		if changes = append(changes, change); change.State == alert.Firing {
			m.stored[1] = append(m.stored[1], change.Alert)
		}
	}
	for _, change := range changes {
		for _, n := range change.Notices() {
			if m.firing[n.Rule] = n.State == alert.Firing; n.State == alert.Resolved {
				resolved = append(resolved, n.Rule)
			}
		}
	}
	return resolved
}

// A book truly breaches a rule here when it is past it by more than the claims of the days that it takes to notice a silence.
func TestABreachIsHeardOrWhyItCannotBeKnown(t *testing.T) {
	breaches := make([]int, *seeds)
	t.Run("seed", func(t *testing.T) {
		for seed := range *seeds {
			t.Run(strconv.Itoa(seed), func(t *testing.T) { t.Parallel(); breaches[seed] = meetMishaps(t, uint64(seed)) })
		}
	})
	tried := len(slices.DeleteFunc(breaches, func(count int) bool { return count == 0 }))
	assert.Greater(t, tried, *seeds*3/4, "too few books were in breach to show anything")
	t.Logf("%d of %d books were in breach", tried, *seeds)
}

func meetMishaps(t *testing.T, seed uint64) (breaches int) {
	const days = 400
	random := rand.New(rand.NewPCG(seed, 12))
	rate, shock := 600+2000*random.Float64(), 100+random.IntN(100)
	whole := steady(random, rate, days)
	whole.add(event.PremiumRate, 0, rate)
	whole.add(event.Capital, 0, 2*rate)
	whole.add(event.Capital, shock, -rate*(1.9+0.4*random.Float64()))
	if random.IntN(4) == 0 { // Run-off, with an expense.
		whole.add(event.PremiumRate, shock, 0)
		whole.add(event.Premium, shock+1, -rate/50)
	}
	seen, windows := slices.Clone(whole), experience.Windows{Law: 5, Rate: 2}
	if random.IntN(2) == 0 {
		for range 1 + random.IntN(2) {
			seen.add(event.Claim, -200-random.IntN(1000), 1)
		}
	}
	if random.IntN(4) == 0 { // A dead feed soon empties this window.
		windows = experience.Windows{Law: 0.25, Rate: 0.25}
	}
	if dies := start + event.Instant(shock-40+random.IntN(120))*event.Day; random.IntN(4) > 0 {
		seen = slices.DeleteFunc(seen, func(e event.Event) bool { return e.Type == event.Claim && e.Time > dies })
	}
	m, truth := newMonitor(t, seen, windows), newMonitor(t, whole, windows)
	var before map[string]bool
	for day := shock - 10; day < days; day += 20 + random.IntN(20) {
		resolved, c := m.advance(day), truth.assess(day)
		margin := rate * 21 / 365
		breached := map[string]bool{"insolvent": c.Experience.Surplus < -margin, "thin": c.Experience.Surplus < 0.8**c.Assessment.Forecast.OneYearCapital-margin}
		for rule, is := range breached {
			if is && before[rule] {
				breaches++
				assert.True(t, m.firing[rule] || m.firing["claims-silent"] || m.firing["rule-blind"], "day %d: nobody has heard of %s", day, rule)
				assert.NotContains(t, resolved, rule, "day %d", day)
			}
		}
		before = breached
	}
	return breaches
}

func TestThreeSilentWeeksAreCaughtAndHolidaysAreNot(t *testing.T) {
	l := slices.DeleteFunc(steady(rand.New(rand.NewPCG(1, 2)), 1500, 800), func(e event.Event) bool {
		day := int((e.Time - start) / event.Day)
		return e.Type == event.Claim && (day%366 >= 357 || day%366 >= 88 && day%366 < 92 || day >= 770)
	})
	l.add(event.Claim, -365, 1)
	m := newMonitor(t, l, experience.Windows{Law: 5, Rate: 2})
	assert.NotContains(t, m.advance(770), "claims-silent")
	assert.False(t, m.firing["claims-silent"])
	m.advance(789)
	assert.True(t, m.firing["claims-silent"])
}

func TestARuleWithNoFigureIsBlindOnlyOnABookThatShouldHaveOne(t *testing.T) {
	rules := []alert.Rule{
		{Name: "bound", Condition: alert.Condition{Measure: "lundberg_bound", Above: new(0.1)}},
		{Name: "patient", Condition: alert.Condition{Measure: "model.loading", Below: new(0.0), MinClaims: 51}},
	}
	a := &estimators.Assessment{Fit: &estimators.FitReport{Claims: 50}}
	a.Model.Loading, a.Notes = new(-0.1), map[string]string{"lundberg_bound": "the tail is heavy"}
	c := judge.Case{Portfolio: "p", Experience: &experience.Experience{AsOf: start.Time()}, Assessment: a}
	assert.Empty(t, c.Rules(rules, nil))

	c.Experience.Mature = true
	changes := c.Rules(rules, nil)
	require.Len(t, changes, 1)
	assert.Equal(t, "rule-blind firing bound has no figure: the tail is heavy.", changes[0].Rule+" "+string(changes[0].State)+" "+changes[0].Reason)

	a.LundbergBound, a.Fit.Claims = new(0.01), 51
	changes = c.Rules(rules, []alert.Alert{changes[0].Alert})
	require.Len(t, changes, 2)
	assert.Equal(t, "patient firing, rule-blind resolved", changes[0].Rule+" "+string(changes[0].State)+", "+changes[1].Rule+" "+string(changes[1].State))
}
