package estimators

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
)

const (
	fanYears = 1
	fanSteps = 8
	// fanPoints sizes each lattice: enough for a chart.
	fanPoints = 1 << 8
)

var fanProbabilities = []float64{0.005, 0.05, 0.25, 0.5, 0.75, 0.95}

// Fan is where the surplus may be at each of some years from now. It is not the lowest on the way, on which ruin turns.
type Fan struct {
	Years     []float64     `json:"years"`
	Quantiles []FanQuantile `json:"quantiles"`
}

// FanQuantile holds, for each date, the surplus that the book falls short of with this Probability.
type FanQuantile struct {
	Probability float64    `json:"probability"`
	Surplus     []*float64 `json:"surplus"`
}

// drawFan uses that the quantile of u + ct − S(t) at p is u + ct less that of S(t) at 1 − p.
func (c *Curves) drawFan(model Model) {
	// The fan opens as the root of time, so the points crowd at the start.
	fan := &Fan{Years: grid(fanYears, fanSteps, 2)}
	for _, p := range fanProbabilities {
		fan.Quantiles = append(fan.Quantiles, FanQuantile{Probability: p, Surplus: []*float64{&model.Surplus}})
	}
	dispersion := 1.0
	if model.Waits != nil {
		// Over a long time, the variance of a renewal count over its mean is the waits' squared coefficient of variation.
		dispersion = max(model.Waits.Moment(2)*model.Rate*model.Rate-1, 1)
	}
	for _, years := range fan.Years[1:] {
		total, err := compound.New(model.Claims, model.Rate*years, dispersion)
		if err != nil {
			c.Notes["fan"] = err.Error()
			return
		}
		for i := range fan.Quantiles {
			q := &fan.Quantiles[i]
			claims := compound.TailAt(total, 1-q.Probability, fanPoints).Amount
			if math.IsNaN(claims.Value) {
				c.Notes[fmt.Sprintf("fan.quantiles.%d.surplus", i)] = claims.Reason
			}
			q.Surplus = append(q.Surplus, ifFinite(model.Surplus+model.Premium*years-claims.Value))
		}
	}
	const counts = "approximates the counts of renewal arrivals, as next year's total claims do"
	const interest = "leaves out interest, so it errs on the low side"
	switch {
	case model.Waits != nil && model.Interest > 0:
		c.Notes["fan"] = "the fan " + counts + ", and " + interest
	case model.Waits != nil:
		c.Notes["fan"] = "the fan " + counts
	case model.Interest > 0:
		c.Notes["fan"] = "the fan " + interest
	}
	c.Fan = fan
}
