package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// doubleSum inverts in surplus and in time. With R = 1/(κ(s) − q) and the local time
// at zero ℓ = Φ′/(s − Φ) − R, the transforms times q are
//
//	ruin:  1/s + q(1/s − 1/Φ)R
//	time:  (1/q − Φ′/Φ)/s − ℓ/s
//	cost:  (Φ′/Φ² − d/q²)/s − (1/q − Φ′/Φ)/s² + ℓ/s²
//
// The first terms are inverted in surplus by hand. Both results hold the same
// values, with the error of cutting short the one series or the other.
func (s *Solver) doubleSum(surplus, horizonYears float64, inSurplus, inTime laplace.Level) (bySurplus, byTime figures) {
	timeInversion := laplace.Inversion{At: horizonYears, A: laplace.Damping}
	roots := s.roots(timeInversion, inTime)
	surplusInversion := clearOf(surplus, roots)
	ends := s.endsAt(surplus, horizonYears, inSurplus)
	columns := s.columns(surplusInversion, inSurplus, ends)
	// What the series would make of 1/s and 1/s², so that their aliasing cancels that of the other terms.
	aliasing := math.Exp(-surplusInversion.A)
	one, linear := complex(1+aliasing, 0), surplus*(1+5*aliasing)

	timeTerms := newTerms(inTime)
	timeFilter := inTime.Filter()
	for j, weight := range timeInversion.Weights(inTime) {
		r, z := roots[j], s.fromZero(roots[j])
		next := row{q: r.q, phi: r.phi, weight: weight, factor: timeFilter[j]}
		weight *= z.inverseQ
		if s.premium > 0 {
			next.ends, next.pole = ends.transform(r.phi), weight*r.slope
		}
		sums := next.sum(columns, s.premium == 0, weight*z.logSlope)
		below := z.inverseQ - z.logSlope
		timeTerms[ruin][j] = real(weight*one) + sums[ruin]
		timeTerms[timeBelow][j] = real(weight*one*below) - sums[timeBelow]
		timeTerms[recoveryCost][j] = real(weight*(one*(z.costParts[0]-z.costParts[1])-times(below, linear))) + sums[recoveryCost]
	}
	surplusTerms := newTerms(inSurplus)
	for i := range columns {
		for m, sum := range columns[i].sums {
			surplusTerms[m][i/2] += sum
		}
	}
	for m := range measures {
		byTime[m].Value, byTime[m].Error = inTime.Sum(timeTerms[m], s.rough)
		_, bySurplus[m].Error = inSurplus.Sum(surplusTerms[m], s.rough)
		bySurplus[m].Value = byTime[m].Value
	}
	return bySurplus, byTime
}

// A column is one node in surplus, with its sums over the nodes in time.
type column struct {
	node, exponent, ends complex128
	weights              [measures]complex128 // The node's weight times 1, 1/s and 1/s².
	factor               float64              // Of the filter.
	sums                 [measures]float64
}

// columns lists each node and then its conjugate, as only one of the two series can be halved by symmetry.
// The list is good until the next call.
func (s *Solver) columns(inversion laplace.Inversion, level laplace.Level, ends ends) []column {
	weights, filter := inversion.Weights(level), level.Filter()
	columns := s.spareColumns[:0]
	for k, exponent := range s.exponents(inversion, level) {
		node, weight := inversion.Node(k), times(weights[k], 0.5)
		inverse := reciprocal(node)
		c := column{
			node: node, exponent: exponent, ends: ends.transform(node), factor: filter[k],
			weights: [measures]complex128{weight, weight * inverse, weight * inverse * inverse},
		}
		mirror := column{node: cmplx.Conj(node), exponent: cmplx.Conj(exponent), ends: cmplx.Conj(c.ends), factor: c.factor}
		for m, w := range c.weights {
			mirror.weights[m] = cmplx.Conj(w)
		}
		columns = append(columns, c, mirror)
	}
	s.spareColumns = columns
	return columns
}

// A row is one node in time.
type row struct {
	q, phi, ends, weight complex128
	pole                 complex128 // The weight times Φ′/q.
	factor               float64    // Of the filter.
}

// sum inverts (1/s − 1/Φ)R, ℓ/(qs) and ℓ/(qs²) in surplus, and adds the row's share to every column.
// With no premium Φ′/(s − Φ) has the limit −Φ′/Φ, which is given times the weight over q.
func (r *row) sum(columns []column, noPremium bool, limit complex128) [measures]float64 {
	var ruinSum, timeSum, costSum float64
	inverseQ := reciprocal(r.q)
	for i := range columns {
		c := &columns[i]
		resolvent := r.weight * reciprocal(c.exponent-r.q)
		pole := -limit
		if !noPremium {
			pole = r.pole * reciprocal(c.node-r.phi)
		}
		local := pole - resolvent*inverseQ
		ruinTerm := real(c.weights[ruin] * (c.ends - r.ends) * resolvent)
		timeTerm, costTerm := real(c.weights[timeBelow]*local), real(c.weights[recoveryCost]*local)
		ruinSum, timeSum, costSum = ruinSum+c.factor*ruinTerm, timeSum+c.factor*timeTerm, costSum+c.factor*costTerm
		c.sums[ruin] += r.factor * ruinTerm
		c.sums[timeBelow] += r.factor * timeTerm
		c.sums[recoveryCost] += r.factor * costTerm
	}
	return [measures]float64{ruinSum, timeSum, costSum}
}
