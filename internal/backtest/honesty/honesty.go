// Package honesty compares a portfolio's past forecasts with what followed them.
package honesty

import (
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Step is one assessment, with what had been observed up to and including its instant.
type Step struct {
	At time.Time
	// Assessment is whole, not a brief, as the claim law and the fit are read. It may have no model.
	Assessment *estimators.Assessment
	// ExposureYears is that of the experience behind the assessment: how long a time its claim rate rests on.
	ExposureYears float64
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

// Judge checks the forecasts of one portfolio, whose steps are in order of time. Falls has the windows of its capital.
func Judge(steps []Step, falls []CapitalHorizon) *Report {
	periods, unforecast := forecastPeriods(steps)
	report := &Report{Periods: make([]Period, len(periods)), Unforecast: unforecast, Horizons: []Horizon{}}
	for i := range periods {
		report.Periods[i] = periods[i].Period
	}
	findings := checkPeriods(periods)
	for _, horizonYears := range horizonsOf(steps) {
		windows := cutWindows(steps, horizonYears)
		horizon := Horizon{Years: horizonYears, Windows: make([]Window, len(windows))}
		for i := range windows {
			horizon.Windows[i] = windows[i].Window
		}
		report.Horizons = append(report.Horizons, horizon)
		findings = append(findings, checkWindows(windows, horizonYears, whyNoWindow(steps, horizonYears))...)
	}
	for i := range findings {
		report.Checks = append(report.Checks, findings[i].Check)
	}
	report.Fitted.Verdict, report.Fitted.Sentence = overall(findings, periods)
	capital, checks := judgeCapital(falls)
	report.Capital, report.Checks, report.Ruling = capital, append(report.Checks, checks...), lead(capital.Ruling, report.Fitted, checks)
	return report
}

func yearsBetween(from, to time.Time) float64 {
	return float64(to.UnixMicro()-from.UnixMicro()) / years.Micros
}
