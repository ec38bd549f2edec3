package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// maxPairs bounds the terms of one double sum, and so the work for any input.
const maxPairs = 18 << 20

// Within gives the outlook over a horizon above zero.
func (s *Solver) Within(surplus, horizonYears float64) figure.Outlook {
	return s.remoteWithin(s.invertWithin(surplus, horizonYears), surplus, horizonYears).outlook()
}

// invertWithin leaves in the rounding of faint figures, which a search can allow for.
func (s *Solver) invertWithin(surplus, horizonYears float64) figures {
	var f figures
	if surplus < 0 && surplus+s.premium*horizonYears <= 0 { // Even with no claim the book stays below zero.
		f[timeBelow].Value = horizonYears
		f[recoveryCost].Value = -horizonYears * (surplus + s.drift*horizonYears/2)
		f[recoveryCost].Error = 1e-14 * f[recoveryCost].Value
	} else {
		f = s.solveWithin(surplus, horizonYears)
		f[recoveryCost] = s.settledCost(f[recoveryCost], surplus, horizonYears)
	}
	for m, ceiling := range [measures]float64{1, horizonYears, math.Inf(1)} {
		f[m] = within(f[m], ceiling, s.tolerance(m, 0, surplus)*max(1, horizonYears*float64(min(m, 1))))
	}
	if surplus < 0 {
		f[ruin] = figure.Figure{Value: 1}
	}
	if math.IsInf(s.mean, 1) {
		f[recoveryCost] = figure.Infinite("the claims have no finite mean")
	}
	return f
}

func (s *Solver) solveWithin(surplus, horizonYears float64) figures {
	if f, counted := s.countClaims(surplus, horizonYears); counted {
		return f
	}
	if s.asZero(surplus) {
		return s.invertInTime(min(surplus, 0), horizonYears)
	}
	return s.invertOverLattice(surplus, horizonYears)
}

// settledCost sharpens the recovery cost of a very profitable book. Its rounding grows with dT², while
// the cost itself soon stops growing: it lies between that of a shorter horizon and the ultimate one.
func (s *Solver) settledCost(cost figure.Figure, surplus, horizonYears float64) figure.Figure {
	coarse := func() bool { return cost.Error > s.tolerance(recoveryCost, cost.Value, surplus) }
	if s.drift <= 0 || math.IsInf(s.m3, 1) || !coarse() {
		return cost
	}
	ever := s.Ultimate(surplus).RecoveryCost
	for range 12 {
		if horizonYears /= 4; !coarse() || surplus+s.premium*horizonYears <= 0 {
			break
		}
		sooner := s.solveWithin(surplus, horizonYears)[recoveryCost]
		low, high := max(sooner.Value-sooner.Error, 0), ever.Value+ever.Error
		if gap := math.Abs(high-low) / 2; gap < cost.Error {
			if cost = (figure.Figure{Value: (low + high) / 2, Error: gap}); low == 0 && ever.Lost() {
				return ever
			}
		}
		if !(ever.Value-sooner.Value < 2*cost.Error+sooner.Error) { // Shorter horizons fall further short.
			break
		}
	}
	return cost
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
	if oscillations := s.premium * horizonYears / s.lattice().span; s.lattice().span > 0 && oscillations < 400 {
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
			f[m].Value, f[m].Error = level.Sum(terms[m], s.wanders() || surplus < 0)
		}
		if surplus < 0 {
			f[ruin] = figure.Figure{Value: 1}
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
	// The mean deficit at time t is at most u⁻ + λμt, and at most (−u − dt)⁺ + sd S(t).
	later := 5 * horizonYears
	deficit := min(s.rate*s.mean*later/2, (max(-s.drift, 0)*later-min(max(surplus, 0), max(-s.drift, 0)*later))/2+math.Sqrt(s.rate*s.m2*later))
	f[ruin].Error += rounding
	f[timeBelow].Error += rounding * horizonYears
	f[recoveryCost].Error += horizonYears*(rounding*math.Abs(surplus)+1e-12*math.Abs(s.drift)*horizonYears) + aliasing*later*deficit
	relative := lawError
	if len(s.atoms) > 1 { // Sizes with no common divisor leave faint ripples of many periods.
		relative = 1e-6
	}
	for m := range f {
		f[m].Error += relative * math.Abs(f[m].Value)
	}
	return f
}

// invertTwice serves a surplus above zero. It lengthens each series, from the levels given, until its
// error is small, and also gives the level reached in surplus.
func (s *Solver) invertTwice(surplus, horizonYears float64, inSurplus, inTime laplace.Level) (figures, laplace.Level) {
	if at, found := s.findCliff(surplus, horizonYears); found {
		return s.invertAtCliff(at, surplus, horizonYears), 0
	}
	for {
		bySurplus, byTime := s.doubleSum(surplus, horizonYears, inSurplus, inTime)
		f := byTime
		for m := range f {
			f[m].Error += bySurplus[m].Error
		}
		if s.excess(f, surplus) <= 1 {
			return s.withRounding(f, surplus, horizonYears), inSurplus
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
				f[ruin] = figure.Unknown("expected losses use up the surplus so near the horizon, and so surely, that the chance cannot be resolved")
			}
			return s.withRounding(f, surplus, horizonYears), inSurplus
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
