package estimators

import (
	"math"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/renewal"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

const (
	wienerHopf = "Wiener–Hopf"
	// renewalBudget is the claims simulated where no deterministic method holds.
	renewalBudget = 10_000_000
)

// A renewalCalculation fills in the figures of a book without interest that rest on its random walk.
type renewalCalculation struct {
	*Assessment
	solver  *renewal.Solver
	book    simulate.Book
	request Request
}

func (a *Assessment) onWalk(model Model, request Request) renewalCalculation {
	waits := model.Waits
	if waits == nil {
		waits = law.Exponential{Mean: 1 / model.Rate}
	}
	return renewalCalculation{
		Assessment: a, solver: renewal.NewSolver(model.Claims, waits, model.Premium), request: request,
		book: simulate.Book{Claims: model.Claims, Waits: model.Waits, Rate: model.Rate, Premium: model.Premium, Surplus: model.Surplus},
	}
}

// fill gives every figure of renewal arrivals.
func (c renewalCalculation) fill() {
	surplus, target, ever := c.book.Surplus, c.request.Target, math.Inf(1)
	bounds := c.solver.Bounds(surplus)
	c.AdjustmentCoefficient = c.recordBy("adjustment_coefficient", "root", bounds.Coefficient)
	c.LundbergBound = c.recordBy("lundberg_bound", "formula", bounds.Lundberg)
	c.fillRefined()

	u := &c.Ultimate
	ruin, method := c.solver.Ruin(surplus, ever), wienerHopf
	if math.IsNaN(ruin.Value) {
		ruin, method = c.solver.OnLattice(surplus, 0), "lattice"
	}
	u.Ruin = c.recordBy("ultimate.ruin", method, c.under("refined_bound", ruin))
	timeBelow, cost := c.solver.Below(surplus, ever)
	u.TimeBelow = c.recordBy("ultimate.time_below", "transform", timeBelow)
	u.RecoveryCost = c.recordBy("ultimate.recovery_cost", "transform", cost)
	if target > 0 {
		u.CapitalNeeded = c.recordBy("ultimate.capital_needed", wienerHopf, c.solver.CapitalNeeded(target, ever))
		u.PremiumNeeded = c.recordBy("ultimate.premium_needed", wienerHopf, c.solver.PremiumNeeded(target, surplus))
	}
	for i := range c.Horizons {
		c.fillHorizon(i)
	}
	c.fillByClaim()
}

func (c renewalCalculation) fillRefined() {
	c.Refined = &Refined{RefinedBound: c.recordBy("refined_bound", "formula", c.solver.Bounds(c.book.Surplus).Refined)}
}

// fillHorizon simulates only the figures that the transforms do not resolve.
func (c renewalCalculation) fillHorizon(i int) {
	h, surplus, target := &c.Horizons[i], c.book.Surplus, c.request.Target
	simulated := sync.OnceValue(func() simulate.Outlook {
		return c.book.Within([]float64{h.Years}, simulate.Request{Target: target, Steps: renewalBudget / len(c.Horizons)})[0]
	})
	either := func(key, method string, f figure.Figure, pick func(simulate.Outlook) figure.Figure) *float64 {
		if math.IsNaN(f.Value) {
			f, method = pick(simulated()), "simulation"
		}
		return c.recordBy(horizonPath(i)+key, method, c.under("ultimate."+key, f))
	}
	h.Ruin = either("ruin", wienerHopf, c.solver.Ruin(surplus, h.Years), func(o simulate.Outlook) figure.Figure { return o.Ruin })
	timeBelow, cost := c.solver.Below(surplus, h.Years)
	h.TimeBelow = either("time_below", "transform", timeBelow, func(o simulate.Outlook) figure.Figure { return o.TimeBelow })
	h.RecoveryCost = either("recovery_cost", "transform", cost, func(o simulate.Outlook) figure.Figure { return o.RecoveryCost })
	if target > 0 {
		h.CapitalNeeded = either("capital_needed", wienerHopf, c.solver.CapitalNeeded(target, h.Years),
			func(o simulate.Outlook) figure.Figure { return o.CapitalNeeded })
		c.Notes[horizonPath(i)+"premium_needed"] = "with renewal arrivals the premium needed is worked out only for ruin ever, and that premium is enough for any horizon"
	}
}

func (c renewalCalculation) fillByClaim() {
	n, surplus := c.request.ByClaim, c.book.Surplus
	if n == 0 {
		return
	}
	f, method := c.solver.ByClaim(surplus, n), wienerHopf
	if math.IsNaN(f.Value) {
		f, method = c.solver.OnLattice(surplus, n), "lattice"
	}
	if math.IsNaN(f.Value) {
		f, method = c.book.ByClaim(n, simulate.Request{Steps: renewalBudget}), "simulation"
	}
	c.ByClaim = c.recordBy("by_claim", method, c.under("ultimate.ruin", f))
}

// under keeps numerical error from lifting a figure above the one at a path, which it cannot truly exceed.
func (c renewalCalculation) under(path string, f figure.Figure) figure.Figure {
	ceiling, ok := c.Measure(path, 0)
	if !ok || f.Reason != "" {
		return f
	}
	highest := ceiling + c.Errors[path]
	if highest < f.Error { // The figure is lost in its error, and the ceiling says more.
		return figure.Figure{Value: min(f.Value, ceiling), Error: highest}
	}
	if f.Value > ceiling {
		f.Value, f.Error = ceiling, max(f.Error, c.Errors[path])
	}
	return f
}
