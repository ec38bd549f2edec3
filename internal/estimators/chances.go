package estimators

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/interest"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/renewal"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// sketchSteps is the budget of a simulation that is one of many behind a curve or a split.
const sketchSteps = 1_000_000

// chances gives ruin alone, at many surpluses of one model, for a small part of the cost of as many assessments.
// It is not safe for concurrent use.
type chances struct {
	book simulate.Book
	// One of the three solvers is set.
	classical *classical.Solver
	renewal   *renewal.Solver
	interest  *interest.Solver
	// simulated tells whether any figure so far was simulated.
	simulated bool
}

// newChances prepares a model for surpluses up to about its own.
func newChances(model Model) (*chances, error) {
	solver, err := classical.NewSolver(model.Claims, model.Rate, model.Premium)
	if err != nil {
		return nil, err
	}
	c := &chances{book: simulate.Book{
		Claims: model.Claims, Waits: model.Waits, Rate: model.Rate, Premium: model.Premium, Surplus: model.Surplus, Interest: model.Interest,
	}}
	if _, poisson := model.Waits.(law.Exponential); poisson {
		c.book.Waits = nil
	}
	switch {
	case model.Interest > 0:
		c.interest = interest.NewSolver(c.book)
	case c.book.Waits != nil:
		c.renewal = renewal.NewSolver(model.Claims, model.Waits, model.Premium)
	default:
		c.classical = solver
	}
	return c, nil
}

// at gives a row for each surplus, of ruin within each horizon, which may be +Inf.
func (c *chances) at(surpluses, horizons []float64) [][]figure.Figure {
	ruin := make([][]figure.Figure, len(surpluses))
	for _, horizon := range horizons { // The renewal solver keeps its work for one horizon at a time.
		for i, surplus := range surpluses {
			ruin[i] = append(ruin[i], c.solved(surplus, horizon))
		}
	}
	if c.classical == nil {
		for i, surplus := range surpluses {
			c.simulateUnsolved(ruin[i], surplus, horizons)
		}
	}
	return ruin
}

func (c *chances) simulateUnsolved(ruin []figure.Figure, surplus float64, horizons []float64) {
	var unsolved []int
	var within []float64
	for i, horizon := range horizons {
		if math.IsNaN(ruin[i].Value) && !math.IsInf(horizon, 1) {
			unsolved, within = append(unsolved, i), append(within, horizon)
		}
	}
	book := c.book
	book.Surplus = surplus
	for j, simulated := range book.Within(within, simulate.Request{Steps: sketchSteps}) {
		ruin[unsolved[j]], c.simulated = simulated.Ruin, true
	}
}

// solved is NaN where no deterministic method holds.
func (c *chances) solved(surplus, horizonYears float64) figure.Figure {
	ever := math.IsInf(horizonYears, 1)
	switch {
	case surplus < 0:
		return figure.Figure{Value: 1}
	case c.classical != nil && ever:
		return c.classical.Ultimate(surplus).Ruin
	case c.classical != nil:
		return c.classical.Within(surplus, horizonYears).Ruin
	case c.renewal != nil:
		ruin := c.renewal.Ruin(surplus, horizonYears)
		if ever && math.IsNaN(ruin.Value) {
			return c.renewal.OnLattice(surplus, 0)
		}
		return ruin
	case ever:
		c.interest.Surplus = surplus // Its meshes hold ruin from every surplus.
		return c.interest.Ruin()
	}
	return figure.Figure{Value: math.NaN()}
}

func (c *chances) deVylder(surplus, horizonYears float64) figure.Figure {
	if c.classical == nil {
		return figure.Figure{Value: math.NaN(), Reason: "this approximation needs Poisson arrivals and no interest"}
	}
	return c.classical.DeVylder(surplus, horizonYears)
}
