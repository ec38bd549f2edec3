package classical

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// A lattice is the spacing on which claims bunch, if they do. Figures then ripple with that
// period in u and in cT, and a series too short to see the ripples looks converged.
type lattice struct {
	span      float64 // Zero when claims do not bunch.
	coherence float64 // |E exp(2πiX/span)|, which is 1 when every claim is a multiple of span.
}

func (s *Solver) findLattice(atoms []law.Atom) lattice {
	span := 0.0
	if len(atoms) > 0 {
		span = commonDivisor(atoms, 1e-4*s.typical)
		if span == 0 {
			heavy := slices.DeleteFunc(slices.Clone(atoms), func(atom law.Atom) bool { return atom.Probability < 0.02 || atom.Value == 0 })
			if span = commonDivisor(heavy, s.typical/64); span == 0 && len(heavy) > 0 {
				span = slices.MaxFunc(heavy, func(a, b law.Atom) int { return cmp.Compare(a.Probability, b.Probability) }).Value
			}
		}
	} else if s.m2 < 1.25*s.mean*s.mean { // A narrow law is nearly one atom.
		span = s.mean
	}
	if span == 0 {
		return lattice{}
	}
	if mass := massOnMultiples(atoms, span); mass > 1-1e-12 {
		return lattice{span, 1}
	}
	z := complex(1e-6/span, 2*math.Pi/span)
	exponent, _ := s.exponent(z) // κ(z) = cz − λ(1 − E exp(−zX)).
	return lattice{span, min(cmplx.Abs(1+times(exponent-times(z, s.premium), 1/s.rate)), 1-1e-12)}
}

// wanders tells whether a series must be compared with sums down to half its length. One harmonic of
// a ripple then always lies between them, and shows whether the next can be left out.
func (s *Solver) wanders() bool { return s.rough || s.lattice().span > 0 }

func massOnMultiples(atoms []law.Atom, span float64) (mass float64) {
	for _, atom := range atoms {
		if math.Abs(math.Remainder(atom.Value, span)) <= 1e-9*span {
			mass += atom.Probability
		}
	}
	return mass
}

// commonDivisor is the largest amount that divides every atom, or 0 if that is below least.
func commonDivisor(atoms []law.Atom, least float64) float64 {
	divisor := 0.0
	for _, atom := range atoms {
		for rest := atom.Value; rest > 1e-10*atom.Value; {
			divisor, rest = rest, math.Abs(math.Remainder(divisor, rest))
		}
		if atom.Value > 0 {
			if divisor < least {
				return 0
			}
			divisor = atom.Value / math.Round(atom.Value/divisor) // Sheds the rounding of the remainders.
		}
	}
	return divisor
}

// ends are the amounts from zero up at which the surplus can stand at the horizon: first, first + span
// and so on, or any amount when span is 0. In the transform of ruin, 1/s and 1/Φ are integrals over
// them. Summing over the lattice in their place gives the ripples without a series that follows them.
type ends struct{ first, span float64 }

// endsAt gives the lattice only to a series in surplus too short to see it, which would count the ripples twice.
func (s *Solver) endsAt(surplus, horizonYears float64, inSurplus laplace.Level) ends {
	span := s.lattice().span
	if s.lattice().coherence < 1 || surplus/span < 0.375*float64(inSurplus.Nodes()) {
		return ends{}
	}
	end := (surplus + s.premium*horizonYears) / span
	return ends{max(end-math.Floor(end*(1+tie)), 0) * span, span}
}

// transform is ∫exp(−zy)dy over the ends y, or span·Σexp(−zy).
func (e ends) transform(z complex128) complex128 {
	if e.span == 0 {
		return reciprocal(z)
	}
	// 1 − exp(a + ib) = 2sin²(b/2) − expm1(a)·cos b − i·exp(a)·sin b, which does not cancel near zero.
	growth := math.Expm1(-real(z) * e.span)
	sin, cos := math.Sincos(-imag(z) * e.span / 2)
	rest := complex(2*sin*sin*(1+growth)-growth, -2*sin*cos*(1+growth))
	return times(cmplx.Exp(times(z, -e.first))*reciprocal(rest), e.span)
}

// followedPairs bounds the double sum spent on following ripples; beyond it they go into the error.
const followedPairs = 1 << 21

// invertOverLattice is invertTwice with care for the ripples, and for the jumps that they become with no premium.
func (s *Solver) invertOverLattice(surplus, horizonYears float64) figures {
	span, earned := s.lattice().span, s.premium*horizonYears
	// It takes about this many claims to use up the surplus, and each one blurs the lattice.
	// So does each claim before the horizon, where the ripples in time are made.
	ripple := math.Pow(s.lattice().coherence, max(1, surplus/s.mean/2))
	rippleInTime := math.Pow(s.lattice().coherence, max(1, (surplus+earned)/s.mean/2))
	if span == 0 || ripple < 1e-7 {
		f, _ := s.invertTwice(surplus, horizonYears, 0, 0)
		return f
	}
	at := surplus
	stepped := s.premium == 0 && s.lattice().coherence == 1
	if stepped { // Ruin and time below are constant between multiples of span, and the cost is linear.
		at = (math.Floor(surplus/span+1e-9) + 0.5) * span
	}
	inSurplus, inTime := laplace.Resolving(at/span), laplace.Resolving(earned/span)
	if rippleInTime < 1e-7 {
		inTime = 0
	}
	followed := max(inSurplus, inTime) <= 7 && inSurplus.Nodes()*inTime.Nodes() <= followedPairs
	if s.endsAt(at, horizonYears, 0).span > 0 && s.rate*horizonYears > mostCounted {
		followed = false // Summing over the ends is both quicker and closer.
	}
	if !followed {
		if inTime = 0; at/span > 24 { // Further out the ripples of ultimate ruin have died away.
			inSurplus = 0
		}
	}
	f, reached := s.invertTwice(at, horizonYears, inSurplus, inTime)
	share := rippleInTime
	switch {
	case stepped: // Midway between two steps only their curvature is missed, and a series that follows them misses nothing.
		if share = 1.0 / 12; followed {
			share = 0
		}
	case followed:
		share *= s.hiddenJump(at, horizonYears, reached)
	}
	if share > 1e-7 {
		bounds := s.rippleBounds(f, at, horizonYears, share)
		if s.endsAt(at, horizonYears, reached).span > 0 {
			bounds[ruin] = 0
		}
		for m := range f {
			f[m].Error += bounds[m]
		}
	}
	f[recoveryCost].Value += (at - surplus) * f[timeBelow].Value
	f[recoveryCost].Error += math.Abs(at-surplus) * f[timeBelow].Error
	return f
}

// hiddenJump is the weight of a jump so near the surplus that the series settles on its middle, and 0 if there is none.
// With next to no premium, the figures jump wherever the claims, all of them atoms, can total the surplus.
func (s *Solver) hiddenJump(surplus, horizonYears float64, inSurplus laplace.Level) float64 {
	earned := s.premium * horizonYears
	if s.atomMass == 0 || earned >= 0.01*surplus || surplus < s.lattice().span/2 ||
		math.Abs(math.Remainder(surplus, s.lattice().span)) > earned+surplus/float64(inSurplus.Nodes()) {
		return 0
	}
	return math.Exp(-s.rate * horizonYears * (1 - s.atomMass))
}

// rippleBounds bounds the ripples that a series has missed by a share of the change over one period, in surplus and in time alike.
func (s *Solver) rippleBounds(f figures, surplus, horizonYears, share float64) (bounds [measures]float64) {
	span := s.lattice().span
	period := min(span/s.premium, horizonYears)
	change := func(u, years float64) (changes figures) {
		moved, _ := s.invertTwice(u, years, 0, 0)
		for m := range changes {
			changes[m] = figure.Figure{Value: f[m].Value, Error: share * math.Abs(moved[m].Value-f[m].Value)}
		}
		return changes
	}
	least := change(surplus+span, horizonYears)
	// The chance of being below zero ripples by about the change in ruin, and all its periods but the last cancel.
	least[timeBelow].Error = min(least[timeBelow].Error, least[ruin].Error*period)
	least[recoveryCost].Error = least[timeBelow].Error * span
	if period < horizonYears && s.excess(least, surplus) > 1 {
		for m, later := range change(surplus, horizonYears+period) {
			least[m].Error = min(least[m].Error, later.Error)
		}
	}
	return [measures]float64{least[ruin].Error, least[timeBelow].Error, min(least[recoveryCost].Error, least[timeBelow].Error*span)}
}
