package classical

import (
	"math"
	"math/cmplx"
	"slices"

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
			heavy := slices.DeleteFunc(slices.Clone(atoms), func(atom law.Atom) bool { return atom.Probability < 0.02 })
			if span = commonDivisor(heavy, s.typical/64); span == 0 && len(heavy) > 0 {
				span = heavy[len(heavy)-1].Value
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

// followedPairs bounds the double sum spent on following ripples; beyond it they go into the error.
const followedPairs = 1 << 19

// invertOverLattice is invertTwice with care for the ripples, and for the jumps that they become with no premium.
func (s *Solver) invertOverLattice(surplus, horizonYears float64) figures {
	span, earned := s.lattice.span, s.premium*horizonYears
	// It takes about this many claims to use up the surplus, and each one blurs the lattice.
	ripple := math.Pow(s.lattice.coherence, max(1, surplus/s.mean/2))
	if span == 0 || ripple < 1e-7 {
		return s.invertTwice(surplus, horizonYears, 0, 0)
	}
	at := surplus
	stepped := s.premium == 0 && s.lattice.coherence == 1
	if stepped { // Ruin and time below are constant between multiples of span, and the cost is linear.
		at = (math.Floor(surplus/span+1e-9) + 0.5) * span
	}
	inSurplus, inTime := laplace.Resolving(at/span), laplace.Resolving(earned/span)
	followed := max(inSurplus, inTime) <= 6 && inSurplus.Nodes()*inTime.Nodes() <= followedPairs
	if !followed {
		inSurplus, inTime = 0, 0
	}
	invert := func(u, years float64) figures { return s.invertTwice(u, years, inSurplus, inTime) }
	f := invert(at, horizonYears)

	nearlyJumps := s.rough && !stepped && earned < 0.01*surplus
	if !followed || nearlyJumps {
		// A ripple is smaller than the change over one period, in surplus and in time alike.
		bound := invert(at+span, horizonYears)
		for m := range bound {
			bound[m] = Figure{Value: f[m].Value, Error: ripple * math.Abs(bound[m].Value-f[m].Value)}
		}
		if s.excess(bound, surplus) > 1 && earned > span {
			for m, later := range invert(at, horizonYears+span/s.premium) {
				bound[m].Error = min(bound[m].Error, ripple*math.Abs(later.Value-f[m].Value))
			}
		}
		for m := range f {
			f[m].Error += bound[m].Error
		}
	}
	f[recoveryCost].Value += (at - surplus) * f[timeBelow].Value
	f[recoveryCost].Error += math.Abs(at-surplus) * f[timeBelow].Error
	return f
}
