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

// Evidence is what a model was estimated from.
type Evidence struct {
	Sizes *fit.Sample
	// Rate is a year, and rests on a count of RateClaims.
	Rate, RateClaims float64
	Dispersion       Dispersion
	// Kept, if set, takes a law of the Sizes to that of what the book pays.
	Kept func(law.Law) (law.Law, error)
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
	solve := e.solver(questions)
	main, err := mainDirection(solve, max(questions[0].Surplus, e.Sizes.Largest))
	if err != nil {
		return nil, err
	}
	outcomes := make([][]outcome, len(questions))
	for _, n := range design(main) {
		model, err := solve(n.scores)
		if err != nil {
			return nil, err
		}
		for i, chance := range model.chances {
			outcomes[i] = append(outcomes[i], outcome{chance, n.weight})
		}
	}
	answers := make([]Answer, len(questions))
	for i := range answers {
		answers[i] = summarise(outcomes[i])
	}
	return answers, nil
}

// solved is a plausible model, with its chance of ruin for each question.
type solved struct {
	claims  law.Law
	rate    float64
	chances []float64
}

func (e Evidence) solver(questions []Question) func(scores) (solved, error) {
	laws := e.Sizes.Plausible()
	return func(z scores) (m solved, err error) {
		if m.claims, err = laws.Law(studentised(z[ofWeights], float64(e.Sizes.Count-1)), z[ofShape], z[ofScale]); err != nil {
			return m, err
		}
		if e.Kept != nil {
			if m.claims, err = e.Kept(m.claims); err != nil {
				return m, err
			}
		}
		// The cube root of a gamma variable is close to normal (Wilson and Hilferty).
		root := 1 + e.Dispersion.widen(z[ofRate])/(3*math.Sqrt(e.RateClaims))
		m.rate = e.Rate * math.Pow(max(root, 0.1), 3)
		solver, err := classical.NewSolver(m.claims, m.rate, questions[0].Premium)
		if err != nil {
			return m, err
		}
		ruin := solver.Quick()
		for _, q := range questions {
			m.chances = append(m.chances, ruin(q.Surplus, q.PremiumAt(m.rate*m.claims.Moment(1)), q.HorizonYears))
		}
		return m, nil
	}
}

// mainDirection is that in which the logarithms of the chances of ruin rise fastest. Where they are all certain or negligible,
// the expected cost of claims decides. Claims count up to a cap, so that the cost is finite for any tail.
func mainDirection(solve func(scores) (solved, error), limit float64) (main scores, err error) {
	for axis := range main {
		var sides [2]solved
		for i, side := range []float64{-1, 1} {
			var z scores
			z[axis] = side
			if sides[i], err = solve(z); err != nil {
				return main, err
			}
			capped, err := law.Bound(sides[i].claims, 0, limit)
			if err != nil {
				return main, err
			}
			main[axis] += side * math.Log(sides[i].rate*capped.Moment(1))
		}
		for i, low := range sides[0].chances {
			if rise := max(sides[1].chances[i], classical.QuickResolution) / max(low, classical.QuickResolution); !math.IsNaN(rise) {
				main[axis] += math.Log(rise)
			}
		}
	}
	return main, nil
}

type outcome struct{ chance, weight float64 }

func summarise(outcomes []outcome) (a Answer) {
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
	a.Low, a.High = quantile(outcomes, outside), quantile(outcomes, 1-outside)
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
