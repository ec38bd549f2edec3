package board

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

func (r *Report) scenarios(s *section) {
	a := r.Assessment
	if a == nil || len(a.Scenarios) == 0 {
		s.say("No named scenario has been assessed.")
	} else {
		t := s.table(2, "Scenario", "What it changes", "Ruin within a year", "Solvency ratio")
		t.add("As it stands", cell{}, s.chance(a.Figure("forecast.ruin", 1)), s.ratio(r.figure("forecast.solvency_ratio")))
		for _, name := range slices.Sorted(maps.Keys(a.Scenarios)) {
			changes, _ := r.settings.Options.Scenarios[name].(scenario.Scenario)
			path := figure.ScenarioPath(name)
			t.add(name, cell{Text: s.describe(&changes)}, s.chance(r.figure(path+"ruin")), s.ratio(r.figure(path+"solvency_ratio")))
		}
	}
	r.reverseStress(s)
}

func (s *section) describe(c *scenario.Scenario) string {
	var words []string
	if c.Loss != 0 {
		words = append(words, "a loss of "+s.amount(c.Loss))
	}
	if c.AddCapital != 0 {
		words = append(words, "a change in capital of "+s.amount(c.AddCapital))
	}
	for i, factor := range []*float64{c.RateFactor, c.SizeFactor, c.PremiumFactor} {
		if factor != nil {
			words = append(words, []string{"claim rate", "claim size", "premium"}[i]+" × "+human.Number(*factor))
		}
	}
	if len(c.Layers) > 0 || c.StopLoss != nil || c.Retention != (estimators.Retention{}) {
		words = append(words, "new reinsurance")
	}
	if c.Target != nil {
		words = append(words, "a target of "+human.Percent(*c.Target))
	}
	return strings.Join(words, "; ")
}

func (r *Report) reverseStress(s *section) {
	switch ratio := r.figure("forecast.solvency_ratio"); {
	case math.IsNaN(ratio.Value):
		s.say("There is no reverse stress test: %s.", ratio.Reason)
		return
	case ratio.Value < 1:
		s.Cautions = append(s.Cautions, "Reverse stress test: it takes no further blow, as the solvency ratio is already under 1.")
		return
	}
	stress := scenario.ReverseStress(r.Assessment)
	least := func(key string, value *float64, write func(float64) string) cell {
		if value == nil {
			return s.missing("not found", stress.Notes[key])
		}
		return cell{Text: write(*value)}
	}
	rise := func(factor float64) string { return human.Percent(math.Floor(1000*(factor-1)) / 1000) }
	t := s.table(1, "Reverse stress test: the least blow that takes the solvency ratio under 1", "")
	t.add("A single loss, before reinsurance", least("loss", stress.Loss, s.amount))
	t.add("A rise in the rate of claims", least("rate_factor", stress.RateFactor, rise))
	t.add("A rise in the size of claims", least("size_factor", stress.SizeFactor, rise))
}
