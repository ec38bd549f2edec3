package estimators

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// modelChecks warns where the claims, period by period, are not those of one steady model.
func modelChecks(e experience.Experience, model Model) []string {
	var warnings []string
	if d := e.RatePeriods.Dispersion(); model.overdispersed(d) {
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

// dispersion is the variance of the model's counts over their mean. For renewal counts over a long
// time that is the waits' squared coefficient of variation.
func (m Model) dispersion() float64 {
	if m.Waits == nil {
		return 1
	}
	return m.Waits.Moment(2)*m.Rate*m.Rate - 1
}

// overdispersed reports whether the counts seen vary clearly more than the model's.
func (m Model) overdispersed(seen uncertainty.Dispersion) bool {
	seen.Ratio /= max(m.dispersion(), 1)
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
