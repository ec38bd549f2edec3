package law

import (
	"math"
	"sort"
)

// mostConcaveCells is more than an integrand needs to rise through all floats and fall again.
const mostConcaveCells = 5000

// searchQuantile finds a quantile from low to high by bisecting the floats themselves, in at most 63 steps.
func searchQuantile(of Law, p, low, high float64) float64 {
	first := math.Float64bits(math.Abs(low)) // The bits of −0 are out of order.
	amount := func(i int) float64 { return math.Float64frombits(first + uint64(i)) }
	return amount(sort.Search(int(math.Float64bits(math.Abs(high))-first), func(i int) bool { return of.Survival(amount(i)) <= 1-p }))
}

// logExcess is ln(x/least) to full precision just above least, and zero below it.
func logExcess(x, least float64) float64 { return math.Log1p(max(x-least, 0) / least) }

// logConcaveIntegral is ∫exp(exponent(t))dt over t > 0, for a concave exponent that changes by about 1
// within 1/pace(t) of t. It is NaN if the integrand does not die away.
func logConcaveIntegral(exponent, pace func(t float64) float64) float64 {
	total, t := 0.0, 0.0
	for range mostConcaveCells {
		width, cell := 2/pace(t), 0.0
		for i, node := range partialRule.nodes {
			cell += width * partialRule.weights[i] * math.Exp(exponent(t+width*node))
		}
		total, t = total+cell, t+width
		if !(cell > 1e-17*total) {
			return total
		}
	}
	return math.NaN()
}
