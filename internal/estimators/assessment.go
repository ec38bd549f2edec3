// Package estimators turns a model, or a portfolio's events, into an assessment of its risk of ruin.
package estimators

import (
	"strings"
	"time"
)

// Assessment holds every figure of one model. A figure that is infinite or cannot
// be computed is nil, with its reason in Notes under its JSON path.
type Assessment struct {
	// AsOf and Events are the portfolio's clock and count of events; a calculation has neither.
	AsOf   *time.Time `json:"as_of,omitempty"`
	Events int64      `json:"events,omitempty"`

	Model                 ModelFigures `json:"model"`
	AdjustmentCoefficient *float64     `json:"adjustment_coefficient"`
	LundbergBound         *float64     `json:"lundberg_bound"`
	CramerLundberg        *float64     `json:"cramer_lundberg"`
	*Asymptotes
	// Refined is nil without renewal arrivals, Interest without interest, and FirstClaims unless it was asked for.
	*Refined
	Interest *InterestFigures `json:"interest,omitempty"`
	*FirstClaims

	// Target is the chance of ruin that the capital and premium needed are for.
	Target   *float64  `json:"target,omitempty"`
	Ultimate Ultimate  `json:"ultimate"`
	Horizons []Horizon `json:"horizons"`

	// Periods and Aggregate are a portfolio's figures at reporting dates, if it has those, and next year's total claims.
	Periods   *PeriodFigures    `json:"periods,omitempty"`
	Aggregate *AggregateFigures `json:"aggregate,omitempty"`

	// Fit and Warnings say what a portfolio's model rests on, and where it may mislead; a calculation has neither.
	Fit      *FitReport `json:"fit,omitempty"`
	Warnings []string   `json:"warnings,omitempty"`

	// Errors holds estimates of numerical error by path.
	Errors map[string]float64 `json:"errors"`
	// Methods names the method behind each figure that exists, by path. A brief has none.
	Methods map[string]string `json:"methods,omitempty"`
	// Notes holds reasons and remarks by path. The note of an infinite figure starts with "infinite: ".
	Notes map[string]string `json:"notes"`
}

// Asymptotes holds the asymptote for a heavy tail, and how far each asymptote lies above the exact chance of ruin.
type Asymptotes struct {
	CramerLundbergGap *float64 `json:"cramer_lundberg_gap"`
	HeavyTail         *float64 `json:"heavy_tail"`
	HeavyTailGap      *float64 `json:"heavy_tail_gap"`
}

// Refined holds Lundberg's bound, sharpened by the least that a claim overshoots.
type Refined struct {
	RefinedBound *float64 `json:"refined_bound"`
}

// FirstClaims is the chance of ruin at or before one of the coming claims.
type FirstClaims struct {
	ByClaimCount int      `json:"by_claim_count"`
	ByClaim      *float64 `json:"by_claim"`
}

// ModelFigures describes the model behind an assessment.
type ModelFigures struct {
	// Claims is the law as law.Parse reads it.
	Claims    *string  `json:"claims"`
	ClaimMean *float64 `json:"claim_mean"`
	Rate      *float64 `json:"rate"`
	Premium   *float64 `json:"premium"`
	Loading   *float64 `json:"loading"`
	Surplus   *float64 `json:"surplus"`
	// Waits is the law of the years between claims, absent for Poisson arrivals. Interest is a force a year, absent if none.
	Waits    *string  `json:"waits,omitempty"`
	Interest *float64 `json:"interest,omitempty"`
}

const infinitePrefix = "infinite: "

// Infinite tells whether the figure at a JSON path is null because it is infinite.
func (a *Assessment) Infinite(path string) bool {
	return strings.HasPrefix(a.Notes[path], infinitePrefix)
}

// Unassessed stands for a portfolio that has no model. It shows the parts that are
// known, and every other figure is null for the one reason given.
func Unassessed(known ModelFigures, request Request, reason string) *Assessment {
	a := newAssessment(request)
	a.Model = known
	if known.Claims == nil {
		a.Notes["model.claims"] = reason
	}
	for path, value := range a.figures() {
		if value == nil {
			a.Notes[path] = reason
		}
	}
	return a
}

func newAssessment(request Request) *Assessment {
	a := &Assessment{
		Asymptotes: &Asymptotes{},
		Horizons:   make([]Horizon, len(request.Horizons)),
		Errors:     map[string]float64{},
		Notes:      map[string]string{},
	}
	for i, horizonYears := range request.Horizons {
		a.Horizons[i] = Horizon{Years: horizonYears, Outlook: newOutlook(request)}
	}
	a.Ultimate = newUltimate(request)
	if request.ByClaim > 0 {
		a.FirstClaims = &FirstClaims{ByClaimCount: request.ByClaim}
	}
	if request.Target > 0 {
		a.Target = &request.Target
	}
	return a
}
