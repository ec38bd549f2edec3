package estimators

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// LastFit is the part of a stored assessment that a glance builds on.
type LastFit struct {
	Model struct{ Claims string }
	Fit   FitReport
}

// choose gives the last law, while the claims have hardly changed since.
func (f *LastFit) choose(sample *fit.Sample, o Options) (fit.Choice, error) {
	if math.Abs(float64(sample.Count-f.Fit.Claims)) < 0.1*float64(sample.Count) && math.Abs(sample.Mean-f.Fit.ObservedMean) < f.Fit.MeanError/2 {
		if claims, err := law.Parse(cmp.Or(f.Fit.GrossClaims, f.Model.Claims), nil); err == nil {
			return fit.Choice{Law: claims}, nil
		}
	}
	return chooseLaw(sample, o)
}

// Glance previews the figures that rules usually watch, at a small part of the cost of Assess. It tells which portfolio to assess
// first, and is never shown. It is for the classical model. A horizon may be +Inf.
func Glance(e experience.Experience, o Options, last *LastFit, horizons []float64) *Assessment {
	c := calibrate(e, o, last.choose)
	within := slices.DeleteFunc(slices.Clone(horizons), func(horizon float64) bool { return math.IsInf(horizon, 1) })
	wanted := func(key string) bool { return slices.Contains(glanced, key) }
	a := c.assess(engine.Request{Horizons: within, Target: o.request().Target}, wanted)
	c.forecast(a, e, o, wanted)
	a.AsOf, a.Fit = &e.AsOf, &FitReport{Claims: c.sample.Count}
	return a
}

var glanced = []string{"ruin", "time_below", "recovery_cost", "forecast.ruin", "forecast.solvency_ratio"}

// Glanced tells whether Glance gives a rule's measure, and at which horizon it must be asked to. That is 0 for none.
func Glanced(measure string, horizonYears float64) (horizon float64, given bool) {
	key, ultimate := strings.CutPrefix(measure, "ultimate.")
	if ultimate {
		horizonYears = math.Inf(1)
	}
	return horizonYears, strings.HasPrefix(key, "model.") || slices.Contains(glanced, key)
}
