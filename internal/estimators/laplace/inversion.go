package laplace

import (
	"math"
	"math/cmplx"
	"sync"
)

// Damping is the usual A of an Inversion. A larger one lowers aliasing and magnifies rounding.
const Damping = 24

// Inversion recovers f(At) from its transform by the Fourier series of Abate and Whitt (1995):
//
//	f(x) ≈ Σ exp(sₖx)·f̂(sₖ)/(4x),  sₖ = (A/2 + iπk)/(2x),  over all whole k.
//
// The sum is too large by about exp(−A)·f(5x), and magnifies rounding in f̂ by exp(A/4).
type Inversion struct{ At, A float64 }

// Node is sₖ.
func (v Inversion) Node(k int) complex128 {
	return complex(v.A/(4*v.At), math.Pi*float64(k)/(2*v.At))
}

// Weights are exp(sₖx)/(2x) for k = 0…, halved at 0: the real part of their sum
// against f̂ then stands for the negative k too.
func (v Inversion) Weights(level Level) []complex128 { return v.weights(level, 1, 1i) }

// WeightsAt are the weights that recover f a little below At from the same nodes. See Serving.
func (v Inversion) WeightsAt(x float64, level Level) []complex128 {
	return v.weights(level, x/v.At, cmplx.Rect(1, math.Pi/2*x/v.At))
}

func (v Inversion) weights(level Level, part float64, turn complex128) []complex128 {
	weights := make([]complex128, level.Nodes())
	weight := complex(math.Exp(part*v.A/4)/(2*v.At), 0)
	for k := range weights {
		weights[k] = weight
		weight *= turn
	}
	weights[0] /= 2
	return weights
}

// Serving rounds x up to the point of a grid whose nodes serve it, so that neighbours share their
// transforms. The terms then no longer quite alternate, but nearly enough for Euler summation.
func Serving(x, unit float64) float64 {
	const perDoubling = 6
	return unit * math.Exp2(math.Ceil(perDoubling*math.Log2(x/unit))/perDoubling)
}

// Level is a length of the series. Each level has twice the terms of the one before.
type Level int

// MaxLevel is the longest series.
const MaxLevel Level = 9

// Nodes is the number of terms.
func (l Level) Nodes() int { return 64<<l + 1 }

// Resolving is the first level that follows a function through this many
// oscillations between 0 and the point of inversion. It may be above MaxLevel.
func Resolving(oscillations float64) Level {
	return Level(min(max(math.Ceil(math.Log2(oscillations/6)), 0), float64(MaxLevel+1)))
}

// shares are the lengths, as parts of the whole, whose sums are compared to estimate the error.
var shares = [...]float64{1, 0.875, 0.78, 0.625, 0.5}

var filters [MaxLevel + 1]struct {
	once    sync.Once
	byShare [len(shares)][]float64
}

func (l Level) filters() *[len(shares)][]float64 {
	f := &filters[l]
	f.once.Do(func() {
		for i, share := range shares {
			f.byShare[i] = eulerFilter(int(share * float64(l.Nodes()/2)))
		}
	})
	return &f.byShare
}

// Filter gives the factor of each term in Sum.
func (l Level) Filter() []float64 { return l.filters()[0] }

// eulerFilter averages the last partial sums binomially. Terms alternate in sign in pairs, so it counts in pairs.
func eulerFilter(pairs int) []float64 {
	averaged := pairs * 5 / 8
	logFactorial := func(n int) float64 { value, _ := math.Lgamma(float64(n + 1)); return value }
	filter := make([]float64, 2*pairs+1)
	tail := 0.0
	for pair := pairs; pair > 0; pair-- {
		if j := pair - (pairs - averaged); j >= 0 {
			tail += math.Exp(logFactorial(averaged) - logFactorial(j) - logFactorial(averaged-j) - float64(averaged)*math.Ln2)
		}
		filter[2*pair], filter[2*pair-1] = tail, tail
	}
	filter[0] = tail
	for k := range filter {
		filter[k] /= tail
	}
	return filter
}

// MostCompared is the most filters that Compared gives.
const MostCompared = len(shares)

// Compared gives Filter, and then the shorter filters whose sums show its error.
// A rough function's sums wander as they converge, so more of them are compared.
func (l Level) Compared(rough bool) [][]float64 {
	if rough {
		return l.filters()[:]
	}
	return l.filters()[:3]
}

// Truncation estimates the error of the first of the sums under the Compared filters.
// The estimate holds even where the error falls only as 1/terms.
func Truncation(sums []float64) (truncation float64) {
	safety := 5.0
	if len(sums) == MostCompared {
		safety = 4
	}
	for _, shorter := range sums {
		truncation = max(truncation, safety*math.Abs(shorter-sums[0]))
	}
	return truncation
}

// Sum adds up the series' terms, and estimates from shorter sums the error of stopping there.
func (l Level) Sum(terms []float64, rough bool) (sum, truncation float64) {
	var sums [MostCompared]float64
	compared := l.Compared(rough)
	for i, filter := range compared {
		total := 0.0
		for k, factor := range filter {
			total += factor * terms[k]
		}
		sums[i] = total
	}
	return sums[0], Truncation(sums[:len(compared)])
}
