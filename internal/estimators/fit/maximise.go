package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxSteps    = 100
	maxHalvings = 30
	maxStride   = 2.0  // the longest step, in free coordinates
	probe       = 2e-3 // the spacing of finite differences
	// settled is the length of a Newton step after which the error, about its square, is noise.
	settled = 3e-5
	// flat is the curvature of one claim's log-likelihood under which the claims do not determine a parameter.
	flat = 1e-7
)

// likelihood is a family's log-likelihood in free coordinates: any real values
// are allowed, and a change of 1 is a large one.
type likelihood struct {
	at      func(free []float64) estimate
	start   []float64
	reach   []float64            // how far each coordinate may go from its start
	edge    string               // what it means when a threshold makes the search run off
	runsOff string               // or what it means with or without one
	beyond  func(estimate) error // optional: ends a search that runs off in another way
}

// maximise climbs by Newton's method. Unlike a search on values alone, that finds
// the maximum to nine digits in a few dozen passes over the points, and its
// curvature tells a maximum from a likelihood that only levels off.
func (l likelihood) maximise(s *Sample) (estimate, error) {
	perClaim := func(free []float64) float64 { return l.at(free).logLik / s.uncapped() }
	free := slices.Clone(l.start)
	value := perClaim(free)
	for range maxSteps {
		step, rise, curvature, ok := newtonStep(perClaim, free, value)
		if !ok {
			return estimate{}, errors.New("the likelihood is out of the range of the arithmetic at these amounts")
		}
		if curvature > flat && (floats.Norm(step, 2) < settled || rise < 1e-14) {
			floats.Add(free, step)
			return l.found(free), nil
		}
		reached, rose := l.climb(free, step, value*s.uncapped())
		if l.beyond != nil {
			if err := l.beyond(reached); err != nil {
				return estimate{}, err
			}
		}
		if !rose && curvature > flat && rise < 1e-9 {
			return l.found(free), nil // What is left to gain is under the rounding of the likelihood.
		}
		if !rose || l.outOfReach(free) || (curvature <= flat && rise < flat) {
			break
		}
		value = reached.logLik / s.uncapped()
	}
	if l.runsOff != "" {
		return estimate{}, fmt.Errorf("the likelihood has no maximum, as %s", l.runsOff)
	}
	if s.Above == 0 {
		return estimate{}, errors.New("the likelihood has no clear maximum on these claims")
	}
	return estimate{}, fmt.Errorf("the likelihood has no maximum, as %s", l.edge)
}

func (l likelihood) found(free []float64) estimate {
	best := l.at(free)
	best.free = free
	return best
}

// climb moves free along step, halving it until the likelihood rises above
// logLik, and returns the estimate where it stops.
func (l likelihood) climb(free, step []float64, logLik float64) (reached estimate, rose bool) {
	trial := make([]float64, len(free))
	share := min(1, maxStride/floats.Norm(step, 2))
	for range maxHalvings {
		reached = l.at(floats.AddScaledTo(trial, free, share, step))
		if reached.logLik > logLik && finite(reached.logLik) {
			copy(free, trial)
			return reached, true
		}
		share /= 2
	}
	return l.at(free), false
}

func (l likelihood) outOfReach(free []float64) bool {
	for i, reach := range l.reach {
		if math.Abs(free[i]-l.start[i]) > reach {
			return true
		}
	}
	return false
}

// newtonStep returns the step from x, where f is value, to the top of f's local
// quadratic; the rise that this promises; and the least downward curvature.
// Where f curves upward, the step still goes uphill.
func newtonStep(f func([]float64) float64, x []float64, value float64) (step []float64, rise, curvature float64, ok bool) {
	gradient, hessian := derivatives(f, x, value)
	var eigen mat.EigenSym
	if !finite(floats.Sum(gradient)+mat.Sum(hessian)) || !eigen.Factorize(hessian, true) {
		return nil, 0, 0, false
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	step, curvature = make([]float64, len(x)), math.Inf(1)
	for i, second := range eigen.Values(nil) {
		axis := mat.Col(nil, i, &axes)
		slope := floats.Dot(axis, gradient)
		length := slope / max(math.Abs(second), flat/100)
		floats.AddScaled(step, length, axis)
		rise += length * slope / 2
		curvature = min(curvature, -second)
	}
	return step, rise, curvature, true
}

// derivatives returns f's gradient and Hessian at x, by differences of the fourth
// order. The two share their evaluations, each of which is a pass over the points.
func derivatives(f func([]float64) float64, x []float64, value float64) ([]float64, *mat.SymDense) {
	moved := make([]float64, len(x))
	along := func(axes ...int) (first, second float64) {
		at := func(distance float64) float64 {
			copy(moved, x)
			for _, axis := range axes {
				moved[axis] += distance
			}
			return f(moved) - value
		}
		up, down, farUp, farDown := at(probe), at(-probe), at(2*probe), at(-2*probe)
		return (8*(up-down) - (farUp - farDown)) / (12 * probe), (16*(up+down) - (farUp + farDown)) / (12 * probe * probe)
	}
	gradient, hessian := make([]float64, len(x)), mat.NewSymDense(len(x), nil)
	for i := range x {
		var second float64
		gradient[i], second = along(i)
		hessian.SetSym(i, i, second)
		for j := range i {
			_, diagonal := along(i, j)
			hessian.SetSym(i, j, (diagonal-second-hessian.At(j, j))/2)
		}
	}
	return gradient, hessian
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
