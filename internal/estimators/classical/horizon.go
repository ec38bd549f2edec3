package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// maxPairs bounds the terms of one double sum, and so the work for any input.
const maxPairs = 18 << 20

// Within gives the outlook over a horizon above zero.
func (s *Solver) Within(surplus, horizonYears float64) Outlook {
	var f figures
	switch {
	case surplus < 0 && surplus+s.premium*horizonYears <= 0: // Even with no claim the book stays below zero.
		f[timeBelow].Value = horizonYears
		f[recoveryCost].Value = -horizonYears * (surplus + s.drift*horizonYears/2)
		f[recoveryCost].Error = 1e-14 * f[recoveryCost].Value
	case s.asZero(surplus):
		f = s.invertInTime(min(surplus, 0), horizonYears)
	default:
		f = s.invertOverLattice(surplus, horizonYears)
	}
	for m, ceiling := range [measures]float64{1, horizonYears, math.Inf(1)} {
		f[m] = f[m].within(ceiling, s.tolerance(m, 0, surplus)*max(1, horizonYears*float64(min(m, 1))))
	}
	if surplus < 0 {
		f[ruin] = Figure{Value: 1}
	}
	if math.IsInf(s.mean, 1) {
		f[recoveryCost] = infinite("the claims have no finite mean")
	}
	return f.outlook()
}

// fromZero holds what the transforms need of a root. With no premium Φ is infinite, and these are the limits.
type fromZero struct {
	inversePhi complex128    // 1/Φ.
	logSlope   complex128    // Φ′/Φ.
	ruin       complex128    // λL(Φ)/c.
	costParts  [2]complex128 // Φ′/Φ² and d/q², which may nearly cancel.
	inverseQ   complex128    // 1/q.
}

func (s *Solver) fromZero(r root) fromZero {
	z := fromZero{inverseQ: reciprocal(r.q)}
	if s.premium == 0 {
		z.logSlope = reciprocal(r.q + complex(s.rate*s.claims.Survival(0), 0))
		z.ruin = 1 - r.q*z.logSlope
	} else {
		z.inversePhi = reciprocal(r.phi)
		z.logSlope = r.slope * z.inversePhi
		z.ruin = 1 - times(r.q*z.inversePhi, 1/s.premium)
	}
	if !math.IsInf(s.mean, 1) {
		z.costParts = [2]complex128{z.logSlope * z.inversePhi, times(z.inverseQ*z.inverseQ, s.drift)}
	}
	return z
}

// invertInTime serves a surplus u ≤ 0, where the transforms in time alone are known. Times q, they are
//
//	ruin: λL(Φ)/c;  time below: 1/q − exp(Φu)Φ′/Φ;  cost: exp(Φu)Φ′/Φ² − u/q − d/q².
func (s *Solver) invertInTime(surplus, horizonYears float64) (f figures) {
	inversion := laplace.Inversion{At: horizonYears, A: laplace.Damping}
	level := laplace.Level(0)
	if surplus < 0 && s.rate*horizonYears < 1e3 {
		level = 1 // The time below has a corner at |u|/c, when a book with no claims climbs out.
	}
	if oscillations := s.premium * horizonYears / s.lattice.span; s.lattice.span > 0 && oscillations < 400 {
		level = max(level, laplace.Resolving(oscillations))
	}
	for ; ; level++ {
		weights := inversion.Weights(level)
		terms := newTerms(level)
		for j, r := range s.roots(inversion, level) {
			z := s.fromZero(r)
			weight, climb := weights[j]*z.inverseQ, cmplx.Exp(times(r.phi, surplus))
			terms[ruin][j] = real(weight * z.ruin)
			terms[timeBelow][j] = real(weight * (z.inverseQ - climb*z.logSlope))
			terms[recoveryCost][j] = real(weight * (climb*z.costParts[0] - times(z.inverseQ, surplus) - z.costParts[1]))
		}
		for m := range f {
			f[m].Value, f[m].Error = level.Sum(terms[m], s.rough || surplus < 0)
		}
		if surplus < 0 {
			f[ruin] = Figure{Value: 1}
		}
		if s.excess(f, surplus) <= 1 || level == laplace.MaxLevel {
			return s.withRounding(f, surplus, horizonYears)
		}
	}
}

// excess is the largest ratio of an error to its tolerance. It is 0 for NaN, which more terms do not cure.
func (s *Solver) excess(f figures, surplus float64) (worst float64) {
	for m, figure := range f {
		if ratio := figure.Error / s.tolerance(m, figure.Value, surplus); ratio > worst && (m != recoveryCost || !math.IsInf(s.mean, 1)) {
			worst = ratio
		}
	}
	return worst
}

// withRounding adds the errors that more terms do not lower: rounding, and aliasing from five times the horizon.
func (s *Solver) withRounding(f figures, surplus, horizonYears float64) figures {
	const rounding = 5e-10
	aliasing := math.Exp(-laplace.Damping)
	// The mean deficit at time t is at most |u| + λμt, and at most |u| + max(−d, 0)t + sd S(t).
	later := 5 * horizonYears
	deficit := min(s.rate*s.mean*later, max(-s.drift, 0)*later+math.Sqrt(s.rate*s.m2*later))
	f[ruin].Error += rounding
	f[timeBelow].Error += rounding * horizonYears
	f[recoveryCost].Error += horizonYears*(rounding*math.Abs(surplus)+1e-12*math.Abs(s.drift)*horizonYears) + aliasing*later*deficit
	for m := range f {
		f[m].Error += lawError * math.Abs(f[m].Value)
	}
	return f
}

// invertTwice serves a surplus above zero. It lengthens each series, from the levels given, until its error is small.
func (s *Solver) invertTwice(surplus, horizonYears float64, inSurplus, inTime laplace.Level) figures {
	for {
		bySurplus, byTime := s.doubleSum(surplus, horizonYears, inSurplus, inTime)
		f := byTime
		for m := range f {
			f[m].Error += bySurplus[m].Error
		}
		if s.excess(f, surplus) <= 1 {
			return s.withRounding(f, surplus, horizonYears)
		}
		nextSurplus, nextTime := inSurplus, inTime
		surplusExcess, timeExcess := s.excess(bySurplus, surplus), s.excess(byTime, surplus)
		if surplusExcess >= max(0.5, timeExcess/4) {
			nextSurplus++
		}
		if timeExcess > max(0.5, surplusExcess/4) || nextSurplus == inSurplus {
			nextTime++
		}
		if max(nextSurplus, nextTime) > laplace.MaxLevel || nextSurplus.Nodes()*nextTime.Nodes() > maxPairs {
			if s.cliffUnresolved(horizonYears, min(inSurplus, inTime)) {
				f[ruin] = unknown("expected losses use up the surplus so near the horizon, and so surely, that the chance cannot be resolved")
			}
			return s.withRounding(f, surplus, horizonYears)
		}
		inSurplus, inTime = nextSurplus, nextTime
	}
}

// cliffUnresolved tells whether ruin in a huge loss-making book rises from 0 to 1 too
// steeply for a series. Its partial sums then agree with each other and not with the truth.
func (s *Solver) cliffUnresolved(horizonYears float64, level laplace.Level) bool {
	if s.drift >= 0 {
		return false
	}
	// The rise is spread by the ordinary claims, whatever the tail does.
	ordinary := s.claims.Quantile(0.99)
	spread := math.Sqrt(s.rate * min(s.m2, ordinary*ordinary) * horizonYears)
	return float64(level.Nodes())*spread < -2*s.drift*horizonYears
}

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
	columns := s.columns(surplusInversion, inSurplus)
	// What the series would make of 1/s and 1/s², so that their aliasing cancels that of the other terms.
	aliasing := math.Exp(-surplusInversion.A)
	one, linear := complex(1+aliasing, 0), surplus*(1+5*aliasing)

	timeTerms := newTerms(inTime)
	timeFilter := inTime.Filter()
	for j, weight := range timeInversion.Weights(inTime) {
		q, z := roots[j].q, s.fromZero(roots[j])
		weight *= z.inverseQ
		row := sumRow(columns, q, z, times(weight, timeFilter[j]))
		below := z.inverseQ - z.logSlope
		timeTerms[ruin][j] = real(weight * (one + row[ruin]))
		timeTerms[timeBelow][j] = real(weight * (one*below - row[timeBelow]))
		timeTerms[recoveryCost][j] = real(weight * (one*(z.costParts[0]-z.costParts[1]) - times(below, linear) + row[recoveryCost]))
	}
	surplusTerms := newTerms(inSurplus)
	for i := range columns {
		c := &columns[i]
		surplusTerms[ruin][i/2] += real(c.weight * c.ruin)
		surplusTerms[timeBelow][i/2] += real(c.weight * c.inverse * c.local)
		surplusTerms[recoveryCost][i/2] += real(c.weight * c.inverse * c.inverse * c.local)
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
	node, inverse, exponent, weight complex128
	filtered                        [measures]complex128 // The filtered weight times 1, 1/s and 1/s².
	ruin, local                     complex128
}

// columns lists each node and then its conjugate, as only one of the two series can be halved by symmetry.
func (s *Solver) columns(inversion laplace.Inversion, level laplace.Level) []column {
	weights, filter := inversion.Weights(level), level.Filter()
	columns := make([]column, 0, 2*len(weights))
	add := func(node, exponent, weight complex128, factor float64) {
		inverse, filtered := reciprocal(node), times(weight, factor)
		columns = append(columns, column{
			node: node, inverse: inverse, exponent: exponent, weight: weight,
			filtered: [measures]complex128{filtered, filtered * inverse, filtered * inverse * inverse},
		})
	}
	for k, exponent := range s.exponents(inversion, level) {
		node, weight := inversion.Node(k), times(weights[k], 0.5)
		add(node, exponent, weight, filter[k])
		add(cmplx.Conj(node), cmplx.Conj(exponent), cmplx.Conj(weight), filter[k])
	}
	return columns
}

// sumRow inverts q(1/s − 1/Φ)R, ℓ/s and ℓ/s² in surplus at one q, and adds that q's share to every column.
func sumRow(columns []column, q complex128, z fromZero, weight complex128) [measures]complex128 {
	var ruinSum, timeSum, costSum complex128
	ruinWeight := weight * q
	for i := range columns {
		c := &columns[i]
		resolvent := reciprocal(c.exponent - q)
		ruinTerm := (c.inverse - z.inversePhi) * resolvent
		local := z.logSlope*reciprocal(c.node*z.inversePhi-1) - resolvent
		ruinSum += c.filtered[ruin] * ruinTerm
		timeSum += c.filtered[timeBelow] * local
		costSum += c.filtered[recoveryCost] * local
		c.ruin += ruinWeight * ruinTerm
		c.local += weight * local
	}
	return [measures]complex128{q * ruinSum, timeSum, costSum}
}
