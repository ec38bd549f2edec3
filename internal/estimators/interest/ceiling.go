package interest

import (
	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/renewal"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// noInterest gives the exact figures of the same book with no interest. Its surplus is never higher, so they are ceilings.
type noInterest struct {
	ruin, capital func(surplusOrTarget, years float64) figure.Figure
	belowZero     func(surplus, years float64) (timeBelow, cost figure.Figure)
}

func newNoInterest(book simulate.Book) noInterest {
	if book.Waits != nil {
		s := renewal.NewSolver(book.Claims, book.Waits, book.Premium)
		return noInterest{ruin: s.Ruin, capital: s.CapitalNeeded, belowZero: s.Below}
	}
	s, err := classical.NewSolver(book.Claims, book.Rate, book.Premium)
	if err != nil {
		none := func(_, _ float64) figure.Figure { return figure.Unknown(err.Error()) }
		return noInterest{none, none, func(_, _ float64) (_, _ figure.Figure) { return none(0, 0), none(0, 0) }}
	}
	return noInterest{
		ruin:    func(surplus, years float64) figure.Figure { return s.Within(surplus, years).Ruin },
		capital: s.CapitalNeeded,
		belowZero: func(surplus, years float64) (timeBelow, cost figure.Figure) {
			o := s.Within(surplus, years)
			return o.TimeBelow, o.RecoveryCost
		},
	}
}
