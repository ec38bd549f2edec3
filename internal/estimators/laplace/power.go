package laplace

import (
	"math"
	"math/cmplx"
)

const (
	// seriesRadius is the largest |z| at which exp(z) is replaced by its power series,
	// and seriesTerms the length that is then exact to rounding.
	seriesRadius = 2.0
	seriesTerms  = 25
)

// powerSeries holds the coefficients mₖ/k! of a sum or integral of exp(zy) over 0 ≤ y ≤ 1.
type powerSeries [seriesTerms]float64

var inverseFactorial = func() (inverse [seriesTerms + 1]float64) {
	inverse[0] = 1
	for k := 1; k < len(inverse); k++ {
		inverse[k] = inverse[k-1] / float64(k)
	}
	return inverse
}()

// add adds weight·exp(zy).
func (p *powerSeries) add(weight, y float64) {
	for k := range p {
		p[k] += weight * inverseFactorial[k]
		weight *= y
	}
}

// integrate adds the Gauss rule of a cell of this width, which runs from y = start to 1. It is add for all
// the nodes at once, so that no product waits for the one before.
func (p *powerSeries) integrate(values *[order]float64, width, start float64) {
	var terms, places [order]float64
	for i, y := range gauss.node {
		terms[i], places[i] = width*gauss.weight[i]*values[i], start+y*(1-start)
	}
	for k := range p {
		sum := 0.0
		for i := 0; i < order; i += 2 {
			sum += terms[i] + terms[i+1]
			terms[i], terms[i+1] = terms[i]*places[i], terms[i+1]*places[i+1]
		}
		p[k] += sum * inverseFactorial[k]
	}
}

func termsFor(size float64) int {
	switch {
	case size < 0.1:
		return 12
	case size < 0.5:
		return 16
	case size < 1:
		return 20
	}
	return seriesTerms
}

// horner evaluates a polynomial and its derivative. It divides twice by the real quadratic
// that has z as a root, which takes half the arithmetic of working in complex numbers.
func horner(coefficients []float64, z complex128) (value, slope complex128) {
	trace, norm := 2*real(z), real(z)*real(z)+imag(z)*imag(z)
	var b, bBefore, c, cBefore float64
	for k := len(coefficients) - 1; k >= 0; k-- {
		c, cBefore = bBefore-norm*cBefore+trace*c, c
		b, bBefore = coefficients[k]-norm*bBefore+trace*b, b
	}
	// p(x) = (x − z)(x − z̄)·Q(x) + b + bBefore·(x − z − z̄), and Q(z) is found likewise.
	quotient := complex(c-cBefore*real(z), cBefore*imag(z))
	return complex(b-bBefore*real(z), bBefore*imag(z)), complex(bBefore, 0) + complex(0, 2*imag(z))*quotient
}

func times(z complex128, x float64) complex128 { return complex(real(z)*x, imag(z)*x) }

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// modulus is cmplx.Abs, and quicker where the square is within the floats.
func modulus(z complex128) float64 {
	if square := squared(z); square > 1e-300 && square < 1e300 {
		return math.Sqrt(square)
	}
	return cmplx.Abs(z)
}

func reciprocal(z complex128) complex128 {
	return times(complex(real(z), -imag(z)), 1/squared(z))
}
