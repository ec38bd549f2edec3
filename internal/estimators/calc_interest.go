package estimators

import (
	"math"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/interest"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// InterestFigures are the two Cai–Dickson coefficients, and the bound on ruin ever that each gives.
type InterestFigures struct {
	R1     *float64 `json:"r1"`
	R2     *float64 `json:"r2"`
	Bound1 *float64 `json:"bound1"`
	Bound2 *float64 `json:"bound2"`
}

// fillInterest gives the figures of a book that earns interest, with Poisson or renewal arrivals.
// A figure that the integral equation does not resolve is simulated.
func (a *Assessment) fillInterest(model Model, request Request) {
	const equation, simulation = "integral equation", "simulation"
	book := simulate.Book{
		Claims: model.Claims, Waits: model.Waits, Rate: model.Rate, Premium: model.Premium, Surplus: model.Surplus, Interest: model.Interest,
	}
	if _, poisson := model.Waits.(law.Exponential); poisson {
		book.Waits = nil
	}
	solver := interest.NewSolver(book)
	a.Notes["model.interest"] = "a surplus above zero earns interest; a deficit bears none"

	bounds := solver.Bounds()
	a.Interest = &InterestFigures{
		R1: a.recordBy("interest.r1", "root", bounds.R1), Bound1: a.recordBy("interest.bound1", "formula", bounds.Bound1),
		R2: a.recordBy("interest.r2", "root", bounds.R2), Bound2: a.recordBy("interest.bound2", "formula", bounds.Bound2),
	}

	either := func(path string, solved figure.Figure, simulated func() figure.Figure) *float64 {
		if math.IsNaN(solved.Value) {
			return a.recordBy(path, simulation, simulated())
		}
		return a.recordBy(path, equation, solved)
	}
	// Following the capital costs paths, so the other figures do without it.
	ever := sync.OnceValue(func() simulate.Outlook { return solver.SimulateEver(0) })
	ruin := solver.Ruin()
	timeBelow, cost := solver.BelowZero()
	u := &a.Ultimate
	u.Ruin = either("ultimate.ruin", ruin, func() figure.Figure { return ever().Ruin })
	u.TimeBelow = either("ultimate.time_below", timeBelow, func() figure.Figure { return ever().TimeBelow })
	u.RecoveryCost = either("ultimate.recovery_cost", cost, func() figure.Figure { return ever().RecoveryCost })
	const noPremium = "the premium needed is not worked out with interest; try premiums in turn"
	if request.Target > 0 {
		u.CapitalNeeded = either("ultimate.capital_needed", solver.CapitalNeeded(request.Target),
			func() figure.Figure { return solver.SimulateEver(request.Target).CapitalNeeded })
		a.Notes["ultimate.premium_needed"] = noPremium
	}
	if n := request.ByClaim; n > 0 {
		a.ByClaim = either("by_claim", solver.RuinByClaim(n), func() figure.Figure { return book.ByClaim(n, simulate.Request{}) })
	}

	// No figure within a horizon exceeds its value for ever, so chance alone is not allowed to put it there.
	within := func(path string, f figure.Figure, ceiling *float64, ceilingPath string) *float64 {
		switch {
		case ceiling == nil || f.Reason != "":
		case a.Methods[ceilingPath] == equation:
			f.Value, f.Error = min(f.Value, *ceiling), min(f.Error, *ceiling+a.Errors[ceilingPath])
		case f.Value > *ceiling: // Both are simulated, and the shorter paths are the more numerous.
			*ceiling, a.Errors[ceilingPath] = f.Value, max(f.Error, a.Errors[ceilingPath])
		}
		return a.recordBy(path, simulation, f)
	}
	for i, o := range book.Within(request.Horizons, simulate.Request{Target: request.Target}) {
		h, path := &a.Horizons[i], horizonPath(i)
		h.Ruin = within(path+"ruin", o.Ruin, u.Ruin, "ultimate.ruin")
		h.TimeBelow = within(path+"time_below", o.TimeBelow, u.TimeBelow, "ultimate.time_below")
		h.RecoveryCost = within(path+"recovery_cost", o.RecoveryCost, u.RecoveryCost, "ultimate.recovery_cost")
		if request.Target > 0 {
			h.CapitalNeeded = within(path+"capital_needed", o.CapitalNeeded, u.CapitalNeeded, "ultimate.capital_needed")
			a.Notes[path+"premium_needed"] = noPremium
		}
	}
}
