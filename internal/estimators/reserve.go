package estimators

import (
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
)

// Reserved is in every portfolio's assessment, and in no calculation.
type Reserved struct {
	// Reserve is null where no claim has a loss date.
	Reserve *Reserve `json:"reserve"`
}

// Reserve is what is still to be booked for losses that have already happened.
type Reserve struct {
	Total            *float64         `json:"total"`
	Interval         *figure.Interval `json:"interval"`
	UnreportedClaims *float64         `json:"unreported_claims"`
	// Unreported and Development are the parts of Total, unless their sum is below zero.
	Unreported  *float64 `json:"unreported"`
	Development *float64 `json:"development"`
}

// NoLossDates is why a book has no reserve.
const NoLossDates = "no claim has a loss date (occurred), so claims that are yet to be reported cannot be estimated"

// ReserveOf gives an estimate its JSON form.
func ReserveOf(e *reserve.Estimate) *Reserve {
	return &Reserve{&e.Total, &figure.Interval{e.Low, e.High}, &e.UnreportedClaims, &e.Unreported, &e.Development}
}

func (a *Assessment) addReserve(e *reserve.Estimate) {
	if a.Reserved = (&Reserved{}); e == nil {
		a.Notes["reserve"] = NoLossDates
		return
	}
	a.Reserve = ReserveOf(e)
	if e.Unfinished {
		a.Warnings = append(a.Warnings, "claims are still being reported or revised at the greatest age that the record shows, "+
			"and nothing is allowed for later ones, so the reserve may be too low")
	}
}
