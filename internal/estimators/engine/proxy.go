package engine

import (
	"errors"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
)

// Proxy turns the questions about a book with renewal arrivals or interest, which is too slow to solve many
// times, into questions about a classical book that has the same, known, chance of ruin and answers to error alike.
//
// In the diffusion limit ln ψ = −2ud/σ². Renewal arrivals change σ², as another surplus would. Interest adds to d, as premium would.
func Proxy(model model.Model, questions []uncertainty.Question, known []figure.Figure) error {
	if model.Surplus < 0 {
		return nil // Ruin is certain in every model.
	}
	if model.Premium < 0 {
		return errors.New("no classical book stands in for one with a negative premium")
	}
	claims := model.Claims
	solver, err := classical.NewSolver(claims, model.Rate, model.Premium)
	if err != nil {
		return err
	}
	ruin, mean := solver.Quick(), claims.Moment(1)
	for i, chance := range known {
		q := &questions[i]
		// These first guesses stand where the chance is too near 0 or 1, or too rough, to be matched.
		if variance := 1 + (model.ArrivalDispersion()-1)*mean*mean/claims.Moment(2); variance > 0.01 {
			q.Surplus /= variance
		}
		if model.Interest > 0 && math.IsInf(q.HorizonYears, 1) {
			if q.Lift, err = liftByInterest(model); err != nil {
				return err
			}
		} else {
			q.Premium += model.Interest * model.Surplus / 2
		}
		if !(min(chance.Value, 1-chance.Value) >= max(3*chance.Error, 100*classical.QuickResolution)) {
			continue
		}
		knob, most := &q.Surplus, 100*(q.Surplus+mean)
		if model.Interest > 0 || ruin(0, q.Premium, q.HorizonYears) < chance.Value {
			knob, most = &q.Premium, 4*(q.Premium+model.Rate*mean)
		}
		if !match(knob, most, chance.Value, func() float64 { return ruin(q.Surplus, q.PremiumAt(model.Rate*mean), q.HorizonYears) }) {
			return errors.New("no classical book is near enough to this one to stand in for it")
		}
	}
	return nil
}

// liftByInterest gives the drift at which a diffusion without interest is as likely ever to be ruined as one with it.
// With interest ψ = Φ̄((δu + d)/s)/Φ̄(d/s), where s² = δσ²/2, so a book that makes a loss may yet survive.
func liftByInterest(model model.Model) (func(drift float64) float64, error) {
	surplus := max(model.Surplus, model.Claims.Quantile(0.9))
	capped, err := law.Bound(model.Claims, 0, surplus) // So that any tail has a variance.
	if err != nil {
		return nil, err
	}
	variance := model.Rate * capped.Moment(2)
	logTail := func(income float64) float64 {
		z := income / math.Sqrt(model.Interest*variance/2)
		if z > 30 { // Mills' ratio, where erfc is about to underflow.
			return -z*z/2 - math.Log((z+1/z)*math.Sqrt(2*math.Pi))
		}
		return math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	return func(drift float64) float64 {
		return variance / (2 * surplus) * (logTail(drift) - logTail(drift+model.Interest*surplus))
	}, nil
}

// match bisects a knob between zero and most, until a chance that falls as it rises is the one wanted.
func match(knob *float64, most, wanted float64, chance func() float64) bool {
	low, high := 0.0, most
	for range 40 {
		*knob = (low + high) / 2
		switch found := chance(); {
		case math.Abs(found-wanted) < 0.005*min(wanted, 1-wanted):
			return true
		case found > wanted:
			low = *knob
		default:
			high = *knob
		}
	}
	return false
}
