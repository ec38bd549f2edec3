package estimators

import (
	"cmp"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
)

// AssessCapital is Assess for a caller that reads only the capital needed at the horizons, and is in a hurry.
func AssessCapital(e experience.Experience, o Options) *Assessment {
	choice, err := chooseLaw(e.Claims.Sample(), o)
	if err != nil || obstacle(e) != nil || o.Renewal || o.Interest > 0 || len(o.Horizons) == 0 {
		return Assess(e, o)
	}
	model := modelOf(e, choice.Law, o)
	solver, err := classical.NewSolver(model.Claims, model.Rate, model.Premium)
	if err != nil {
		return Assess(e, o)
	}
	a := newAssessment(Request{Horizons: o.Horizons, Target: cmp.Or(o.Target, DefaultTarget)})
	for i, horizon := range o.Horizons {
		a.Horizons[i].CapitalNeeded = a.record(horizonPath(i)+"capital_needed", solver.CapitalNeeded(*a.Target, horizon))
	}
	return a
}
