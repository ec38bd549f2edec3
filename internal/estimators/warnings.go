package estimators

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// modelChecks warns where the claims, period by period, are not those of one steady model.
func modelChecks(e experience.Experience, model model.Model) []string {
	var warnings []string
	if e.Silence > 0 {
		warnings = append(warnings, fmt.Sprintf("no claim has come for %s, which this book's history cannot explain; "+
			"if the feed has stopped, every figure is too good", inDays(e.Silence)))
	}
	if d := e.RatePeriods.Dispersion(); model.Dispersion > 0 {
		than := "Poisson counts would"
		if model.Waits != nil {
			than += ", which is more than the waits between claims explain"
		}
		warnings = append(warnings, fmt.Sprintf("claim counts are overdispersed: from one period to the next (%s each) they vary %.1f times as much as %s; "+
			"the intervals allow for the less certain rate, but bad runs are likelier than the ruin figures assume", inDays(d.Years), d.Ratio, than))
	}
	if shift, found := e.RatePeriods.RateShift(); found {
		warnings = append(warnings, fmt.Sprintf("claim frequency has shifted: over the last %s it was %s than before; "+
			"if that lasts, a shorter rate_window would follow it (claims not yet reported also look like a fall)", inDays(shift.Years), change(shift.Factor)))
	}
	if shift, found := e.LawPeriods.SizeShift(); found {
		warnings = append(warnings, fmt.Sprintf("claim size has shifted: over the last %s the typical claim was %s than before; "+
			"if that lasts, a shorter window would follow it", inDays(shift.Years), change(shift.Factor)))
	}
	return warnings
}

// overdispersed reports whether the counts seen vary clearly more than the model's.
func overdispersed(m model.Model, seen uncertainty.Dispersion) bool {
	seen.Ratio /= max(m.ArrivalDispersion(), 1)
	return seen.Clear()
}

func inDays(span float64) string {
	const day = 24 * 3600 * 1e6 / years.Micros
	if days := math.Round(span / day); days > 1 {
		return fmt.Sprintf("%.0f days", days)
	}
	return "1 day"
}

func change(factor float64) string {
	if factor < 1 {
		return fmt.Sprintf("%.0f%% lower", 100*(1-factor))
	}
	return fmt.Sprintf("%.0f%% higher", 100*(factor-1))
}
