package backtest

import (
	"cmp"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// usualWindow is the window, in years, of a rule with no horizon: the year over which solvency is usually judged.
const usualWindow = 1

// deepFall is the share of the surplus whose loss bears an alert out. A second such fall would be ruin.
const deepFall = 0.5

// scorer sets a rule's alerts against the spells and the falls of a path.
type scorer struct {
	spells       *spells
	first, clock event.Instant
	windowYears  float64
}

func (r *replay) scorer(w *watch) scorer {
	return scorer{&r.spells, r.First, r.Clock, cmp.Or(w.rules[0].Horizon, usualWindow)}
}

func (s scorer) outcome(firing span) Outcome {
	spells, next := s.spells.spans, s.spells.after(firing.from)
	windowEnd := firing.from.AddYears(s.windowYears)
	switch {
	case next < len(spells) && spells[next].from <= firing.until:
		return Warned
	case next > 0 && (firing.from < spells[next-1].until || firing.from == spells[next-1].from):
		return Late
	case next < len(spells) && spells[next].from <= windowEnd:
		return Lapsed
	case windowEnd > s.clock:
		return TooRecent
	}
	return FalseAlarm
}

// await gives each alert the fall that is to be measured: over its window, or for as long as it fired.
func (s scorer) await(w *watch) []*fall {
	for _, firing := range w.firings {
		until := min(max(firing.until, firing.from.AddYears(s.windowYears)), s.clock)
		w.falls = append(w.falls, &fall{span: span{firing.from, until}})
	}
	return w.falls
}

func nearMiss(outcome Outcome, f *fall) bool {
	return outcome == FalseAlarm && f.surplus > 0 && f.depth >= deepFall*f.surplus
}

// judged says how one of a watch's alerts turned out.
func (s scorer) judged(w *watch, a alert.Alert) Alert {
	if a.State == alert.Pending || alert.IsBuiltIn(a.Rule) {
		return Alert{Alert: a}
	}
	outcome, f := s.outcome(firing(&a)), w.falls[sort.Search(len(w.falls), func(i int) bool { return w.falls[i].from >= a.FiredAt })]
	return Alert{Alert: a, Outcome: outcome, Fall: &f.depth, FallShare: f.share(), NearMiss: nearMiss(outcome, f)}
}

func (s scorer) score(w *watch) Score {
	score := Score{Rule: w.rules[0], Window: s.windowYears, Alerts: len(w.firings), Blind: w.blind, Notes: map[string]string{}}
	counts := map[Outcome]*int{
		Warned: &score.Timely, Late: &score.Late, Lapsed: &score.Lapsed, TooRecent: &score.TooRecent, FalseAlarm: &score.FalseAlarms,
	}
	var fired event.Instant
	for i, firing := range w.firings {
		outcome := s.outcome(firing)
		if *counts[outcome]++; nearMiss(outcome, w.falls[i]) {
			score.NearMisses++
		}
		fired += max(min(firing.until, s.clock)-max(firing.from, s.first), 0)
	}
	score.Unfounded = score.FalseAlarms - score.NearMisses
	if s.clock > s.first {
		score.ShareFiring = new(float64(fired) / float64(s.clock-s.first))
	} else {
		score.Notes["share_firing"] = "no time passes in the log"
	}
	s.warnings(&score, w.firings)
	return score
}

// warnings finds, for each spell, the alert that was firing the moment before it began.
func (s scorer) warnings(score *Score, firings []span) {
	var leads []float64
	score.Warnings = []Warning{}
	for i, spell := range s.spells.spans {
		for len(firings) > 0 && firings[0].until < spell.from {
			firings = firings[1:]
		}
		warning := Warning{Spell: spell.from}
		if len(firings) > 0 && firings[0].from < spell.from {
			warning.FiredAt, warning.Years = firings[0].from, new(spell.from.YearsSince(firings[0].from))
			leads = append(leads, *warning.Years)
		}
		if i < MaxListed {
			score.Warnings = append(score.Warnings, warning)
		}
	}
	score.SpellsWarned, score.SpellsMissed = len(leads), len(s.spells.spans)-len(leads)
	slices.Sort(leads)
	switch n := len(leads); {
	case n > 0:
		score.MedianWarning = new((leads[(n-1)/2] + leads[n/2]) / 2)
	case score.SpellsMissed > 0:
		score.Notes["median_warning"] = "the rule warned of no spell"
	default:
		score.Notes["median_warning"] = "the surplus was never below zero"
	}
}
