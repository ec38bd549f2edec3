package laplace

import "math"

// Euler is the series of an Inversion with half the period, whose terms alternate one by one. It needs
// half as many, is too large by about exp(−A)·f(3·At), and magnifies rounding by exp(A/2).
type Euler struct{ At, A float64 }

// Node is the k-th argument of the transform.
func (e Euler) Node(k int) complex128 { return complex(e.A/(2*e.At), math.Pi*float64(k)/e.At) }

// Weight is the factor that all terms share.
func (e Euler) Weight() float64 { return math.Exp(e.A/2) / e.At }

// EulerSums holds the sum of a series, and then two shorter sums that show its error.
type EulerSums [3]float64

// Add adds a term, with its factors from an EulerRule.
func (s *EulerSums) Add(factors *EulerSums, term float64) {
	for i, factor := range factors {
		s[i] += factor * term
	}
}

// Spread is how far the shorter sums lie from the first.
func (s *EulerSums) Spread() float64 { return max(math.Abs(s[1]-s[0]), math.Abs(s[2]-s[0])) }

// An EulerRule holds each term's signed factor in each of the sums.
type EulerRule []EulerSums

// MostEulerTerms is the length of the last of the EulerRules.
const MostEulerTerms = 28

// EulerRules are ever longer.
var EulerRules = []EulerRule{eulerRule(17), eulerRule(MostEulerTerms)}

func eulerRule(terms int) EulerRule {
	rule := make(EulerRule, terms)
	for i := range rule[0] {
		filter, sign := eulerFilter(terms-1-i), 1.0
		for k := range terms - i {
			rule[k][i], sign = sign*filter[2*k], -sign
		}
		rule[0][i] /= 2
	}
	return rule
}
