package estimators

import (
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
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
	Interval *figure.Interval `json:"interval"`
	// RuinAveraged is the forecast's chance of ruin, and for ever the mean over the models that the claims leave possible.
	RuinAveraged *float64 `json:"ruin_averaged"`
}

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
	// PicardCost adds up the distance from zero over the time in the whole band.
	PicardCost *float64 `json:"picard_cost"`
	// CrossingsLow and CrossingsHigh count the climbs through each edge.
	CrossingsLow  *float64 `json:"crossings_low"`
	CrossingsHigh *float64 `json:"crossings_high"`
}

// Horizon is the outlook over a number of years.
type Horizon struct {
	Years float64 `json:"years"`
	Outlook
}

func newOutlook(request engine.Request) Outlook {
	o := Outlook{OutlookDetail: &OutlookDetail{}}
	if request.Target > 0 {
		o.Needed = &Needed{}
	}
	if request.Band != nil {
		o.Band = &BandFigures{Low: figure.IfFinite(request.Band.Low), High: figure.IfFinite(request.Band.High)}
	}
	return o
}
