package estimators

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Outlook is what to expect within one horizon, or for ever.
type Outlook struct {
	Ruin     *float64 `json:"ruin"`
	DeVylder *float64 `json:"de_vylder"`
	// TimeBelow is in years, and RecoveryCost in money × years.
	TimeBelow    *float64 `json:"time_below"`
	RecoveryCost *float64 `json:"recovery_cost"`
	// Uncertainty is nil in a calculation, OutlookDetail in a brief, Needed without a target, and Band without a band.
	*Uncertainty
	*OutlookDetail
	*Needed
	Band *BandFigures `json:"band,omitempty"`
}

// Uncertainty says how sure a chance of ruin is, given that its model was estimated.
type Uncertainty struct {
	Interval *Interval `json:"interval"`
	// RuinAveraged is the mean chance of ruin over the models that the claims leave possible.
	RuinAveraged *float64 `json:"ruin_averaged"`
}

// Interval is the low and the high end of a 90% interval.
type Interval [2]float64

// OutlookDetail holds the figures of an outlook that a brief leaves out.
type OutlookDetail struct {
	// DeVylderGap is De Vylder's approximation less the exact chance of ruin.
	DeVylderGap *float64 `json:"de_vylder_gap"`
	// NotClimbedOut is the chance that a book now below zero stays there throughout. It is 0 for any other.
	NotClimbedOut *float64 `json:"not_climbed_out"`
}

// Needed holds two ways to bring ruin down to the target. Each is a total, not an addition.
type Needed struct {
	// CapitalNeeded is the surplus that does so at the present premium.
	CapitalNeeded *float64 `json:"capital_needed"`
	// PremiumNeeded is the premium a year that does so at the present surplus.
	PremiumNeeded *float64 `json:"premium_needed"`
}

// BandFigures is what the surplus is expected to do within a band.
type BandFigures struct {
	// Low and High are the edges; an open one is absent.
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
	Time *float64 `json:"time"`
	// Cost and SquaredCost add up the deficit, and its square, over the time in the band's part below zero.
	Cost        *float64 `json:"cost"`
	SquaredCost *float64 `json:"squared_cost"`
	// CrossingsLow and CrossingsHigh count the climbs through each edge.
	CrossingsLow  *float64 `json:"crossings_low"`
	CrossingsHigh *float64 `json:"crossings_high"`
}

// Horizon is the outlook over a number of years.
type Horizon struct {
	Years float64 `json:"years"`
	Outlook
}

func newOutlook(request Request) Outlook {
	o := Outlook{OutlookDetail: &OutlookDetail{}}
	if request.Target > 0 {
		o.Needed = &Needed{}
	}
	if request.Band != nil {
		o.Band = &BandFigures{Low: ifFinite(request.Band.Low), High: ifFinite(request.Band.High)}
	}
	return o
}

// fillExact gives the three exact figures of one horizon, which may be +Inf.
func (c calculation) fillExact(o *Outlook, prefix string, horizonYears float64) (exact figure.Outlook) {
	if math.IsInf(horizonYears, 1) {
		exact = c.solver.Ultimate(c.model.Surplus)
	} else {
		exact = c.solver.Within(c.model.Surplus, horizonYears)
	}
	o.Ruin = c.record(prefix+"ruin", exact.Ruin)
	o.TimeBelow = c.record(prefix+"time_below", exact.TimeBelow)
	o.RecoveryCost = c.record(prefix+"recovery_cost", exact.RecoveryCost)
	return exact
}

// fillOutlook works out all of one horizon, and returns its chance of ruin.
func (c calculation) fillOutlook(o *Outlook, prefix string, horizonYears float64) figure.Figure {
	surplus, exact := c.model.Surplus, c.fillExact(o, prefix, horizonYears)
	deVylder := c.solver.DeVylder(surplus, horizonYears)
	o.DeVylder = c.record(prefix+"de_vylder", deVylder)
	o.DeVylderGap = c.record(prefix+"de_vylder_gap", classical.Gap(deVylder, exact.Ruin))
	o.NotClimbedOut = c.record(prefix+"not_climbed_out", c.solver.NotClimbedOut(surplus, horizonYears))
	if target := c.request.Target; target > 0 {
		o.CapitalNeeded = c.record(prefix+"capital_needed", c.solver.CapitalNeeded(target, horizonYears))
		o.PremiumNeeded = c.record(prefix+"premium_needed", c.solver.PremiumNeeded(target, surplus, horizonYears))
	}
	if edges := c.request.Band; edges != nil {
		band := c.solver.Band(surplus, horizonYears, edges.Low, edges.High)
		o.Band.Time = c.record(prefix+"band.time", band.Time)
		o.Band.Cost = c.record(prefix+"band.cost", band.Cost)
		o.Band.SquaredCost = c.record(prefix+"band.squared_cost", band.SquaredCost)
		o.Band.CrossingsLow = c.record(prefix+"band.crossings_low", band.CrossingsLow)
		o.Band.CrossingsHigh = c.record(prefix+"band.crossings_high", band.CrossingsHigh)
	}
	return exact.Ruin
}
