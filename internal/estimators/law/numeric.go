package law

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// mostConcaveCells is more than an integrand needs to rise through all floats and fall again.
const mostConcaveCells = 5000

// searchQuantile finds a quantile from low to high as the root of ln((1 − p)/F̄), which is nearly straight.
func searchQuantile(of Law, p, low, high float64) float64 {
	if of.Survival(low) <= 1-p {
		return low
	}
	atoms, _ := Breaks(of)
	found, err := root.Search{Low: low, High: high}.Find(func(x float64) float64 {
		survival := of.Survival(x)
		if survival == 1-p && len(atoms) > 0 { // F̄ may be flat here, and the quantile is the least such amount.
			return math.Inf(1)
		}
		return math.Log1p((1 - p - survival) / survival)
	})
	if err != nil {
		return high
	}
	return found.High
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
