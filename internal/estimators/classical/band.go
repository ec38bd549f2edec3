package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// Recurrent is why a band's figures for ever are infinite at a loading of zero.
const Recurrent = "the premium equals expected claims, so the surplus comes back to every level for ever"

// Band gives the figures for low ≤ U < high. Either edge, and the horizon, may be infinite.
func (s *Solver) Band(surplus, horizonYears, low, high float64) Band {
	if s.premium == 0 && s.lattice().span > 0 && s.rough {
		stepped := figure.Unknown("with no premium and claims of fixed sizes the surplus rests on single levels, which the method cannot resolve")
		return Band{Time: stepped, Cost: stepped, SquaredCost: stepped, PicardCost: stepped}
	}
	band := s.occupation(surplus, horizonYears).Band(low, high)
	band.CrossingsLow, band.CrossingsHigh = s.upCrossings(surplus-low, horizonYears), s.upCrossings(surplus-high, horizonYears)
	return band
}

func (s *Solver) occupation(surplus, horizonYears float64) Occupation {
	if math.IsInf(horizonYears, 1) && s.drift == 0 {
		return Endless(Recurrent)
	}
	money, known := s.moneyUnit(surplus), map[[2]float64]figure.Figure{}
	return Occupation{
		Surplus: surplus,
		Integral: func(k int, depth float64) figure.Figure {
			key := [2]float64{float64(k), depth}
			if _, found := known[key]; !found {
				known[key] = s.localTime(k, depth, horizonYears, math.Pow(money, float64(k-1))/10)
			}
			return known[key]
		},
		Below: func(k int) figure.Figure { return s.belowStart(k, horizonYears) },
		Above: func(k int) figure.Figure { return s.overStart(k, horizonYears) },
		Settle: func(f figure.Figure, power int) figure.Figure {
			return s.settled(f, [3]float64{horizonYears, math.Inf(1), math.Inf(1)}[power], math.Pow(money, float64(power)), figure.Unresolved)
		},
	}
}

// upCrossings is cℓ, the expected climbs through the level at this depth below the start. Starting on it is not one.
func (s *Solver) upCrossings(depth, horizonYears float64) figure.Figure {
	switch {
	case math.IsInf(depth, 0), s.premium == 0:
		return figure.Figure{}
	case math.IsInf(horizonYears, 1) && s.drift == 0:
		return figure.Infinite("the premium equals expected claims, so the surplus comes back to every level for ever")
	}
	f := s.localTime(0, depth, horizonYears, 1/s.premium).Scaled(s.premium)
	if depth >= 0 && s.asZero(depth) {
		f = f.Minus(exact(1))
	}
	return s.settled(f, math.Inf(1), 1, figure.Unresolved)
}

// overStart is E∫Uᵏ/k! over the time above zero from a surplus of zero, for k up to 1. Times q, its transform is Φ′/Φᵏ⁺¹.
func (s *Solver) overStart(k int, horizonYears float64) figure.Figure {
	transform := func(r root) complex128 {
		logSlope, inversePhi := s.aboveStart(r)
		return logSlope * [2]complex128{1, inversePhi}[k]
	}
	switch ultimate := math.IsInf(horizonYears, 1); {
	case ultimate && s.drift > 0:
		return figure.Infinite("the premium exceeds expected claims, so the surplus grows for ever")
	case ultimate:
		value := real(transform(s.rootForEver()))
		return figure.Figure{Value: value, Error: float64(k+1) * value * (lawError + s.restingRounding())}
	case k == 0:
		return exact(horizonYears).Minus(s.belowStart(0, horizonYears))
	}
	f := s.inTime(horizonYears, s.typical, 0, false, transform)
	f.Error += 1e-8 * math.Abs(f.Value)
	return f
}

func (s *Solver) rootForEver() root {
	if s.premium == 0 {
		return root{}
	}
	return s.restingRoot()
}

// aboveStart gives Φ′/Φ and 1/Φ, or their limits when there is no premium.
func (s *Solver) aboveStart(r root) (logSlope, inversePhi complex128) {
	if s.premium == 0 {
		return reciprocal(r.q + complex(s.rate*s.claims.Survival(0), 0)), 0
	}
	inversePhi = reciprocal(r.phi)
	return r.slope * inversePhi, inversePhi
}

// belowStart is E∫|U|ᵏ/k! over the time below zero from a surplus of zero, for k up to 2.
func (s *Solver) belowStart(k int, horizonYears float64) figure.Figure {
	ultimate := math.IsInf(horizonYears, 1)
	if k < 2 {
		outlook := s.Ultimate(0)
		if !ultimate {
			outlook = s.Within(0, horizonYears)
		}
		return [2]figure.Figure{outlook.TimeBelow, outlook.RecoveryCost}[k]
	}
	d := s.drift
	if ultimate {
		if reason := s.whyCertain(); reason != "" {
			return figure.Infinite(reason)
		}
		m4 := s.claims.Moment(4)
		if math.IsInf(m4, 1) {
			return figure.Infinite("the claims' tail is so heavy that they have no finite fourth moment")
		}
		a, b := s.rate*s.m2/(2*d), s.rate*s.m3/(6*d)
		return s.rounded((s.rate*m4/(24*d) + 2*a*b + a*a*a) / d)
	}
	if math.IsInf(s.m2, 1) {
		return figure.Infinite(noVariance)
	}
	// All of E U²/2, less the part above zero.
	f := s.inTime(horizonYears, s.typical*s.typical, 0, false, func(r root) complex128 {
		logSlope, inversePhi := s.aboveStart(r)
		inverse := reciprocal(r.q)
		return inverse*inverse*(times(inverse, d*d)+complex(s.rate*s.m2/2, 0)) - logSlope*inversePhi*inversePhi
	})
	f.Error += horizonYears*horizonYears*(1e-12*d*d*horizonYears+seriesRounding*s.rate*s.m2) + 1e-8*math.Abs(f.Value)
	return f
}

// localTime is ℓ at a depth v below the start (order 0), or its repeated integral from 0. Times q, ℓ has
// the transform Φ′exp(Φv) for v ≤ 0, and Φ′/(s − Φ) − 1/(κ(s) − q) for v > 0. At q = 0 that is ℓ for ever.
func (s *Solver) localTime(order int, depth, horizonYears, unit float64) (f figure.Figure) {
	ultimate, atOrAbove := math.IsInf(horizonYears, 1), s.asZero(depth)
	if atOrAbove {
		depth = min(depth, 0)
	}
	below := func(r root) func(z, exponent complex128) complex128 {
		logSlope, _ := s.aboveStart(r)
		return func(z, exponent complex128) complex128 {
			local := -logSlope
			if s.premium > 0 {
				local = r.slope * reciprocal(z-r.phi)
			}
			local -= reciprocal(exponent - r.q)
			for range order {
				local *= reciprocal(z)
			}
			return local
		}
	}
	switch {
	case depth == 0 && order > 0:
		return figure.Figure{}
	case ultimate:
		r := s.rootForEver()
		if atOrAbove {
			f.Value = real(s.integralAbove(r, order, depth))
		} else {
			f = s.inSurplus(clearOf(depth, []root{r}), 0, unit, below(r))
			f.Error += s.restingRounding() * real(r.slope) * math.Pow(depth, float64(order))
		}
		f.Error += math.Abs(f.Value) * (10*lawError + s.restingRounding())
		return f
	case atOrAbove && order == 0:
		return s.afterClimb(-depth, horizonYears, unit, func(r root) complex128 { return r.slope })
	case atOrAbove: // There is a corner in time at |v|/c, when a book with no claims gets there.
		f = s.inTime(horizonYears, unit, laplace.Level(1), true, func(r root) complex128 { return s.integralAbove(r, order, depth) })
	default:
		f = s.inBoth(depth, horizonYears, 0, unit, below)
	}
	if order == 0 { // The local time is greatest at the start.
		f.Error += seriesRounding * math.Abs(s.localTime(0, 0, horizonYears, unit).Value)
	} else {
		f.Error += 2e-10 * horizonYears * math.Pow(2*math.Abs(depth), float64(order-1))
	}
	f.Error += 1e-8 * math.Abs(f.Value)
	return f
}

// integralAbove is the repeated integral of Φ′exp(Φv) from 0 to a depth v ≤ 0: Φ′Σ Φʲ⁻ᵏvʲ/j! over j ≥ k.
func (s *Solver) integralAbove(r root, order int, depth float64) complex128 {
	x := times(r.phi, depth)
	if s.premium > 0 && (order == 0 || squared(x) < 1) {
		if order == 0 {
			return r.slope * cmplx.Exp(x)
		}
		sum := complex(1, 0)
		for j := order + 18; j > order; j-- {
			sum = 1 + times(x*sum, 1/float64(j))
		}
		return times(r.slope*sum, math.Pow(depth, float64(order))/math.Gamma(float64(order+1)))
	}
	logSlope, inversePhi := s.aboveStart(r)
	rest := complex(-1, 0)
	if s.premium > 0 {
		rest += cmplx.Exp(x)
	}
	for j, term := 1, depth; j < order; j, term = j+1, term*depth/float64(j+1) {
		rest = rest*inversePhi - complex(term, 0)
	}
	return logSlope * rest
}
