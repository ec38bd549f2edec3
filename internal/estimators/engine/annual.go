package engine

import (
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// annual is a prepared book under annual terms, with any arrivals and interest.
type annual struct {
	book    simulate.Book
	request Request
	// plain is the classical book with unlimited reinstatements and no stop loss. It is nil if there is none.
	plain *classical.Solver
	// paths gives the outlook at each of the request's horizons.
	paths func(surplus float64) []simulate.Outlook
}

func newAnnual(m model.Model, r Request) (*annual, error) {
	if err := checkRange(m); err != nil {
		return nil, err
	}
	a := &annual{book: bookOf(m), request: r}
	// Layers that pay every claim in full leave no law, and the paths then stand alone.
	if claims, err := m.Terms.Plain(m.Claims); err == nil && a.book.Waits == nil {
		if a.plain, err = classical.NewSolver(claims, m.Rate, m.Premium); err != nil {
			return nil, err
		}
	}
	a.paths = remembered(func(surplus float64) []simulate.Outlook { return a.simulate(surplus, r.Horizons) })
	return a, nil
}

func (a *annual) simulate(surplus float64, horizons []float64) []simulate.Outlook {
	book, request := a.book, simulate.Request{Target: a.request.Target, Paired: a.plain != nil}
	if book.Surplus = surplus; a.request.Rough {
		request.Steps = roughSteps
	}
	return book.Within(horizons, request)
}

// simulated gives a figure of the paths, which reach only as far as a horizon.
func simulated(pick func(*annual, Point, simulate.Outlook) figure.Figure) func(*annual, Point) Answer {
	return func(a *annual, at Point) Answer {
		if !at.within() {
			return Answer{Figure: figure.Unknown("annual terms are simulated, and no path runs for ever; give a long horizon")}
		}
		if i := slices.Index(a.request.Horizons, at.Years); i >= 0 {
			return Answer{pick(a, at, a.paths(at.Surplus)[i]), BySimulation}
		}
		return Answer{pick(a, at, a.simulate(at.Surplus, []float64{at.Years})[0]), BySimulation}
	}
}

func (a *annual) ruin(at Point, paths simulate.Outlook) figure.Figure {
	if a.plain == nil {
		return paths.Ruin
	}
	return paths.Steadied(a.plain.Within(at.Surplus, at.Years).Ruin)
}

const beforeAnnualTerms = "this is before the annual terms, and so counts none of their recoveries"

var withAnnualTerms = table[*annual]{
	profile: Profile{
		Departure: "annual terms", Slow: true, SlowHorizons: true,
		Remarks: map[string]string{"model.claim_mean": beforeAnnualTerms, "model.loading": beforeAnnualTerms},
	},
	prepare:  newAnnual,
	withheld: map[string]string{"premium_needed": "the premium needed is not worked out with annual terms; try premiums in turn"},
	figures: map[string]func(*annual, Point) Answer{
		"ruin":           simulated((*annual).ruin),
		"time_below":     simulated(func(_ *annual, _ Point, o simulate.Outlook) figure.Figure { return o.TimeBelow }),
		"recovery_cost":  simulated(func(_ *annual, _ Point, o simulate.Outlook) figure.Figure { return o.RecoveryCost }),
		"capital_needed": simulated(func(_ *annual, _ Point, o simulate.Outlook) figure.Figure { return o.CapitalNeeded }),
		"by_claim": func(a *annual, at Point) Answer {
			book := a.book
			book.Surplus = at.Surplus
			return Answer{book.ByClaim(a.request.ByClaim, simulate.Request{}), BySimulation}
		},
	},
}
