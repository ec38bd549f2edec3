package forecast

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// Resolution is the least chance of ruin that a forecast gives. No record of a real book supports a smaller one.
const Resolution = 1e-9

// Solver is a prepared model. It keeps each horizon's futures, and is not safe for concurrent use.
type Solver struct {
	model    Model
	tables   []table
	Tail     Tail
	horizons map[float64]*horizon
	capitals map[[2]float64]figure.Figure
}

// NewSolver prepares a model.
func NewSolver(m Model) (s *Solver, err error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	s = &Solver{model: m, horizons: map[float64]*horizon{}, capitals: map[[2]float64]figure.Figure{}}
	s.tables, s.Tail, err = m.tables()
	return s, err
}

// mostHorizonsKept bounds a solver's memory.
const mostHorizonsKept = 16

func (s *Solver) horizon(years float64) *horizon {
	if s.horizons[years] == nil {
		if len(s.horizons) == mostHorizonsKept {
			clear(s.horizons)
		}
		s.horizons[years] = newHorizon(&s.model, s.tables, years)
	}
	return s.horizons[years]
}

// upTo gives the greatest of a figure within a horizon and within each shorter one of the model,
// so that numerical error never makes a longer horizon look safer.
func (s *Solver) upTo(years float64, of func(*horizon) figure.Figure) figure.Figure {
	greatest := of(s.horizon(years))
	for _, shorter := range s.model.Horizons {
		if shorter < years {
			if f := of(s.horizon(shorter)); f.Value > greatest.Value {
				greatest = f
			}
		}
	}
	return greatest
}

// Ruin is the chance that the surplus falls below zero within some years.
func (s *Solver) Ruin(surplus, years float64) figure.Figure {
	return s.ruin(surplus, s.model.Premium, years)
}

func (s *Solver) ruin(surplus, premium, years float64) figure.Figure {
	ruin := s.upTo(years, func(h *horizon) figure.Figure { return h.ruin(surplus, premium) })
	return figure.Figure{Value: min(max(ruin.Value, Resolution), 1), Error: max(ruin.Error, Resolution-ruin.Value)}
}

// BelowZero gives the expected years below zero within a horizon, and the expected recovery cost.
func (s *Solver) BelowZero(surplus, years float64) (timeBelow, recoveryCost figure.Figure) {
	timeBelow = s.upTo(years, func(h *horizon) figure.Figure {
		timeBelow, cost := h.belowZero(surplus, s.model.Premium)
		if cost.Value >= recoveryCost.Value {
			recoveryCost = cost
		}
		return timeBelow
	})
	// Neither is surely nothing while ruin is possible, and a book that is never ruined is never below zero.
	ruin := s.Ruin(surplus, years)
	timeBelow.Value, timeBelow.Error = min(timeBelow.Value, ruin.Value*years), timeBelow.Error+Resolution*years
	recoveryCost.Error += Resolution * years * math.Abs(surplus)
	return timeBelow, recoveryCost
}

// ExpectedClaims is their cost over the coming year.
func (s *Solver) ExpectedClaims() figure.Figure { return s.horizon(1).expectedClaims() }

// CapitalNeeded is the least surplus, from zero up, at which ruin within a horizon is at most the target.
func (s *Solver) CapitalNeeded(target, years float64) figure.Figure {
	capital, known := s.capitals[[2]float64{target, years}]
	if !known {
		capital = s.needed(target, years, s.model.Surplus, func(h *horizon, surplus float64) figure.Figure { return h.ruin(surplus, s.model.Premium) })
		s.capitals[[2]float64{target, years}] = capital
	}
	return capital
}

// PremiumNeeded is the least premium a year, from zero up, at which ruin from a surplus is at most the target.
func (s *Solver) PremiumNeeded(target, surplus, years float64) figure.Figure {
	if surplus < 0 {
		return figure.Infinite("the surplus is already below zero, which no premium undoes")
	}
	return s.needed(target, years, s.model.Premium, func(h *horizon, premium float64) figure.Figure { return h.ruin(surplus, premium) })
}

// needed finds the least amount at which ruin is at most the target, within a horizon and each shorter one.
// The amount that the book has is over it exactly when ruin there is not over the target.
func (s *Solver) needed(target, years, has float64, ruin func(*horizon, float64) figure.Figure) figure.Figure {
	if target < 100*Resolution {
		return figure.Unknown("the target is too small for any forecast of a real book to resolve")
	}
	needed, enough := figure.Figure{}, true
	s.upTo(years, func(h *horizon) figure.Figure {
		enough = enough && ruin(h, has).Value <= target
		if least := ruin(h, needed.Value); least.Value > target {
			needed = meet(target, needed.Value, least.Value, s.scale(h), func(amount float64) figure.Figure { return ruin(h, amount) })
		}
		return figure.Figure{}
	})
	switch {
	case enough && has >= 0 && needed.Value > has:
		needed.Value = has
	case !enough && needed.Value <= has:
		needed.Value = math.Nextafter(has, math.Inf(1))
	}
	return needed
}

// scale is an amount of the order of a horizon's bad losses.
func (s *Solver) scale(h *horizon) float64 {
	t := &s.tables[tails/2]
	expected := s.model.Rate * h.years
	return t.amount(min(0.02/expected, 0.5)) + 0.3*expected*t.mean
}

// meet finds an amount, above one at which a chance is over the target, at which it has just come down to it.
func meet(target, low, atLow, scale float64, chance func(float64) figure.Figure) figure.Figure {
	gap := func(p float64) float64 { return math.Log(target / max(p, Resolution)) }
	var near, far struct{ at, gap, doubt float64 }
	far.at, far.gap = low, gap(atLow)
	found, err := root.Search{Low: low, AtLow: far.gap, High: figure.Largest, Guess: low + scale, Tolerance: 1e-6}.Find(func(amount float64) float64 {
		f := chance(amount)
		value := gap(f.Value)
		if math.Abs(value) > 0.02 && math.Abs(value) < math.Abs(far.gap) {
			far.at, far.gap = amount, value
		}
		if near.at, near.doubt = amount, f.Error/target; value >= 0 && value < 1e-4 {
			near.gap = 1
			return 0
		}
		return value - 5e-5
	})
	if near.gap == 0 { // The chance jumps over the target.
		near.at = found.High
	}
	if err != nil || near.at > figure.Largest/2 {
		return figure.Infinite("no amount brings the chance of ruin down to the target")
	}
	return figure.Figure{Value: near.at, Error: min(near.doubt*math.Abs((far.at-near.at)/far.gap), near.at/2)}
}

// SurplusQuantile is the surplus that the book falls short of with a chance, at a part of the coming year.
func (s *Solver) SurplusQuantile(chance, years float64) float64 {
	h := s.horizon(1)
	scale, earned := s.scale(h)+math.Abs(s.model.Premium), s.model.Premium
	// The search is over the fall, from the most that premium could bring.
	least := -math.Abs(earned)*years - scale
	found, _ := root.Search{Low: 0, High: figure.Largest, Guess: -least, Tolerance: 1e-4}.Find(func(fall float64) float64 {
		return chance - h.average(func(f *future) float64 {
			below, _ := f.below(years, least+fall, earned)
			return below
		}).Value
	})
	return s.model.Surplus - (least+found.At)*h.growth
}
