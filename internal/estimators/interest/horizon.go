package interest

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// The names of the methods behind the figures.
const (
	Equation        = "integral equation"
	AverageDiscount = "average discount"
	Simulation      = "simulation"
)

// horizonSteps is the budget of each simulation within a horizon.
const horizonSteps = 4_000_000

// averageDiscount gives the factor v and the years t for which v times the result of t years
// has the mean and the variance of the discounted result of the horizon.
func (s *Solver) averageDiscount(horizonYears float64) (factor, years float64) {
	x := s.Interest * horizonYears
	return (1 + math.Exp(-x)) / 2, 2 * math.Tanh(x/2) / s.Interest
}

// discountedLoss gives the expected discounted loss of a horizon, which is 0 for a profit, and its spread from ordinary claims.
func (s *Solver) discountedLoss(horizonYears float64) (loss, spread float64) {
	x := s.Interest * horizonYears
	return -s.layout.pivot * math.Expm1(-x), s.layout.width * math.Sqrt(-math.Expm1(-2*x))
}

// discountDoubt is the surplus by which an average discount may be out: its whole effect on all but the expected loss.
func (s *Solver) discountDoubt(surplus, horizonYears float64) float64 {
	factor, _ := s.averageDiscount(horizonYears)
	loss, spread := s.discountedLoss(horizonYears)
	return (1 - factor) * min(max(math.Abs(surplus-loss), spread), surplus)
}

// coarse tells whether a figure is missing, or rough enough for another method to be worth trying.
func coarse(f figure.Figure) bool { return !(f.Error <= 5*horizonAim*f.Value) }

// sharper tells whether f exists, and other does not or has a larger error.
func sharper(f, other figure.Figure) bool {
	return f.Reason == "" && (other.Reason != "" || f.Error < other.Error)
}

// below holds a figure under a ceiling, if that is known.
func below(f, ceiling figure.Figure) figure.Figure {
	if f.Reason == "" && ceiling.Reason == "" {
		f.Value, f.Error = min(f.Value, ceiling.Value), min(f.Error, ceiling.Value+ceiling.Error)
	}
	return f
}

// RuinWithin is the chance of ruin from a surplus within a finite horizon, and the name of its method.
func (s *Solver) RuinWithin(surplus, horizonYears float64) (ruin figure.Figure, method string) {
	if surplus < 0 {
		return figure.Figure{Value: 1}, Equation
	}
	ruin, method = s.invertedRuin(surplus, horizonYears), Equation
	if coarse(ruin) {
		factor, years := s.averageDiscount(horizonYears)
		doubt := s.discountDoubt(surplus, horizonYears)
		f, worse := s.ceiling.ruin(surplus/factor, years), s.ceiling.ruin((surplus-doubt)/factor, years)
		if f.Error += math.Abs(worse.Value-f.Value) + (1-factor)*(1-factor)*f.Value; worse.Reason == "" && sharper(f, ruin) {
			ruin, method = f, AverageDiscount
		}
	}
	if ruin.Reason != "" {
		ruin, method = s.from(surplus).Within([]float64{horizonYears}, simulate.Request{Steps: horizonSteps})[0].Ruin, Simulation
	}
	return below(ruin, s.ceiling.ruin(surplus, horizonYears)), method
}

// CapitalWithin is the least surplus from which ruin within a finite horizon is at most the target, and the name of its method.
func (s *Solver) CapitalWithin(target, horizonYears float64) (capital figure.Figure, method string) {
	capital = s.invertedCapital(target, horizonYears)
	// The two methods are compared as RuinWithin compares them, so that the capital gives the target back.
	if capital.Reason == "" {
		if _, method = s.RuinWithin(capital.Value, horizonYears); method == Equation {
			if s.ceiling.ruin(capital.Value, horizonYears).Value < target && capital.Value > 0 {
				capital = below(capital, s.ceiling.capital(target, horizonYears))
			}
			return capital, method
		}
	}
	factor, years := s.averageDiscount(horizonYears)
	if f := s.ceiling.capital(target, years); f.Reason == "" {
		f.Value *= factor
		f.Error += s.discountDoubt(f.Value, horizonYears)
		return s.meetTarget(f, target, horizonYears), AverageDiscount
	}
	simulated := s.from(0).Within([]float64{horizonYears}, simulate.Request{Target: target, Steps: horizonSteps})[0]
	return below(simulated.CapitalNeeded, s.ceiling.capital(target, horizonYears)), Simulation
}

// meetTarget moves a capital to where RuinWithin meets the target, but not past the capital with no interest.
// The two differ where ruin jumps, or changes method.
func (s *Solver) meetTarget(capital figure.Figure, target, horizonYears float64) figure.Figure {
	margin := func(surplus float64) float64 {
		ruin, method := s.RuinWithin(surplus, horizonYears)
		if method == Simulation || math.Abs(ruin.Value-target) < horizonAim*target {
			return 0
		}
		return target - ruin.Value
	}
	ceiling := s.ceiling.capital(target, horizonYears)
	search := root.Search{Low: max(capital.Value-capital.Error, 0), High: ceiling.Value, Guess: capital.Value, Tolerance: 1e-5}
	if found, err := search.Find(margin); err == nil {
		capital.Value, capital.Error = found.High, capital.Error+math.Abs(found.High-capital.Value)
	}
	return below(capital, ceiling)
}

// BelowZeroWithin gives the expected years below zero and the recovery cost within a finite horizon, by Simulation.
// Each is the exact figure with no interest, times the share of it that interest leaves on the same paths.
func (s *Solver) BelowZeroWithin(surplus, horizonYears float64) (timeBelow, cost figure.Figure) {
	timeBelow, cost = s.ceiling.belowZero(surplus, horizonYears)
	simulated := s.from(surplus).Within([]float64{horizonYears}, simulate.Request{Steps: horizonSteps, Paired: true})[0]
	scale := func(ceiling, share, alone figure.Figure) figure.Figure {
		switch {
		case math.IsNaN(ceiling.Value):
			return alone
		case ceiling.Reason != "":
			return ceiling
		case share.Reason != "":
			share = s.shareOfRuin(surplus, horizonYears)
		}
		return figure.Figure{Value: ceiling.Value * share.Value, Error: ceiling.Error + ceiling.Value*share.Error}
	}
	return scale(timeBelow, simulated.TimeShare, simulated.TimeBelow), scale(cost, simulated.CostShare, simulated.RecoveryCost)
}

// shareOfRuin is the share of the chance of ruin that interest leaves. It stands in for a share that
// too few paths show, and all that interest takes off, or could, counts as its error.
func (s *Solver) shareOfRuin(surplus, horizonYears float64) figure.Figure {
	ruin, _ := s.RuinWithin(surplus, horizonYears)
	share := ruin.Value / s.ceiling.ruin(surplus, horizonYears).Value
	if !(share <= 1) {
		return figure.Figure{Value: 1, Error: 1}
	}
	return figure.Figure{Value: share, Error: min(1-share-math.Expm1(-s.Interest*horizonYears), 1)}
}

func (s *Solver) from(surplus float64) simulate.Book {
	book := s.Book
	book.Surplus = surplus
	return book
}
