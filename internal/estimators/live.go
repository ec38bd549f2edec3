package estimators

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
)

const (
	// DefaultTarget is one ruin in 200.
	DefaultTarget = 0.005
	// MinClaims is the fewest claims from which a law is estimated.
	MinClaims = 10
	// roughClaims is the count under which an estimate carries a warning. The
	// standard error of a rate from so few claims is over a tenth of it.
	roughClaims = 100
)

// Options are a portfolio's settings for its assessments.
type Options struct {
	// Law is "auto" (or empty), "spliced", "empirical" or a family.
	Law string
	// Above is the recording threshold and Limit the most paid for a claim; 0 is not set.
	Above, Limit float64
	// Horizons are in years.
	Horizons []float64
	// Target is the chance of ruin for which to give the capital and the premium needed; 0 is DefaultTarget.
	Target float64
	Models
}

// Check reports the first setting that cannot be used, by its name.
func (o Options) Check() error {
	if err := fit.CheckSetting(cmp.Or(o.Law, fit.Auto)); err != nil {
		return fmt.Errorf("law: %w", err)
	}
	switch {
	case !(o.Above >= 0) || math.IsInf(o.Above, 0):
		return fmt.Errorf("above: %v is not an amount; give a positive one, or leave it out", o.Above)
	case !(o.Limit >= 0) || math.IsInf(o.Limit, 0):
		return fmt.Errorf("limit: %v is not an amount; give a positive one, or leave it out", o.Limit)
	case o.Limit > 0 && o.Limit <= o.Above:
		return errors.New("limit: it must be greater than above, or no claim could lie between them")
	}
	if err := (Request{Target: o.Target}).Check(); err != nil {
		return err
	}
	if err := (Request{Horizons: o.Horizons}).Check(); err != nil {
		return fmt.Errorf("horizons: %w", err)
	}
	return o.check(o.Horizons)
}

// FitReport says what the claim law of an assessment rests on.
type FitReport struct {
	// Claims counts the claims in the fit, and Capped those of them at or above the limit.
	Claims         int64 `json:"claims"`
	Capped         int64 `json:"capped"`
	SetApart       int64 `json:"set_apart"`
	BelowThreshold int64 `json:"below_threshold"`
	// ObservedMean is the mean of the claims in the fit, and MeanError its standard error.
	ObservedMean float64 `json:"observed_mean,omitempty"`
	MeanError    float64 `json:"mean_error,omitempty"`
	// Dispersion is the variance of claim counts over their mean, 1 for Poisson counts, among periods of
	// DispersionYears. Both are absent while there are too few periods or claims.
	Dispersion      float64 `json:"dispersion,omitempty"`
	DispersionYears float64 `json:"dispersion_years,omitempty"`
	// Chosen is a family, "spliced" or "empirical", and is absent when there is no law.
	Chosen string `json:"chosen,omitempty"`
	Why    string `json:"why"`
	// Waits is the family of the waits between claims, or "empirical", under renewal arrivals.
	Waits string `json:"waits,omitempty"`
	// Tail describes the largest claims, and is absent when they are too few.
	Tail *fit.Tail `json:"tail,omitempty"`
	// ObservedOnly is present when the law's tail is too heavy for an adjustment coefficient.
	ObservedOnly *ObservedOnly `json:"observed_only,omitempty"`
}
