package engine

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/renewal"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

const (
	byWienerHopf = "Wiener–Hopf"
	byLattice    = "lattice"
	// renewalBudget is the claims simulated where no deterministic method holds.
	renewalBudget = 10_000_000
)

// walk is a prepared book without interest, seen as a random walk from claim to claim.
type walk struct {
	*renewal.Solver
	book    simulate.Book
	request Request

	bounds    func(surplus float64) renewal.Bounds
	ruinEver  func(surplus float64) Answer
	below     func(Point) figure.Outlook
	band      func(Point) classical.Band
	capital   func(horizonYears float64) figure.Figure
	simulated func(Point) simulate.Outlook
}

func newWalk(m model.Model, r Request) *walk {
	waits := m.Waits
	if waits == nil {
		waits = law.Exponential{Mean: 1 / m.Rate}
	}
	w := &walk{Solver: renewal.NewSolver(m.Claims, waits, m.Premium), book: bookOf(m), request: r}
	w.bounds = remembered(w.Bounds)
	w.ruinEver = remembered(func(surplus float64) Answer {
		ruin := Answer{w.Ruin(surplus, Ever), byWienerHopf}
		if math.IsNaN(ruin.Value) {
			ruin = Answer{w.OnLattice(surplus, 0), byLattice}
		}
		return under(w.bounds(surplus).Refined, ruin)
	})
	w.below = remembered(func(at Point) (o figure.Outlook) {
		o.TimeBelow, o.RecoveryCost = w.Below(at.Surplus, at.Years)
		return o
	})
	w.band = remembered(func(at Point) classical.Band { return w.Band(at.Surplus, at.Years, r.Band.Low, r.Band.High) })
	w.capital = remembered(func(horizonYears float64) figure.Figure { return w.CapitalNeeded(r.Target, horizonYears) })
	w.simulated = remembered(func(at Point) simulate.Outlook {
		book, steps := w.book, renewalBudget
		if book.Surplus = at.Surplus; r.Rough {
			steps = roughSteps
		}
		return book.Within([]float64{at.Years}, simulate.Request{Target: r.Target, Steps: steps / max(len(r.Horizons), 1)})[0]
	})
	return w
}

var withRenewal = table[*walk]{
	profile: Profile{Departure: "renewal arrivals", Slow: true, SlowHorizons: true},
	prepare: func(m model.Model, r Request) (*walk, error) {
		if err := checkRange(m); err != nil {
			return nil, err
		}
		return newWalk(m, r), nil
	},
	everOnly: map[string]string{
		"premium_needed": "with renewal arrivals the premium needed is worked out only for ruin ever, and that premium is enough for any horizon",
	},
	figures: map[string]func(*walk, Point) Answer{
		"ruin": func(w *walk, at Point) Answer {
			if !at.within() {
				return w.ruinEver(at.Surplus)
			}
			simulated := func() figure.Figure { return w.simulated(at).Ruin }
			if w.request.Rough {
				return orSimulated(Answer{w.RoughRuin(at.Surplus, at.Years), byWienerHopf}, simulated)
			}
			return under(w.ruinEver(at.Surplus).Figure, orSimulated(Answer{w.Ruin(at.Surplus, at.Years), byWienerHopf}, simulated))
		},
		"time_below": func(w *walk, at Point) Answer {
			return w.belowZero(at, func(o figure.Outlook) figure.Figure { return o.TimeBelow })
		},
		"recovery_cost": func(w *walk, at Point) Answer {
			return w.belowZero(at, func(o figure.Outlook) figure.Figure { return o.RecoveryCost })
		},
		"capital_needed": func(w *walk, at Point) Answer {
			ever := w.capital(Ever)
			if !at.within() {
				return Answer{ever, byWienerHopf}
			}
			return under(ever, orSimulated(Answer{w.capital(at.Years), byWienerHopf}, func() figure.Figure { return w.simulated(at).CapitalNeeded }))
		},
		"premium_needed": func(w *walk, at Point) Answer {
			return Answer{w.PremiumNeeded(w.request.Target, at.Surplus), byWienerHopf}
		},

		"band.time":           func(w *walk, at Point) Answer { return transformed(w.band(at).Time) },
		"band.cost":           func(w *walk, at Point) Answer { return transformed(w.band(at).Cost) },
		"band.squared_cost":   func(w *walk, at Point) Answer { return transformed(w.band(at).SquaredCost) },
		"band.picard_cost":    func(w *walk, at Point) Answer { return transformed(w.band(at).PicardCost) },
		"band.crossings_low":  func(w *walk, at Point) Answer { return transformed(w.band(at).CrossingsLow) },
		"band.crossings_high": func(w *walk, at Point) Answer { return transformed(w.band(at).CrossingsHigh) },

		"by_claim":               func(w *walk, at Point) Answer { return w.byClaim(at.Surplus, w.ruinEver(at.Surplus).Figure) },
		"adjustment_coefficient": func(w *walk, at Point) Answer { return Answer{w.bounds(at.Surplus).Coefficient, byRoot} },
		"lundberg_bound":         func(w *walk, at Point) Answer { return Answer{w.bounds(at.Surplus).Lundberg, byFormula} },
		"refined_bound":          func(w *walk, at Point) Answer { return Answer{w.bounds(at.Surplus).Refined, byFormula} },
	},
}

// checkRange refuses amounts and rates that no solver can compute with.
func checkRange(m model.Model) error {
	_, err := classical.NewSolver(m.Claims, m.Rate, m.Premium)
	return err
}

func (w *walk) belowZero(at Point, pick func(figure.Outlook) figure.Figure) Answer {
	ever := pick(w.below(at.ever()))
	if !at.within() {
		return transformed(ever)
	}
	return under(ever, orSimulated(transformed(pick(w.below(at))), func() figure.Figure { return pick(w.simulated(at).Outlook) }))
}

func (w *walk) byClaim(surplus float64, ruinEver figure.Figure) Answer {
	claims, book := w.request.ByClaim, w.book
	ruin := Answer{w.ByClaim(surplus, claims), byWienerHopf}
	if math.IsNaN(ruin.Value) {
		ruin = Answer{w.OnLattice(surplus, claims), byLattice}
	}
	book.Surplus = surplus
	return under(ruinEver, orSimulated(ruin, func() figure.Figure { return book.ByClaim(claims, simulate.Request{Steps: renewalBudget}) }))
}

// orSimulated simulates only a figure that the deterministic method does not resolve.
func orSimulated(solved Answer, simulated func() figure.Figure) Answer {
	if math.IsNaN(solved.Value) {
		return Answer{simulated(), BySimulation}
	}
	return solved
}

// under keeps numerical error from lifting a figure above one that it cannot truly exceed.
func under(ceiling figure.Figure, a Answer) Answer {
	highest := ceiling.Value + ceiling.Error
	switch {
	case math.IsNaN(highest) || a.Reason != "":
	case highest < a.Error: // The figure is lost in its error, and the ceiling says more.
		a.Figure = figure.Figure{Value: min(a.Value, ceiling.Value), Error: highest}
	case a.Value > ceiling.Value:
		a.Value, a.Error = ceiling.Value, max(a.Error, ceiling.Error)
	}
	return a
}
