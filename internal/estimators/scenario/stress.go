package scenario

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// Stress is the least of each blow, alone, that takes the solvency ratio under 1. Each is the field of a Scenario.
type Stress struct {
	// Loss is one claim now, before reinsurance.
	Loss       *float64 `json:"loss"`
	RateFactor *float64 `json:"rate_factor"`
	SizeFactor *float64 `json:"size_factor"`
	// Notes has the reason for each null, and for a ratio that needs no blow.
	Notes map[string]string `json:"notes"`
}

// ReverseStress finds what would break the book of a live assessment, which must not be a brief.
func ReverseStress(live *estimators.Assessment) *Stress {
	stress := &Stress{Notes: map[string]string{}}
	today, err := live.StoredForecast()
	// excess is above zero just when ruin is over the target, which is when the ratio is under 1.
	excess := func(s Scenario) float64 {
		m := s.stressed(today).AfterLoss(s.Loss)
		solver, failure := forecast.NewSolver(m)
		if failure != nil {
			err = failure
			return math.NaN()
		}
		return math.Pow(solver.Ruin(m.Surplus, 1).Value/s.target(live), 0.3) - 1 - 1e-12
	}
	var now float64
	if err == nil {
		now = excess(Scenario{})
	}
	least := func(key string, search root.Search, blow func(float64) Scenario) *float64 {
		if err == nil && now >= 0 {
			stress.Notes[key] = "the solvency ratio is already under 1"
			return &search.Low
		}
		var found root.Bracket
		if err == nil {
			if search.AtLow, search.AtHigh, search.Tolerance = now, excess(blow(search.High)), 1e-4; search.AtHigh < 0 {
				stress.Notes[key] = fmt.Sprintf("none up to %g takes the solvency ratio under 1, as the book's limit or cover takes the rest", search.High)
				return nil
			}
			var failure error
			found, failure = search.Find(func(size float64) float64 { return excess(blow(size)) })
			err = cmp.Or(err, failure)
		}
		if err != nil {
			stress.Notes[key] = err.Error()
			return nil
		}
		return &found.High
	}
	losses, factors := root.Search{High: maxLoss, Guess: today.Surplus - today.Floor}, root.Search{Low: 1, High: maxFactor, Guess: 1.5}
	stress.Loss = least("loss", losses, func(loss float64) Scenario { return Scenario{Loss: loss} })
	stress.RateFactor = least("rate_factor", factors, func(factor float64) Scenario { return Scenario{RateFactor: &factor} })
	stress.SizeFactor = least("size_factor", factors, func(factor float64) Scenario { return Scenario{SizeFactor: &factor} })
	return stress
}
