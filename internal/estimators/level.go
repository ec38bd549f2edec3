package estimators

import (
	"cmp"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// Level is the surplus below which a figure, as a rule names it, is above or below a threshold that it has yet to pass. It errs
// a little high. Only ruin, the solvency ratio, time below zero and recovery cost have one, on the side to which a loss moves them.
func (a *Assessment) Level(measure string, horizonYears, threshold float64, above bool) (level float64, found bool) {
	const tolerance = 1e-3
	key := figure.KeyOf(measure)
	if a.Model.Surplus == nil || above == (key == "forecast.solvency_ratio") {
		return 0, false
	}
	switch key {
	case "ruin", "forecast.ruin":
		if figure.CheckTarget(threshold) == nil {
			capital := a.FittedCapital
			if key == "forecast.ruin" {
				capital = a.ForecastCapital
			}
			level = capital(threshold, cmp.Or(horizonYears, math.Inf(1))).Value
			return level + tolerance*math.Abs(level), figure.IfFinite(level) != nil
		}
	case "forecast.solvency_ratio", "time_below", "recovery_cost", "forecast.time_below", "forecast.recovery_cost":
	default:
		return 0, false
	}
	surplus, valueAt := *a.Model.Surplus, a.BySurplus(measure, horizonYears)
	scale := cmp.Or(math.Abs(surplus), 1)
	loss, err := root.Search{High: 1e9 * scale, Guess: scale / 2, Tolerance: tolerance}.Find(func(loss float64) float64 {
		excess := math.Tanh((valueAt(surplus-loss) - threshold) / cmp.Or(math.Abs(threshold), 1))
		if above {
			return excess
		}
		return -excess
	})
	return surplus - loss.Low, err == nil
}
