package estimators

import (
	"math"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
)

// Glance gives the figures that rules usually watch, at a fraction of the cost of Assess and with the same values.
// It is for the classical model, and gives nil where there is none. Its horizons are the given ones, which may include +Inf.
func Glance(e Experience, o Options, horizons []float64) *Assessment {
	sample := e.Claims.Sample()
	choice, err := chooseLaw(sample, o)
	if err != nil || e.obstacle() != nil {
		return nil
	}
	model := e.model(choice.Law, o)
	solver, err := classical.NewSolver(model.Claims, model.Rate, model.Premium)
	if err != nil {
		return nil
	}
	a := newAssessment(Request{Horizons: horizons})
	a.describe(model, solver.Loading())
	a.AsOf, a.Fit = &e.AsOf, &FitReport{Claims: sample.Count}
	for i, horizon := range horizons {
		outlook, prefix := &a.Horizons[i].Outlook, horizonPath(i)
		if math.IsInf(horizon, 1) {
			outlook, prefix = &a.Ultimate.Outlook, "ultimate."
		}
		calculation{Assessment: a, solver: solver, model: model}.fillExact(outlook, prefix, horizon)
	}
	return a
}

// Glanced tells whether Glance gives a rule's measure, and at which horizon it must be asked to. That is 0 for none.
func Glanced(measure string, horizonYears float64) (horizon float64, given bool) {
	key, ultimate := strings.CutPrefix(measure, "ultimate.")
	if ultimate {
		horizonYears = math.Inf(1)
	}
	return horizonYears, strings.HasPrefix(key, "model.") || slices.Contains([]string{"ruin", "time_below", "recovery_cost"}, key)
}
