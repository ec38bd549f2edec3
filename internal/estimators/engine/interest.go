package engine

import (
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/interest"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

const byEquation = "integral equation"

// earning is a prepared book that earns interest, with Poisson or renewal arrivals.
type earning struct {
	solver  *interest.Solver
	request Request

	bounds        func(surplus float64) interest.Bounds
	solved        func(surplus float64) figure.Outlook
	simulatedEver func(surplus float64) simulate.Outlook
	simulated     func(surplus float64) []simulate.Outlook
}

// from gives the solver at a surplus. Its meshes hold every one.
func (e *earning) from(surplus float64) *interest.Solver {
	e.solver.Surplus = surplus
	return e.solver
}

func newEarning(m model.Model, r Request) (*earning, error) {
	if err := checkRange(m); err != nil {
		return nil, err
	}
	e := &earning{solver: interest.NewSolver(bookOf(m)), request: r}
	e.bounds = remembered(func(surplus float64) interest.Bounds { return e.from(surplus).Bounds() })
	e.solved = remembered(func(surplus float64) (o figure.Outlook) {
		o.TimeBelow, o.RecoveryCost = e.from(surplus).BelowZero()
		return o
	})
	e.simulatedEver = remembered(func(surplus float64) simulate.Outlook { return e.from(surplus).SimulateEver(0) })
	e.simulated = remembered(func(surplus float64) []simulate.Outlook {
		request := simulate.Request{Target: r.Target}
		if r.Rough {
			request.Steps = roughSteps
		}
		return e.from(surplus).Within(r.Horizons, request)
	})
	return e, nil
}

var withInterest = table[*earning]{
	profile: Profile{
		Departure: "interest", Slow: true,
		Remarks: map[string]string{"model.interest": "a surplus above zero earns interest; a deficit bears none"},
	},
	prepare:  newEarning,
	withheld: map[string]string{"premium_needed": "the premium needed is not worked out with interest; try premiums in turn"},
	figures: map[string]func(*earning, Point) Answer{
		"ruin": func(e *earning, at Point) Answer {
			return e.outlook(at, e.from(at.Surplus).Ruin(), func(o simulate.Outlook) figure.Figure { return o.Ruin })
		},
		"time_below": func(e *earning, at Point) Answer {
			return e.outlook(at, e.solved(at.Surplus).TimeBelow, func(o simulate.Outlook) figure.Figure { return o.TimeBelow })
		},
		"recovery_cost": func(e *earning, at Point) Answer {
			return e.outlook(at, e.solved(at.Surplus).RecoveryCost, func(o simulate.Outlook) figure.Figure { return o.RecoveryCost })
		},
		"capital_needed": func(e *earning, at Point) Answer {
			solver, target := e.from(at.Surplus), e.request.Target
			if ever := solver.CapitalNeeded(target); at.within() {
				return under(ever, Answer{e.horizon(at).CapitalNeeded, BySimulation})
			} else {
				return orSimulated(Answer{ever, byEquation}, func() figure.Figure { return solver.SimulateEver(target).CapitalNeeded })
			}
		},
		"by_claim": func(e *earning, at Point) Answer {
			solver, claims := e.from(at.Surplus), e.request.ByClaim
			return orSimulated(Answer{solver.RuinByClaim(claims), byEquation}, func() figure.Figure { return solver.ByClaim(claims, simulate.Request{}) })
		},
		"interest.r1":     func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).R1, byRoot} },
		"interest.r2":     func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).R2, byRoot} },
		"interest.bound1": func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).Bound1, byFormula} },
		"interest.bound2": func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).Bound2, byFormula} },
	},
}

func (e *earning) horizon(at Point) simulate.Outlook {
	if i := slices.Index(e.request.Horizons, at.Years); i >= 0 {
		return e.simulated(at.Surplus)[i]
	}
	return e.from(at.Surplus).Within([]float64{at.Years}, simulate.Request{Target: e.request.Target, Steps: roughSteps})[0]
}

func (e *earning) outlook(at Point, ever figure.Figure, pick func(simulate.Outlook) figure.Figure) Answer {
	if at.within() {
		return under(ever, Answer{pick(e.horizon(at)), BySimulation})
	}
	return orSimulated(Answer{ever, byEquation}, func() figure.Figure { return pick(e.simulatedEver(at.Surplus)) })
}
