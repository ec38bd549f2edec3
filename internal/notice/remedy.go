package notice

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// remedy gives the surplus that brings ruin down to the portfolio's target, or to the
// level that clears a rule on ruin if that is lower. If there is none, the sentence says why.
func remedy(a *alert.Alert, assessment *estimators.Assessment) (capital *float64, sentence string) {
	const none = "The capital needed is not known: "
	if assessment == nil || assessment.Target == nil {
		return nil, none + "no assessment covered these events when the alert fired."
	}
	assessment = withRulesTarget(a, assessment)
	outlook, path, period := &assessment.Ultimate.Outlook, "ultimate.", "in the long run"
	if i := horizonFor(a, assessment.Horizons); i >= 0 {
		h := &assessment.Horizons[i]
		outlook, path, period = &h.Outlook, fmt.Sprintf("horizons.%d.", i), "within "+human.Duration(h.Years)
	}
	if outlook.Needed == nil || outlook.CapitalNeeded == nil {
		return nil, none + assessment.Notes[path+"capital_needed"] + "."
	}
	return outlook.CapitalNeeded, fmt.Sprintf("A surplus of %s holds the chance of ruin %s to %s.",
		human.Money(*outlook.CapitalNeeded), period, figure.Chance.Write(*assessment.Target))
}

// horizonFor is the index of the rule's own horizon, or of that nearest to a year, or -1 for the long run.
func horizonFor(a *alert.Alert, horizons []estimators.Horizon) int {
	if a.Measure == "ultimate.ruin" {
		return -1
	}
	lengths := make([]float64, len(horizons))
	for i := range horizons {
		lengths[i] = horizons[i].Years
	}
	return NearestHorizon(lengths, cmp.Or(a.Horizon, 1))
}

// NearestHorizon is the index of the horizon nearest to some years, or -1 if there is none.
func NearestHorizon(horizons []float64, wantedYears float64) int {
	nearest := -1
	distance := func(i int) float64 { return math.Abs(math.Log(horizons[i] / wantedYears)) }
	for i := range horizons {
		if nearest < 0 || distance(i) < distance(nearest) {
			nearest = i
		}
	}
	return nearest
}

// withRulesTarget works the figures out again if the portfolio's target would leave the rule firing.
func withRulesTarget(a *alert.Alert, assessment *estimators.Assessment) *estimators.Assessment {
	if a.Measure != "ruin" && a.Measure != "ultimate.ruin" || a.Above == nil {
		return assessment
	}
	request := engine.Request{Target: *a.Above}
	if a.Clear != nil {
		request.Target = *a.Clear
	}
	if a.Horizon > 0 {
		request.Horizons = []float64{a.Horizon}
	}
	if request.Target > 0 && request.Target < *assessment.Target {
		if model, err := assessment.StoredModel(); err == nil {
			if stricter, err := estimators.Calc(model, request); err == nil {
				return stricter
			}
		}
	}
	return assessment
}
