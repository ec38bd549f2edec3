package renewal

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// A series recovers f(x) from its Laplace transform by Abate and Whitt's (1995) Euler summation: f(x) is the real
// part of Σ weightₖ·f̂(nodeₖ). It has half the nodes of laplace.Inversion, as each costs a whole spectrum here.
type series struct {
	nodes []complex128
	// weights holds the full sum's, then those of shorter sums that show its error.
	weights [lengths][]float64
}

const lengths = 4

// The sum is too large by about exp(−damping)·f(3x), and magnifies rounding by exp(damping/2).
const singleDamping, doubleDamping = 21, 16

func termsAt(level int) int { return 28 << level }

func newSeries(x, damping float64, level int) series {
	terms := termsAt(level)
	v := series{nodes: make([]complex128, terms+1)}
	for k := range v.nodes {
		v.nodes[k] = complex(damping/2, math.Pi*float64(k)) / complex(x, 0)
	}
	for i, share := range [lengths]float64{1, 0.93, 0.83, 0.72} {
		v.weights[i] = alternating(eulerFilter(int(share*float64(terms)), terms), math.Exp(damping/2)/x)
	}
	return v
}

// newCountSeries recovers the n-th of a sequence from Σ fₙ·exp(−qn). The series ends at its n-th term.
func newCountSeries(n, level int) series {
	v := newSeries(float64(n), doubleDamping, level)
	if n >= len(v.nodes) {
		return v
	}
	filter := make([]float64, n+1)
	for k := range filter {
		filter[k] = 1
	}
	filter[n] = 0.5
	weights := alternating(filter, math.Exp(doubleDamping/2)/float64(n))
	return series{nodes: v.nodes[:n+1], weights: [lengths][]float64{weights, weights, weights, weights}}
}

func alternating(filter []float64, size float64) []float64 {
	for k := range filter {
		filter[k] *= size
		size = -size
	}
	filter[0] /= 2
	return filter
}

// eulerFilter averages the partial sums up to the last term binomially.
func eulerFilter(last, terms int) []float64 {
	averaged := last * 5 / 8
	filter := make([]float64, terms+1)
	binomial, tail := math.Exp2(-float64(averaged)), 0.0
	for j := range last + 1 {
		tail += binomial
		filter[last-j] = tail
		binomial *= float64(max(averaged-j, 0)) / float64(j+1)
	}
	return filter
}

// readings are several sums for one figure: the best, those of the shorter series, and that on every other frequency.
type readings [lengths + 1]complex128

const coarse = lengths

// add takes in the k-th term of a series, as each reading has it.
func (r *readings) add(v series, k int, term readings) {
	for i := range r {
		weight := v.weights[min(i, lengths-1)][k] // Every other frequency resolves only the shortest series.
		r[i] += complex(weight*real(term[i]), weight*imag(term[i]))
	}
}

// spread makes the readings of a value that is known on all frequencies and on every other one.
func spread(value [2]complex128) (r readings) {
	for i := range r {
		r[i] = value[i/coarse]
	}
	return r
}

func (r readings) times(factor complex128) readings {
	for i := range r {
		r[i] *= factor
	}
	return r
}

func (r readings) plus(other readings) readings {
	for i := range r {
		r[i] += other[i]
	}
	return r
}

// figure is the best reading, with an error that covers the shorter series several times over. For smooth
// laws the trapezoid rule squares its error when the frequencies are doubled, so the coarse reading counts for less.
func (r readings) figure(rough bool, floor float64) figure.Figure {
	truncation := 0.0
	for _, shorter := range r[:lengths] {
		truncation = max(truncation, 5*math.Abs(real(shorter-r[0])))
	}
	spacing := math.Abs(real(r[coarse] - r[lengths-1]))
	if !rough {
		spacing /= 10
	}
	return figure.Figure{Value: real(r[0]), Error: truncation + 2*spacing + floor}
}

// oneLessExp is 1 − exp(−z), without cancellation near zero.
func oneLessExp(z complex128) complex128 {
	if math.Abs(real(z))+math.Abs(imag(z)) > 0.5 {
		return 1 - cmplx.Exp(-z)
	}
	return 2 * cmplx.Exp(-z/2) * cmplx.Sinh(z/2)
}
