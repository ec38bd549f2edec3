package report

import (
	"cmp"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/backtest/honesty"
)

// totals are the backtest of one portfolio, or of several added up.
type totals struct {
	portfolios []*backtest.Portfolio
	// rules have each rule's score over the portfolios that it covers.
	rules []backtest.Score
	// warned counts the spells that some rule warned of.
	spells, warned                int
	alerts, nearMisses, unfounded int
	// verdicts are those on the fitted model.
	verdicts map[honesty.Verdict]int
}

func totalsOf(portfolios ...*backtest.Portfolio) *totals {
	t := &totals{portfolios: portfolios, verdicts: map[honesty.Verdict]int{}}
	var names []string
	scores, spans := map[string][]*backtest.Score{}, map[string][]float64{}
	for _, p := range portfolios {
		if len(portfolios) == 1 || !leansOnGroup(p) {
			t.spells += int(p.Observed.Spells)
			t.warned += spellsWarned(p)
		}
		t.verdicts[honestyOf(p).Fitted.Verdict]++
		for i := range p.Rules {
			s := &p.Rules[i]
			if scores[s.Name] == nil {
				names = append(names, s.Name)
			}
			scores[s.Name], spans[s.Name] = append(scores[s.Name], s), append(spans[s.Name], p.Clock.YearsSince(p.First))
			t.alerts += s.Alerts
			t.nearMisses += s.NearMisses
			t.unfounded += s.Unfounded
		}
	}
	for _, name := range names {
		t.rules = append(t.rules, pooled(scores[name], spans[name]))
	}
	return t
}

// leansOnGroup is true of a member with no capital of its own. Its falling below zero is no ruin.
func leansOnGroup(p *backtest.Portfolio) bool { return p.Groups != nil && !p.HasCapital }

// pooled adds up one rule's scores. Each portfolio's share of time firing weighs as its years of history.
func pooled(scores []*backtest.Score, spans []float64) backtest.Score {
	if len(scores) == 1 {
		return *scores[0]
	}
	sum := backtest.Score{Rule: scores[0].Rule, Window: scores[0].Window}
	var warnings []float64
	var firing, history float64
	for i, s := range scores {
		sum.Alerts += s.Alerts
		sum.Timely += s.Timely
		sum.Late += s.Late
		sum.Lapsed += s.Lapsed
		sum.TooRecent += s.TooRecent
		sum.NearMisses += s.NearMisses
		sum.Unfounded += s.Unfounded
		sum.SpellsWarned += s.SpellsWarned
		sum.SpellsMissed += s.SpellsMissed
		sum.Blind += s.Blind
		if s.ShareFiring != nil {
			firing, history = firing+*s.ShareFiring*spans[i], history+spans[i]
		}
		for _, warning := range s.Warnings {
			if warning.Years != nil {
				warnings = append(warnings, *warning.Years)
			}
		}
	}
	if history > 0 {
		sum.ShareFiring = new(firing / history)
	}
	if n := len(warnings); n > 0 {
		slices.Sort(warnings)
		sum.MedianWarning = new((warnings[(n-1)/2] + warnings[n/2]) / 2)
	}
	return sum
}

// spellsWarned counts the spells that some rule warned of. Past the listed spells it is a lower bound.
func spellsWarned(p *backtest.Portfolio) int {
	warned := 0
	for i := range p.Spells {
		if rule, _ := earliestWarning(p, i); rule != "" {
			warned++
		}
	}
	for i := range p.Rules {
		warned = max(warned, p.Rules[i].SpellsWarned)
	}
	return warned
}

// earliestWarning names the rule that gave the most notice of a spell, or none.
func earliestWarning(p *backtest.Portfolio, spell int) (rule string, years float64) {
	for i := range p.Rules {
		if given := p.Rules[i].Warnings[spell].Years; given != nil && (rule == "" || *given > years) {
			rule, years = p.Rules[i].Name, *given
		}
	}
	return rule, years
}

// afterTheFact counts a rule's warnings whose alert had fired within an earlier spell. They flatter its score.
func (t *totals) afterTheFact(rule string) int {
	n := 0
	for _, p := range t.portfolios {
		i := slices.IndexFunc(p.Rules, func(s backtest.Score) bool { return s.Name == rule })
		if i < 0 {
			continue
		}
		for _, warning := range p.Rules[i].Warnings {
			begun := sort.Search(len(p.Spells), func(j int) bool { return p.Spells[j].Start > warning.FiredAt })
			if warning.Years != nil && begun > 0 && warning.FiredAt < p.Spells[begun-1].End {
				n++
			}
		}
	}
	return n
}

// bestRule warned of the most spells and, among equals, fired for the least time. It is nil if no rule gave a warning.
func (t *totals) bestRule() *backtest.Score {
	if t.warned == 0 {
		return nil
	}
	best := slices.MaxFunc(t.rules, func(a, b backtest.Score) int {
		return cmp.Or(cmp.Compare(a.SpellsWarned, b.SpellsWarned), cmp.Compare(firingShare(&b), firingShare(&a)))
	})
	return &best
}

func firingShare(s *backtest.Score) float64 { return *cmp.Or(s.ShareFiring, new(0.0)) }

func honestyOf(p *backtest.Portfolio) *honesty.Report {
	none := honesty.Ruling{Verdict: honesty.TooShort, Sentence: "There is no forecast to judge."}
	return cmp.Or(p.Honesty, &honesty.Report{Ruling: none, Capital: honesty.CapitalReport{Ruling: none}, Fitted: none})
}

// worstFirst gives the places of a run's portfolios: first by spells missed, then by how their capital stood,
// with an optimistic model, by spells, and by unfounded alerts.
func worstFirst(run *backtest.Result) []int {
	order, keys := make([]int, len(run.Portfolios)), make([][]int, len(run.Portfolios))
	for i, p := range run.Portfolios {
		t := totalsOf(p)
		order[i], keys[i] = i, []int{t.spells - t.warned, -int(standingOf(p)), t.verdicts[honesty.TooOptimistic], t.spells, t.unfounded}
	}
	slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(keys[b], keys[a]) })
	return order
}
