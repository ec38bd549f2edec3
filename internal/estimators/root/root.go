// Package root finds where a function of one number rises through zero, by Brent's (1973) method: it keeps the
// root in a bracket, interpolates while that gains ground, and halves the bracket when it does not.
package root

import (
	"errors"
	"math"
)

// ErrNotFound tells that the bracket was empty, or did not close within the bound on steps.
var ErrNotFound = errors.New("no root was found")

// After mostInterpolated steps a search only halves, which closes any bracket of floats within mostSteps.
const mostInterpolated, mostSteps = 40, 128

// A Search is for the root of a function that is below zero from Low up to the root, and not below it from there to High.
// Values may be infinite. NaN counts as above zero, as it does for a transform beyond its reach.
//
// The function is never called at the ends, which may be infinite. If it keeps one sign, the search closes on an end.
type Search struct {
	Low, High float64
	// AtLow and AtHigh are the values at the ends, if they are known; 0 is unknown.
	AtLow, AtHigh float64
	// Guess is the first point tried, if it is between the ends and not 0.
	Guess float64
	// Tolerance is the width, as a part of the root, at which the bracket is closed. With 0 it closes on neighbouring floats.
	// A function that knows better when it is near enough ends the search by returning 0.
	Tolerance float64
}

// A Bracket holds the root. At is its best estimate, from Low to High.
type Bracket struct{ Low, At, High float64 }

// Find closes the bracket on the root of f.
func (s Search) Find(f func(x float64) float64) (Bracket, error) {
	return s.FindWithSlope(func(x float64) (float64, float64) { return f(x), math.NaN() })
}

// FindWithSlope is Find for a function that gives its derivative too. It takes Newton's steps, and
// ends as soon as one is within the tolerance, however wide the bracket then is.
func (s Search) FindWithSlope(f func(x float64) (value, slope float64)) (Bracket, error) {
	if !(s.Low <= s.High) {
		return Bracket{}, ErrNotFound
	}
	var known points
	known.add(s.Low, s.AtLow)
	known.add(s.High, s.AtHigh)
	x, stride := s.Guess, 2.0
	if x == 0 {
		x = known.crossing()
	}
	last, lastStep := math.Inf(1), math.Inf(1)
	for count := range mostSteps {
		if !(x > s.Low && x < s.High) {
			x, stride = between(s.Low, s.High, stride)
		}
		if !(x > s.Low && x < s.High) || s.High-s.Low < s.Tolerance*min(math.Abs(s.Low), math.Abs(s.High)) {
			return s.closed()
		}
		value, slope := f(x)
		switch {
		case value == 0:
			return Bracket{x, x, x}, nil
		case value < 0:
			s.Low, s.AtLow = x, value
		default:
			s.High, s.AtHigh = x, value
		}
		stepBefore := lastStep
		last, lastStep = x, math.Abs(x-last)
		known.add(x, value)
		next := known.crossing()
		if slope > 0 && !math.IsInf(slope, 0) {
			if next = x - value/slope; math.Abs(next-x) <= s.Tolerance*math.Abs(x) {
				return Bracket{s.Low, min(max(next, s.Low), s.High), s.High}, nil
			}
		}
		// Within a float or two of the root, only a step across it can close the bracket.
		if least := max(s.Tolerance/2, 0x1p-52) * math.Abs(x); math.Abs(next-x) < least {
			next = x - math.Copysign(least, value)
		}
		if step := math.Abs(next - x); count >= mostInterpolated || !(step < stepBefore/2) || math.IsInf(s.High, 1) && step > 8*stride*math.Abs(x) {
			next = math.NaN()
		}
		x = next
	}
	return Bracket{}, ErrNotFound
}

// closed picks the end that is nearer to zero in value.
func (s Search) closed() (Bracket, error) {
	switch {
	case math.IsInf(s.High-s.Low, 0):
		return Bracket{}, ErrNotFound
	case s.AtLow < 0 && !(s.AtHigh > 0 && s.AtHigh <= -s.AtLow):
		return Bracket{s.Low, s.Low, s.High}, nil
	}
	return Bracket{s.Low, s.High, s.High}, nil
}

// between halves a bracket: by ratio if it is wide, and by a stride that grows each time if it reaches zero or infinity.
func between(low, high, stride float64) (x, nextStride float64) {
	switch longer := min(stride*stride, 0x1p64); {
	case low < 0 && high > 0:
		return 0, stride
	case low < 0:
		x, stride = between(-high, -low, stride)
		return -x, stride
	case low == 0 && math.IsInf(high, 1):
		return 1, stride
	case low == 0:
		return max(high/stride, math.SmallestNonzeroFloat64), longer
	case math.IsInf(high, 1):
		return min(low*stride, math.MaxFloat64), longer
	case high > 4*low:
		return math.Sqrt(low) * math.Sqrt(high), stride
	}
	return low + (high-low)/2, stride
}

// points holds the latest three finite values, the newest first. A value of 0 marks an empty place.
type points [3]struct{ x, y float64 }

func (p *points) add(x, y float64) {
	if y != 0 && !math.IsNaN(y) && !math.IsInf(y, 0) {
		p[2], p[1] = p[1], p[0]
		p[0].x, p[0].y = x, y
	}
}

// crossing is where x, as a polynomial in the value through the points, has the value zero. It is not finite if there is no such place.
func (p *points) crossing() float64 {
	a, b, c := p[0], p[1], p[2]
	if b.y == 0 {
		return math.NaN()
	}
	near := (a.x - b.x) / (a.y - b.y)
	step := -a.y * near
	if bend := a.y * b.y * (near - (b.x-c.x)/(b.y-c.y)) / (a.y - c.y); c.y != 0 && math.Abs(bend) < math.Abs(step) {
		step += bend
	}
	return a.x + step
}
