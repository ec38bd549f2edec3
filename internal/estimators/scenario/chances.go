package scenario

import (
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// chances gives ruin alone, at many surpluses of one model, for a small part of the cost of as many assessments.
// It is not safe for concurrent use.
type chances struct {
	solution engine.Solution
	profile  engine.Profile
	// simulated tells whether any figure so far was simulated.
	simulated bool
}

// newChances prepares a model for surpluses up to about its own, and mainly for some horizons.
func newChances(m model.Model, horizons []float64) (*chances, error) {
	within := slices.DeleteFunc(slices.Clone(horizons), func(horizon float64) bool { return math.IsInf(horizon, 1) })
	solution, err := engine.Solve(m, engine.Request{Horizons: within, Rough: true})
	return &chances{solution: solution, profile: engine.For(m).Profile()}, err
}

// at gives a row for each surplus, of ruin within each horizon, which may be +Inf.
func (c *chances) at(surpluses, horizons []float64) [][]figure.Figure {
	ruin := make([][]figure.Figure, len(surpluses))
	for _, horizon := range horizons { // A solver may keep its work for one horizon at a time.
		for i, surplus := range surpluses {
			answer := engine.Answer{Figure: figure.Figure{Value: 1}}
			if surplus >= 0 {
				answer = c.solution.Figure("ruin", engine.Point{Surplus: surplus, Years: horizon})
			}
			ruin[i], c.simulated = append(ruin[i], answer.Figure), c.simulated || answer.Method == engine.BySimulation
		}
	}
	return ruin
}

func (c *chances) deVylder(surplus, horizonYears float64) figure.Figure {
	return c.solution.Figure("de_vylder", engine.Point{Surplus: surplus, Years: horizonYears}).Figure
}
