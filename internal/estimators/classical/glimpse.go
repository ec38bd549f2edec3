package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

const (
	// Aliasing adds exp(−damping) times ruin at three times the surplus, or the horizon.
	// The first is less than ruin itself, so it needs little damping.
	glimpseInSurplus, glimpseInTime = 8, 19
	// glimpseTolerance is the part of a chance by which shorter sums may differ from it.
	glimpseTolerance = 0.004
)

// A glimpse gives ruin at the solver's own premium, which must be above zero, from a few terms of Euler's series.
// Where ruin is smooth in the surplus and in time, that is a small part of the work of a sketch.
type glimpse struct {
	solver    *Solver
	surplus   float64
	exponents []complex128 // At the nodes of that surplus.
}

// ruin tells also whether the series has settled.
func (g *glimpse) ruin(surplus, horizonYears float64) (chance float64, settled bool) {
	if surplus != g.surplus {
		g.surplus, g.exponents = surplus, g.exponents[:0]
	}
	s, inSurplus := g.solver, laplace.Euler{At: surplus, A: glimpseInSurplus}
	inTime := laplace.Euler{At: horizonYears, A: glimpseInTime}
	var store [laplace.MostEulerTerms]root
	roots := store[:0]
	for _, rule := range laplace.EulerRules {
		for k := len(g.exponents); k < len(rule); k++ {
			value, _ := s.exponent(inSurplus.Node(k))
			g.exponents = append(g.exponents, value)
		}
		var sums laplace.EulerSums
		if math.IsInf(horizonYears, 1) {
			for k := range rule {
				sums.Add(&rule[k], inSurplus.Weight()*real(reciprocal(inSurplus.Node(k))-times(reciprocal(g.exponents[k]), s.drift)))
			}
			chance = sums[0]
		} else {
			for len(roots) < len(rule) {
				roots = append(roots, s.nextRoot(roots, inTime.Node(len(roots)), hastyRoot))
			}
			chance, sums = g.doubleSum(rule, inSurplus, inTime.Weight(), roots)
		}
		if sums.Spread() <= glimpseTolerance*chance+QuickResolution/4 {
			return chance, true
		}
	}
	return chance, false
}

// doubleSum inverts 1/(qs) + (1/s − 1/Φ)/(κ(s) − q). The sums are those of the series, in surplus or in time, that has settled less.
func (g *glimpse) doubleSum(rule laplace.EulerRule, inSurplus laplace.Euler, timeWeight float64, roots []root) (float64, laplace.EulerSums) {
	var inverses [laplace.MostEulerTerms]complex128
	var columns [laplace.MostEulerTerms]float64
	for k := range rule {
		inverses[k] = reciprocal(inSurplus.Node(k))
	}
	weight := inSurplus.Weight() * timeWeight / 2
	var bySurplus, byTime laplace.EulerSums
	for j := range rule {
		q := roots[j].q
		inversePhi, constant, row := reciprocal(roots[j].phi), 2*real(reciprocal(q)), 0.0
		for k, exponent := range g.exponents[:len(rule)] {
			inverse := inverses[k]
			term := constant*real(inverse) + realQuotient(inverse-inversePhi, exponent-q) +
				realQuotient(cmplx.Conj(inverse)-inversePhi, cmplx.Conj(exponent)-q)
			row += rule[k][0] * term
			columns[k] += rule[j][0] * term
		}
		byTime.Add(&rule[j], weight*row)
	}
	for k := range rule {
		bySurplus.Add(&rule[k], weight*columns[k])
	}
	if bySurplus.Spread() > byTime.Spread() {
		return byTime[0], bySurplus
	}
	return byTime[0], byTime
}

func realQuotient(a, b complex128) float64 { return (real(a)*real(b) + imag(a)*imag(b)) / squared(b) }
