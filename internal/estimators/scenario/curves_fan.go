package scenario

import (
	"fmt"
	"math"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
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

// newFan has each quantile's first point, the surplus now.
func newFan(surplus float64) *Fan {
	// The fan opens as the root of time, so the points crowd at the start.
	fan := &Fan{Years: grid(fanYears, fanSteps, 2)}
	for _, p := range fanProbabilities {
		fan.Quantiles = append(fan.Quantiles, FanQuantile{Probability: p, Surplus: []*float64{&surplus}})
	}
	return fan
}

func (c *Curves) drawForecastFan(solver *forecast.Solver, surplus float64) {
	c.Fan = newFan(surplus)
	for i := range c.Fan.Quantiles {
		q := &c.Fan.Quantiles[i]
		for _, years := range c.Fan.Years[1:] {
			at := figure.IfFinite(solver.SurplusQuantile(q.Probability, years))
			if q.Surplus = append(q.Surplus, at); at == nil {
				c.Notes[fmt.Sprintf("fan.quantiles.%d.surplus", i)] = figure.Unresolved
			}
		}
	}
}

// drawFittedFan uses that the quantile of u + ct − S(t) at p is u + ct less that of S(t) at 1 − p.
func (c *Curves) drawFittedFan(model model.Model) {
	fan := newFan(model.Surplus)
	for _, years := range fan.Years[1:] {
		total, err := compound.New(model.Claims, model.Rate*years, model.CountDispersion())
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
			q.Surplus = append(q.Surplus, figure.IfFinite(model.Surplus+model.Premium*years-claims.Value))
		}
	}
	var remarks []string
	if model.Dispersion > 0 {
		remarks = append(remarks, "allows for overdispersed counts, as next year's total claims do")
	} else if model.Waits != nil {
		remarks = append(remarks, "approximates the counts of renewal arrivals, as next year's total claims do")
	}
	if model.Interest > 0 {
		remarks = append(remarks, "leaves out interest, so it errs on the low side")
	}
	if remarks != nil {
		c.Notes["fan"] = "the fan " + strings.Join(remarks, ", and ")
	}
	c.Fan = fan
}
