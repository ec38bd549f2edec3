package notice

import (
	"fmt"
	"math"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// A wording names a figure and writes its values.
type wording struct {
	name  string
	write func(float64) string
}

func chance(p float64) string { return human.Probability(p, 0) }

// wordings are by a measure's path, less any "ultimate.".
var wordings = map[string]wording{
	"surplus":                      {"the surplus", human.Money},
	"observed.lowest":              {"the lowest surplus so far", human.Money},
	"observed.spells":              {"the count of spells below zero", human.Number},
	"observed.time_below":          {"the time spent below zero", human.Duration},
	"observed.recovery_cost":       {"the recovery cost so far", human.Money},
	"model.surplus":                {"the surplus", human.Money},
	"model.loading":                {"the loading", human.Percent},
	"model.rate":                   {"the claim rate a year", human.Number},
	"model.claim_mean":             {"the mean claim", human.Money},
	"model.premium":                {"the premium a year", human.Money},
	"adjustment_coefficient":       {"the adjustment coefficient", human.Number},
	"lundberg_bound":               {"Lundberg's bound", chance},
	"aggregate.quantiles.0.amount": {"the 99.5% quantile of next year's claims", human.Money},
	"ruin":                         {"the chance of ruin", chance},
	"ruin_averaged":                {"the averaged chance of ruin", chance},
	"interval.1":                   {"the upper end of the interval for ruin", chance},
	"de_vylder":                    {"De Vylder's chance of ruin", chance},
	"time_below":                   {"the expected time below zero", human.Duration},
	"recovery_cost":                {"the expected recovery cost", human.Money},
	"capital_needed":               {"the capital needed", human.Money},
	"premium_needed":               {"the premium needed", human.Money},
}

func wordingOf(c *alert.Condition) wording {
	key, ultimate := strings.CutPrefix(c.Measure, "ultimate.")
	w, known := wordings[key]
	switch {
	case !known:
		w = wording{c.Measure, human.Number}
	case ultimate:
		w.name += " in the long run"
	}
	if c.Horizon > 0 {
		w.name += " within " + human.Duration(c.Horizon)
	}
	return w
}

// Summary says what crossed what, or that it no longer does.
func Summary(a *alert.Alert) string {
	if alert.IsBuiltIn(a.Rule) {
		return builtInSummary(a)
	}
	subject := a.Portfolio + ": "
	w, side := wordingOf(&a.Condition), "below"
	if a.Above != nil {
		side = "above"
	}
	level, worst := side+" "+w.write(a.Threshold()), "infinite"
	if !math.IsInf(float64(a.Value), 0) {
		worst = w.write(float64(a.Value))
	}
	switch {
	case a.Withdrawn:
		return fmt.Sprintf("%swithdrawn. A late or voided event shows that %s was not %s as reported.", subject, w.name, level)
	case a.Retired:
		return fmt.Sprintf("%sclosed, as its rule was edited or removed. That does not mean that %s is no longer %s.", subject, w.name, level)
	case a.State == alert.Resolved:
		return fmt.Sprintf("%sresolved. At its worst %s was %s, against a threshold of %s.", subject, w.name, worst, w.write(a.Threshold()))
	}
	return fmt.Sprintf("%s%s went %s, to %s.", subject, w.name, level, worst)
}
