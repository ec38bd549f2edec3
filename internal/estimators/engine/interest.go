package engine

import (
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/interest"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// earning is a prepared book that earns interest, with Poisson or renewal arrivals.
type earning struct {
	solver  *interest.Solver
	request Request

	bounds        func(surplus float64) interest.Bounds
	solved        func(surplus float64) figure.Outlook
	simulatedEver func(surplus float64) simulate.Outlook
	belowZero     func(at Point) figure.Outlook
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
	e.belowZero = remembered(func(at Point) (o figure.Outlook) {
		o.TimeBelow, o.RecoveryCost = e.solver.BelowZeroWithin(at.Surplus, at.Years)
		return o
	})
	return e, nil
}

var withInterest = table[*earning]{
	profile: Profile{
		Departure: "interest", Slow: true, SlowHorizons: true,
		Remarks: map[string]string{"model.interest": "a surplus above zero earns interest; a deficit bears none"},
	},
	prepare:  newEarning,
	withheld: map[string]string{"premium_needed": "the premium needed is not worked out with interest; try premiums in turn"},
	figures: map[string]func(*earning, Point) Answer{
		"ruin": (*earning).ruin,
		"time_below": func(e *earning, at Point) Answer {
			return e.stay(at, func(o figure.Outlook) figure.Figure { return o.TimeBelow })
		},
		"recovery_cost": func(e *earning, at Point) Answer {
			return e.stay(at, func(o figure.Outlook) figure.Figure { return o.RecoveryCost })
		},
		"capital_needed": (*earning).capital,
		"by_claim": func(e *earning, at Point) Answer {
			solver, claims := e.from(at.Surplus), e.request.ByClaim
			return orSimulated(Answer{solver.RuinByClaim(claims), interest.Equation}, func() figure.Figure { return solver.ByClaim(claims, simulate.Request{}) })
		},
		"interest.r1":     func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).R1, byRoot} },
		"interest.r2":     func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).R2, byRoot} },
		"interest.bound1": func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).Bound1, byFormula} },
		"interest.bound2": func(e *earning, at Point) Answer { return Answer{e.bounds(at.Surplus).Bound2, byFormula} },
	},
}

func (e *earning) ruin(at Point) Answer {
	ever := e.from(at.Surplus).Ruin()
	if at.within() {
		ruin, method := e.solver.RuinWithin(at.Surplus, at.Years)
		return under(ever, Answer{ruin, method})
	}
	return orSimulated(Answer{ever, interest.Equation}, func() figure.Figure { return e.simulatedEver(at.Surplus).Ruin })
}

func (e *earning) capital(at Point) Answer {
	solver, target := e.from(at.Surplus), e.request.Target
	ever := solver.CapitalNeeded(target)
	if at.within() {
		capital, method := solver.CapitalWithin(target, at.Years)
		return under(ever, Answer{capital, method})
	}
	return orSimulated(Answer{ever, interest.Equation}, func() figure.Figure { return solver.SimulateEver(target).CapitalNeeded })
}

// stay gives a figure of the stay below zero.
func (e *earning) stay(at Point, pick func(figure.Outlook) figure.Figure) Answer {
	ever := pick(e.solved(at.Surplus))
	if at.within() {
		return under(ever, Answer{pick(e.belowZero(at)), BySimulation})
	}
	return orSimulated(Answer{ever, interest.Equation}, func() figure.Figure { return pick(e.simulatedEver(at.Surplus).Outlook) })
}
