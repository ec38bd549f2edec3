package estimators

import (
	"math"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// LastFit is the part of a stored assessment that a glance builds on.
type LastFit struct {
	Model struct{ Claims string }
	Fit   FitReport
}

// law is the last one, while the claims have hardly changed since.
func (f *LastFit) law(sample *fit.Sample, o Options) (law.Law, error) {
	if math.Abs(float64(sample.Count-f.Fit.Claims)) < 0.1*float64(sample.Count) && math.Abs(sample.Mean-f.Fit.ObservedMean) < f.Fit.MeanError/2 {
		if claims, err := law.Parse(f.Model.Claims, nil); err == nil {
			return claims, nil
		}
	}
	choice, err := chooseLaw(sample, o)
	return choice.Law, err
}

// Glance previews the figures that rules usually watch, at a small part of the cost of Assess. It tells which portfolio to assess
// first, and is never shown. It is for the classical model, and gives nil where there is none. A horizon may be +Inf.
func Glance(e experience.Experience, o Options, last *LastFit, horizons []float64) *Assessment {
	sample := e.Claims.Sample()
	claims, err := last.law(sample, o)
	if err != nil || obstacle(e) != nil {
		return nil
	}
	model := modelOf(e, claims, o)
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
