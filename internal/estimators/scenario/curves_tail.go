package scenario

import (
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// The observed tail keeps this many of its largest points, and at most as many of the rest.
	tailPoints = 60
	// tailReach is how many times the largest claim the fitted curve runs to.
	tailReach = 3
)

// TailCurves set the claim law against the claims.
type TailCurves struct {
	Observed Exceedances  `json:"observed"`
	Fitted   *Exceedances `json:"fitted"`
}

// Exceedances give the share of claims that reach each amount. That counts those equal to it, so that the
// largest claim and the claims at a limit have a place on a log axis.
type Exceedances struct {
	Amount []float64 `json:"amount"`
	Share  []float64 `json:"share"`
}

// drawTail is given either the fitted law or why there is none.
func (c *Curves) drawTail(claims *fit.Summary, fitted law.Law, noLaw error) {
	if claims == nil || claims.Count() == 0 {
		c.Notes["tail"] = "there is no claim in the window"
		return
	}
	c.Tail = &TailCurves{}
	amounts, shares := claims.Exceedances()
	observed, stride := &c.Tail.Observed, len(amounts)/tailPoints+1
	for i, amount := range amounts {
		if i%stride == 0 || i >= len(amounts)-tailPoints {
			observed.Amount, observed.Share = append(observed.Amount, amount), append(observed.Share, shares[i])
		}
	}
	if noLaw != nil {
		c.Notes["tail.fitted"] = noLaw.Error()
		return
	}

	least, largest := amounts[0], amounts[len(amounts)-1]
	points := []float64{least, largest}
	span := math.Log(tailReach) + math.Log(largest) - math.Log(least)
	for i := 1; i <= 2*tailPoints; i++ {
		points = append(points, math.Exp(math.Log(least)+span*float64(i)/(2*tailPoints)))
	}
	if atoms, _ := law.Breaks(fitted); len(atoms) > 0 { // A capped law ends at its last atom.
		points = append(points, atoms[len(atoms)-1].Value)
	}
	slices.Sort(points)
	curve := &Exceedances{Amount: []float64{}, Share: []float64{}}
	for _, amount := range slices.Compact(points) {
		// A light tail soon falls so far below the rarest claim that it would flatten the rest of the chart.
		if share := fitted.Survival(math.Nextafter(amount, 0)); share*float64(claims.Count()) >= 1e-3 {
			curve.Amount, curve.Share = append(curve.Amount, amount), append(curve.Share, share)
		}
	}
	c.Tail.Fitted = curve
}
