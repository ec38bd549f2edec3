// Package tail fits a generalised Pareto law to the largest claims. It lies
// below packages law and fit, which both splice such a tail to a body of claims.
package tail

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

const (
	// fewestAmounts is how many distinct amounts a tail must hold.
	fewestAmounts = 4
	// The likelihood has no maximum for shapes under −1, and is irregular under −1/2.
	leastShape, mostShape = -0.5, 10
	// mostShapeWithMean stops short of 1, where a tail would keep its mean only by claims too rare to matter at any horizon.
	mostShapeWithMean = 0.95
	// fewestForNoMean is the size of tail from which a shape of 1 or more is believed.
	// In a smaller one, claims that do have a mean often give such a shape by chance.
	fewestForNoMean = 50
	// A tail with no mean must also give this chance to there being no claim above the largest,
	// and that claim must be this share of the total.
	leastChanceOfNoLarger, leastShareOfLargest = 0.01, 0.02
)

// Point stands for Weight claims of one Amount.
type Point struct{ Amount, Weight float64 }

// Claims are the amounts under Limit, distinct and ascending, and the number Capped at it. No limit is 0.
type Claims struct {
	Points        []Point
	Capped, Limit float64
}

// Fit says that a Share of claims exceed Threshold, by y with F̄(y) = (1 + Shape·y/Scale)^(−1/Shape).
type Fit struct {
	Threshold, Shape, Scale, Share float64
	// Claims counts those above the threshold, and Body the points at or under it.
	Claims float64
	Body   int
}

// Start is where the tail of n uncapped claims begins: under the largest n^(2/3), halfway
// to the next amount. That count balances bias against variance for the usual heavy tails,
// and unlike a search for the best threshold it moves by at most one with each new claim.
func (c Claims) Start() (float64, error) {
	var count, taken float64
	for _, p := range c.Points {
		count += p.Weight
	}
	wanted := math.Pow(count, 2.0/3) + 1e-6
	for i := len(c.Points) - 1; i >= 0 && taken <= count/2; i-- {
		if len(c.Points)-1-i >= fewestAmounts && taken+c.Points[i].Weight > wanted {
			return c.Points[i].Amount/2 + c.Points[i+1].Amount/2, nil
		}
		taken += c.Points[i].Weight
	}
	return 0, fmt.Errorf("the larger half of the claims has fewer than %d distinct amounts, too few to show a tail", fewestAmounts)
}

// Likeliest fits the claims above a threshold by maximum likelihood.
func (c Claims) Likeliest(threshold float64) (Fit, error) {
	e, err := c.over(threshold)
	if err != nil {
		return Fit{}, err
	}
	return e.fit(e.likeliest()), nil
}

// Forecast fits the claims above Start by the likeliest tail that keeps their mean, and so
// the book's loading, and that has no last amount. Where the free fit, which is also returned,
// shows that there is no mean to keep, it is the forecast.
func (c Claims) Forecast() (forecast, free Fit, err error) {
	threshold, err := c.Start()
	if err != nil {
		return Fit{}, Fit{}, err
	}
	e, err := c.over(threshold)
	if err != nil {
		return Fit{}, Fit{}, err
	}
	free = e.fit(e.likeliest())
	most := float64(mostShape)
	if c.Limit == 0 {
		if c.showNoMean(free) {
			return free, free, nil
		}
		most = mostShapeWithMean
	}
	shape := peak(func(shape float64) float64 { return e.logLik(shape, e.scaleKeepingMean(shape)) }, 0, most)
	if shape < 1e-6 {
		shape = 0
	}
	return e.fit(shape, e.scaleKeepingMean(shape)), free, nil
}

// showNoMean tells whether the claims bear out a shape of 1 or more. A cluster just over the
// threshold gives such a shape too, but then the largest claim is far too small for it.
func (c Claims) showNoMean(free Fit) bool {
	if free.Shape < 1 || free.Claims < fewestForNoMean {
		return false
	}
	var total float64
	for _, p := range c.Points {
		total += p.Weight * p.Amount
	}
	largest := c.Points[len(c.Points)-1].Amount
	expectedBeyond := free.Claims * math.Exp(-stretched(free.Shape, (largest-free.Threshold)/free.Scale))
	return math.Exp(-expectedBeyond) >= leastChanceOfNoLarger && largest >= leastShareOfLargest*total
}

// excesses are the claims over a threshold, in units of their mean excess.
type excesses struct {
	frame               Fit
	points              []Point
	known, capped, room float64 // room is the excess at the limit, or 0
	unit                float64
}

func (c Claims) over(threshold float64) (*excesses, error) {
	body := sort.Search(len(c.Points), func(i int) bool { return c.Points[i].Amount > threshold })
	if len(c.Points)-body < fewestAmounts {
		return nil, fmt.Errorf("fewer than %d distinct amounts lie above the threshold; lower it", fewestAmounts)
	}
	e := &excesses{points: slices.Clone(c.Points[body:]), capped: c.Capped, room: max(c.Limit-threshold, 0)}
	var under float64
	for _, p := range c.Points[:body] {
		under += p.Weight
	}
	for _, p := range e.points {
		e.known += p.Weight
		e.unit += p.Weight * (p.Amount - threshold)
	}
	count := e.known + e.capped
	if e.unit = (e.unit + e.capped*e.room) / count; !(e.unit > 0) || math.IsInf(e.unit, 1) {
		return nil, errors.New("the amounts are out of the range of the arithmetic")
	}
	for i, p := range e.points {
		e.points[i].Amount = (p.Amount - threshold) / e.unit
	}
	e.room /= e.unit
	e.frame = Fit{Threshold: threshold, Share: count / (count + under), Claims: count, Body: body}
	return e, nil
}

func (e *excesses) fit(shape, scale float64) Fit {
	fit := e.frame
	fit.Shape, fit.Scale = shape, scale*e.unit
	return fit
}

// stretched is ln(1 + θy)/θ, which is y at θ = 0.
func stretched(theta, y float64) float64 {
	if theta == 0 {
		return y
	}
	return math.Log1p(theta*y) / theta
}

// sums adds up stretched over the claims under the limit, and over all.
func (e *excesses) sums(theta float64) (known, all float64) {
	for _, p := range e.points {
		known += p.Weight * stretched(theta, p.Amount)
	}
	if e.capped == 0 {
		return known, known
	}
	return known, known + e.capped*stretched(theta, e.room)
}

func (e *excesses) logLik(shape, scale float64) float64 {
	known, all := e.sums(shape / scale)
	return -e.known*math.Log(scale) - (all+shape*known)/scale
}

// likeliest searches over θ = shape/scale alone, since the best scale for each θ is
// Σ ln(1 + θy)/θ divided by the claims under the limit. The search is over ln(1 + θ·largest).
func (e *excesses) likeliest() (shape, scale float64) {
	largest := e.points[len(e.points)-1].Amount
	if e.capped > 0 {
		largest = e.room
	}
	profile := func(free float64) float64 {
		theta := math.Expm1(free) / largest
		known, all := e.sums(theta)
		scale = all / e.known
		if shape = theta * scale; shape < leastShape || shape > mostShape {
			return math.Inf(-1)
		}
		return -e.known*math.Log(scale) - theta*known
	}
	profile(peak(profile, -12, 36))
	return shape, scale
}

// scaleKeepingMean solves E min(Y, room) = 1. The left side is concave and rises with the scale.
func (e *excesses) scaleKeepingMean(shape float64) float64 {
	if e.room == 0 {
		return 1 - shape
	}
	// The bracket is finite, so it always closes.
	found, _ := root.Search{Low: math.Exp(-200), High: math.Exp(40), Guess: 1, Tolerance: 4e-15}.Find(func(scale float64) float64 {
		hazard := stretched(shape, e.room/scale)
		if shape == 1 {
			return math.Log(scale * hazard)
		}
		return math.Log(scale * math.Expm1((shape-1)*hazard) / (shape - 1))
	})
	return found.High
}

// peak finds where f is greatest: on a grid, and then by halving the grid about the best point.
func peak(f func(float64) float64, low, high float64) float64 {
	const cells = 16
	step := (high - low) / cells
	best, top := low, math.Inf(-1)
	try := func(x float64) {
		if x < low || x > high {
			return
		}
		if value := f(x); value > top {
			best, top = x, value
		}
	}
	for i := range cells + 1 {
		try(low + float64(i)*step)
	}
	for range 24 {
		step /= 2
		centre := best
		if try(centre - step); best == centre {
			try(centre + step)
		}
	}
	return best
}
