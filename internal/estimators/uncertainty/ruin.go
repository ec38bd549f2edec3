package uncertainty

import (
	"cmp"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// outside is the chance on each side of an interval.
const outside = 0.05

// highLevel is the quantile that gives the upper end. The posterior of a small tail leans to heavy shapes: with 160 claims
// its 95% point lies under the truth in 1.5% of simulated books, not 5%. The correction fades as claims grow,
// and has no place where they reach a limit, which leaves the shape little to do.
func highLevel(sizes *fit.Sample) float64 {
	if sizes.Capped > 0 {
		return 1 - outside
	}
	return 1 - outside - min(0.6/math.Sqrt(float64(sizes.Count)), 0.04)
}

// Evidence is what a model was estimated from.
type Evidence struct {
	Sizes *fit.Sample
	// Rate is a year, and rests on a count of RateClaims.
	Rate, RateClaims float64
	Dispersion       Dispersion
}

// Question asks for the chance of ruin in the classical model. The horizon may be +Inf.
type Question struct {
	Surplus, Premium, HorizonYears float64
	// Lift, if set, gives the drift to use in place of a model's own, which is the premium less expected claims.
	Lift func(drift float64) float64
}

// PremiumAt is the premium to solve with, when expected claims cost this much a year.
func (q *Question) PremiumAt(cost float64) float64 {
	if q.Lift == nil || math.IsInf(cost, 1) {
		return q.Premium
	}
	return cost + q.Lift(q.Premium-cost)
}

// Answer describes a chance of ruin over the plausible models. It is all NaN if one of them cannot be solved.
type Answer struct {
	Low, High, Mean float64
	// MeanError is the most that one model adds to the mean, which is what a finer design might change.
	MeanError float64
}

// Ruin answers each question. Its cost does not depend on the number of claims.
func (e Evidence) Ruin(questions []Question) ([]Answer, error) {
	laws := e.Sizes.Plausible()
	model := func(z scores) (law.Law, float64, error) {
		claims, err := laws.Law(studentised(z[ofWeights], float64(e.Sizes.Count-1)), z[ofShape], z[ofScale])
		// The cube root of a gamma variable is close to normal (Wilson and Hilferty).
		root := 1 + e.Dispersion.widen(z[ofRate])/(3*math.Sqrt(e.RateClaims))
		return claims, e.Rate * math.Pow(max(root, 0.1), 3), err
	}
	main, err := mainDirection(model, max(questions[0].Surplus, e.Sizes.Largest))
	if err != nil {
		return nil, err
	}
	outcomes := make([][]outcome, len(questions))
	for _, n := range design(main) {
		claims, rate, err := model(n.scores)
		if err != nil {
			return nil, err
		}
		solver, err := classical.NewSolver(claims, rate, questions[0].Premium)
		if err != nil {
			return nil, err
		}
		ruin := solver.Quick()
		for i, q := range questions {
			outcomes[i] = append(outcomes[i], outcome{ruin(q.Surplus, q.PremiumAt(rate*claims.Moment(1)), q.HorizonYears), n.weight})
		}
	}
	answers := make([]Answer, len(questions))
	for i := range answers {
		answers[i] = summarise(outcomes[i], highLevel(e.Sizes))
	}
	return answers, nil
}

// mainDirection is that in which the expected cost of claims rises fastest, as ruin follows that above all.
// Claims count up to a cap, so that the cost is finite for any tail.
func mainDirection(model func(scores) (law.Law, float64, error), limit float64) (main scores, err error) {
	for axis := range main {
		for _, side := range []float64{-1, 1} {
			var z scores
			z[axis] = side
			claims, rate, err := model(z)
			if err == nil {
				claims, err = law.Bound(claims, 0, limit)
			}
			if err != nil {
				return main, err
			}
			main[axis] += side * math.Log(rate*claims.Moment(1))
		}
	}
	return main, nil
}

type outcome struct{ chance, weight float64 }

func summarise(outcomes []outcome, high float64) (a Answer) {
	for _, o := range outcomes {
		a.Mean += o.weight * o.chance
	}
	if math.IsNaN(a.Mean) {
		return Answer{a.Mean, a.Mean, a.Mean, a.Mean}
	}
	slices.SortStableFunc(outcomes, func(x, y outcome) int { return cmp.Compare(x.chance, y.chance) })
	for _, o := range outcomes {
		a.MeanError = max(a.MeanError, o.weight*math.Abs(o.chance-a.Mean))
	}
	a.Mean = min(max(a.Mean, outcomes[0].chance), outcomes[len(outcomes)-1].chance) // The weights add up to 1 only within rounding.
	a.Low, a.High = quantile(outcomes, outside), quantile(outcomes, high)
	return a
}

// quantile interpolates between the middles of the weights of ascending outcomes, in logarithms where it can.
func quantile(outcomes []outcome, level float64) float64 {
	middle := outcomes[0].weight / 2
	for i, to := range outcomes[1:] {
		from := outcomes[i]
		step := (from.weight + to.weight) / 2
		if share := max(level-middle, 0) / step; share <= 1 {
			if from.chance == 0 {
				return share * to.chance
			}
			return min(from.chance*math.Pow(to.chance/from.chance, share), to.chance)
		}
		middle += step
	}
	return outcomes[len(outcomes)-1].chance
}
