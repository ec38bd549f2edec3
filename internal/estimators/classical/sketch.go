package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// A sketch gives ruin alone within one horizon, from the shortest series and with no error, for searches.
// Another premium only adds a multiple of s to κ(s), so every premium shares the solver's transform.
type sketch struct {
	solver  *Solver
	horizon float64

	inSurplus laplace.Inversion
	exponents []complex128 // At the solver's own premium.
	premium   float64
	roots     []root // At that premium.
}

func (s *Solver) sketch(horizonYears float64) *sketch {
	return &sketch{solver: s, horizon: horizonYears}
}

func (k *sketch) ruin(surplus, premium float64) (chance float64) {
	const level = laplace.Level(0)
	s, filter := k.solver, level.Filter()
	extra, ultimate := premium-s.premium, math.IsInf(k.horizon, 1)
	if ultimate && s.asZero(surplus) {
		return s.rate * s.mean / premium
	}
	// A column holds 1/s, κ(s) and the weight at one node in surplus.
	var columns [][3]complex128
	if !s.asZero(surplus) {
		columns = make([][3]complex128, 0, level.Nodes())
		if inversion := (laplace.Inversion{At: surplus, A: laplace.Damping}); inversion != k.inSurplus {
			k.inSurplus, k.exponents = inversion, make([]complex128, level.Nodes())
			for i := range k.exponents {
				k.exponents[i], _ = s.exponent(inversion.Node(i))
			}
		}
		for i, weight := range k.inSurplus.Weights(level) {
			z := k.inSurplus.Node(i)
			columns = append(columns, [3]complex128{reciprocal(z), k.exponents[i] + times(z, extra), times(weight, filter[i])})
		}
	}
	if ultimate {
		for _, c := range columns {
			chance += real(c[2] * (c[0] - times(reciprocal(c[1]), s.drift+extra)))
		}
		return chance
	}
	inTime := laplace.Inversion{At: k.horizon, A: laplace.Damping}
	k.reprice(inTime, level, premium)
	for j, weight := range inTime.Weights(level) {
		var inversePhi, row complex128
		q := inTime.Node(j)
		if premium > 0 {
			inversePhi = reciprocal(k.roots[j].phi)
		}
		// Survival has the transform (1/Φ − 1/s)/(κ(s) − q), and 1/(cΦ) from a surplus of zero.
		for _, c := range columns {
			row += c[2]*(inversePhi-c[0])*reciprocal(c[1]-q) +
				cmplx.Conj(c[2])*(inversePhi-cmplx.Conj(c[0]))*reciprocal(cmplx.Conj(c[1])-q)
		}
		row = times(row, 0.5)
		if columns == nil {
			row = times(inversePhi, 1/premium)
		}
		chance -= filter[j] * real(weight*row)
	}
	return chance + 1
}

// reprice finds the roots at a premium by Newton's method, from those at the last one if that was near.
func (k *sketch) reprice(inTime laplace.Inversion, level laplace.Level, premium float64) {
	s := k.solver
	switch premium {
	case 0:
		return
	case s.premium:
		k.premium, k.roots = premium, s.roots(inTime, level)
		return
	}
	roots, extra := make([]root, level.Nodes()), premium-s.premium
	for j := range roots {
		q := inTime.Node(j)
		z := times(q+complex(s.rate, 0), 1/premium)
		switch change := premium - k.premium; {
		case k.roots != nil && squared(times(k.roots[j].slope, change)) < 0.01:
			z = k.roots[j].phi * (1 - times(k.roots[j].slope, change))
		case j > 0:
			z = roots[j-1].phi + (q-roots[j-1].q)*roots[j-1].slope
		}
		roots[j] = root{q: q, phi: cmplx.NaN()}
		for i := 0; i < 100 && real(z) > 0; i++ {
			value, slope := s.exponent(z)
			inverse := reciprocal(slope + complex(extra, 0))
			step := (q - value - times(z, extra)) * inverse
			if z += step; squared(step) < 1e-11*squared(z) {
				roots[j].phi, roots[j].slope = z, inverse
				break
			}
		}
	}
	k.premium, k.roots = premium, roots
}
