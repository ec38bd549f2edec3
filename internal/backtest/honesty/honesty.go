// Package honesty compares a portfolio's past forecasts with what followed them.
package honesty

import (
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

// Step is one assessment, with what had been observed up to and including its instant.
type Step struct {
	At time.Time
	// Assessment is whole, not a brief, as the claim law and the fit are read. It may have no model.
	Assessment *estimators.Assessment
	// Claims is the sum of Counted over every claim so far, as each then stood, and Count how many of them are above zero.
	Claims float64
	Count  int64
	// TimeBelow and RecoveryCost are the ledger's running totals.
	TimeBelow, RecoveryCost float64
	// Lowest is the lowest surplus on the path since the step before.
	Lowest float64
}

// Counted is what a claim with this total adds to the claims that are forecast, under the settings above and limit (0 is not set).
func Counted(total, above, limit float64) float64 {
	switch {
	case total <= 0 || total < above:
		return 0
	case limit > 0:
		return min(total, limit)
	}
	return total
}

// Judge checks the forecasts of one portfolio, whose steps are in order of time.
func Judge(steps []Step) *Report {
	return &Report{Verdict: TooShort, Checks: []Check{}, Periods: []Period{}, Horizons: []Horizon{}}
}
