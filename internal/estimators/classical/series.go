package classical

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
	scalar "github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

// The inversions here serve any transform built from κ and Φ, at some cost in speed
// against those written out for ruin, time below zero and recovery cost.

const (
	// longestSeries and mostPairs bound the work of one such inversion.
	longestSeries laplace.Level = 6
	mostPairs                   = 1 << 21
	// seriesRounding is the rounding and aliasing of a double inversion, as a part of the function's size.
	seriesRounding = 1e-9
)

// ripples is the first level that sees a lattice of claims over a stretch of money.
func (s *Solver) ripples(stretch float64) laplace.Level {
	if oscillations := stretch / s.lattice().span; s.lattice().span > 0 && oscillations < 400 {
		return laplace.Resolving(oscillations)
	}
	return 0
}

// aim is the error at which a series is long enough, for a figure measured in the unit given.
func (s *Solver) aim(value, unit float64) float64 {
	return unit * s.tolerance(ruin, value/unit, 0)
}

// moneyUnit is the amount against which an error in money is judged.
func (s *Solver) moneyUnit(surplus float64) float64 { return math.Abs(surplus) + s.typical }

// lengthen sums ever longer series until the error is small.
func (s *Solver) lengthen(level laplace.Level, unit float64, rough bool, terms func(laplace.Level) []float64) (f figure.Figure) {
	for level = min(level, longestSeries); ; level++ {
		f.Value, f.Error = level.Sum(terms(level), rough)
		if !(f.Error > s.aim(f.Value, unit)/10) || level == longestSeries || rough && f.Error <= s.aim(f.Value, unit) {
			f.Error += lawError * math.Abs(f.Value)
			return f
		}
	}
}

// inSurplus inverts a transform, given as a function of a node z and κ(z). With a tilt r
// it gives exp(r·surplus) times the function, which keeps a tiny value clear of rounding.
func (s *Solver) inSurplus(inversion laplace.Inversion, tilt, unit float64, transform func(z, exponent complex128) complex128) figure.Figure {
	return s.lengthen(s.ripples(inversion.At), unit, s.rough, func(level laplace.Level) []float64 {
		moved := tilted{inversion, tilt}
		terms, exponents := make([]float64, level.Nodes()), s.tiltedExponents(moved, level)
		for k, weight := range inversion.Weights(level) {
			terms[k] = real(weight * transform(moved.node(k), exponents[k]))
		}
		return terms
	})
}

// inTime inverts a transform in time, given times q as a function of the root at q.
func (s *Solver) inTime(years, unit float64, level laplace.Level, rough bool, transform func(root) complex128) figure.Figure {
	inversion := laplace.Inversion{At: years, A: laplace.Damping}
	return s.lengthen(max(level, s.ripples(s.premium*years)), unit, rough || s.rough, func(level laplace.Level) []float64 {
		terms, weights := make([]float64, level.Nodes()), inversion.Weights(level)
		for j, r := range s.roots(inversion, level) {
			terms[j] = real(weights[j] * reciprocal(r.q) * transform(r))
		}
		return terms
	})
}

// afterClimb inverts exp(−Φy)·factor/q, a function of the time taken to climb y that is nil up to y/c.
// Counting time from there takes its jump out of the series.
func (s *Solver) afterClimb(climb, years, unit float64, factor func(root) complex128) figure.Figure {
	least := climb / s.premium
	if years < least {
		return figure.Figure{}
	}
	rest := max(years-least, 1e-9*years)
	// In a large book the climb takes a nearly fixed time, and a short series would not see the cliff there.
	var level laplace.Level
	if mean := climb / s.drift; climb > 0 && s.drift > 0 && math.Abs(mean-years) < rest/4 {
		ordinary := s.claims.Quantile(0.99)
		spread := math.Sqrt(mean*s.rate*min(s.m2, ordinary*ordinary)) / s.drift
		if level = laplace.Resolving(rest / max(2*spread, math.Abs(mean-years))); level > longestSeries {
			return figure.Unknown(figure.Unresolved)
		}
	}
	f := s.inTime(rest, unit, level, false, func(r root) complex128 {
		return cmplx.Exp(times(r.q, least)-times(r.phi, climb)) * factor(r)
	})
	f.Error += (seriesRounding + 1e-12*least/rest) * (unit + math.Abs(f.Value))
	return f
}

// inBoth inverts a transform in surplus and in time, given times q. It is made in two steps, so
// that what depends on the root alone is worked out once. The tilt is that of inSurplus.
func (s *Solver) inBoth(surplus, years, tilt, unit float64, transform func(root) func(z, exponent complex128) complex128) figure.Figure {
	inTime := laplace.Inversion{At: years, A: laplace.Damping}
	surplusLevel, timeLevel := min(s.ripples(surplus), 4), min(s.ripples(s.premium*years), 3)
	for {
		roots := s.roots(inTime, timeLevel)
		poles := slices.Clone(roots)
		for j := range poles {
			poles[j].phi += complex(tilt, 0)
		}
		inSurplus := clearOf(surplus, poles)
		weights, filter := inSurplus.Weights(surplusLevel), surplusLevel.Filter()
		nodes, exponents := make([]complex128, len(weights)), make([]complex128, len(weights))
		for k := range nodes {
			nodes[k] = tilted{inSurplus, tilt}.node(k)
			exponents[k], _ = s.exponent(nodes[k])
		}
		bySurplus, byTime, timeFilter := make([]float64, len(nodes)), make([]float64, len(roots)), timeLevel.Filter()
		for j, timeWeight := range inTime.Weights(timeLevel) {
			at := transform(roots[j])
			timeWeight *= times(reciprocal(roots[j].q), 0.5)
			for k, z := range nodes {
				term := real(timeWeight * (weights[k]*at(z, exponents[k]) + cmplx.Conj(weights[k])*at(cmplx.Conj(z), cmplx.Conj(exponents[k]))))
				byTime[j] += filter[k] * term
				bySurplus[k] += timeFilter[j] * term
			}
		}
		value, timeError := timeLevel.Sum(byTime, s.rough)
		_, surplusError := surplusLevel.Sum(bySurplus, s.rough)
		if surplusError > timeError {
			surplusLevel++
		} else {
			timeLevel++
		}
		if !(timeError+surplusError > s.aim(0, unit)+s.aim(value, unit)/30) || surplusLevel.Nodes()*timeLevel.Nodes() > mostPairs {
			return figure.Figure{Value: value, Error: timeError + surplusError + lawError*math.Abs(value)}
		}
	}
}

// restingRoot is the root at q = 0: nil for a book that gains, and above zero for one that loses. It needs a premium.
func (s *Solver) restingRoot() root {
	if s.drift >= 0 {
		return root{slope: complex(1/s.drift, 0)}
	}
	// κ is convex, so Newton's steps come down to the root from λ/c without overshooting.
	var lastSlope complex128
	above := s.rate / s.premium
	found, err := scalar.Search{High: 2 * above, Guess: above, Tolerance: 1e-13}.FindWithSlope(func(z float64) (float64, float64) {
		value, slope := s.exponent(complex(z, 0))
		lastSlope = slope
		return real(value), real(slope)
	})
	if err != nil {
		return root{phi: cmplx.NaN(), slope: cmplx.NaN()}
	}
	return root{phi: complex(found.At, 0), slope: 1 / lastSlope}
}

// restingRounding is the rounding of an inversion over the infinite horizon, as a part of the function's size.
func (s *Solver) restingRounding() float64 {
	if s.drift == 0 {
		return 1e-10
	}
	return 3e-12 + 1e-14*s.premium/math.Abs(s.drift)
}
