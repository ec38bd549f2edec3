package estimators

import (
	"errors"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
)

// standIn turns the questions about a book with renewal arrivals or interest, which is too slow to solve many
// times, into questions about a classical book that has the same chance of ruin and answers to error alike.
//
// In the diffusion limit ln ψ = −2ud/σ². Renewal arrivals change σ², as another surplus would. Interest adds to d, as premium would.
func (a *Assessment) standIn(questions []uncertainty.Question) error {
	claims, err := law.Parse(*a.Model.Claims, nil)
	if err != nil {
		return err
	}
	model := Model{Claims: claims, Rate: *a.Model.Rate, Premium: *a.Model.Premium, Surplus: *a.Model.Surplus}
	if model.Surplus < 0 {
		return nil // Ruin is certain in every model.
	}
	if a.Model.Waits != nil {
		if model.Waits, err = law.Parse(*a.Model.Waits, nil); err != nil {
			return err
		}
	}
	if a.Model.Interest != nil {
		model.Interest = *a.Model.Interest
	}
	solver, err := classical.NewSolver(claims, model.Rate, model.Premium)
	if err != nil {
		return err
	}
	ruin, mean := solver.Quick(), claims.Moment(1)
	for prefix, o := range a.outlooks() {
		q := &questions[0]
		questions = questions[1:]
		// These first guesses stand where the chance is too near 0 or 1, or too rough, to be matched.
		if variance := 1 + (model.dispersion()-1)*mean*mean/claims.Moment(2); variance > 0.01 {
			q.Surplus /= variance
		}
		q.Premium += model.Interest * model.Surplus / 2
		if o.Ruin == nil || min(*o.Ruin, 1-*o.Ruin) < max(3*a.Errors[prefix+"ruin"], 100*classical.QuickResolution) {
			continue
		}
		knob, most := &q.Surplus, 100*(q.Surplus+mean)
		if model.Interest > 0 || ruin(0, q.Premium, q.HorizonYears) < *o.Ruin {
			knob, most = &q.Premium, 4*(q.Premium+model.Rate*mean)
		}
		if !match(knob, most, *o.Ruin, func() float64 { return ruin(q.Surplus, q.Premium, q.HorizonYears) }) {
			return errors.New("no classical book is near enough to this one to stand in for it")
		}
	}
	return nil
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
