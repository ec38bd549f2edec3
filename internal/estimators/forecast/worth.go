package forecast

import "github.com/ruinwatch/ruinwatch/internal/estimators/figure"

// Stepwise gives the severity with a treaty that pays nothing, and so is solved by paths as annual terms are.
// Set beside a severity with such terms it shares their draws, and most of their numerical error.
func (s Severity) Stepwise() Severity { return s.Covered(Part{Factor: 1, StopLoss: true}) }

// SetPremium changes the model's premium, and keeps the futures.
func (s *Solver) SetPremium(premium float64) {
	s.model.Premium = premium
	for _, h := range s.horizons {
		clear(h.answers)
	}
}

// PremiumToMeet is the premium a year at which a capital is the one-year capital. Unlike PremiumNeeded it may be negative.
func (s *Solver) PremiumToMeet(target, capital float64) figure.Figure {
	surplus := capital - s.model.Floor
	lowest := -2 * surplus // It alone spends the surplus in half a year.
	premium := s.needed(question{"any premium", target, surplus}, 1, s.model.Premium-lowest, func(h *span, more float64) figure.Figure {
		return h.ruin(surplus, lowest+more)
	})
	premium.Value += lowest
	return premium
}
