package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// Ultimate gives the outlook over an infinite horizon.
func (s *Solver) Ultimate(surplus float64) figure.Outlook {
	return s.ultimate(surplus).outlook()
}

// ultimate keeps the figures of each surplus, since every horizon is held to them.
func (s *Solver) ultimate(surplus float64) figures {
	return *kept(s.ultimates, surplus, func() *figures { return new(s.solveUltimate(surplus)) })
}

// fromNothing gives the figures at a surplus of zero: ψ = λμ/c, D = a/d and C = (λm₃/(6d) + a²)/d, with a = λm₂/(2d).
func (s *Solver) fromNothing() [measures]float64 {
	d := s.drift
	a := s.rate * s.m2 / (2 * d)
	return [measures]float64{s.rate * s.mean / s.premium, a / d, (s.rate*s.m3/(6*d) + a*a) / d}
}

func (s *Solver) solveUltimate(surplus float64) figures {
	if reason := s.whyCertain(); reason != "" {
		return figures{{Value: 1}, figure.Infinite(reason), figure.Infinite(reason)}
	}
	d, atZero := s.drift, s.fromNothing()
	var f figures
	switch {
	case surplus < 0:
		f[ruin].Value = 1
		f[timeBelow].Value = atZero[timeBelow] - surplus/d
		f[recoveryCost].Value = atZero[recoveryCost] - surplus*atZero[timeBelow] + surplus*surplus/(2*d)
	case s.asZero(surplus):
		for m := range f {
			f[m].Value = atZero[m]
		}
	default:
		f = s.remoteUltimate(s.invertUltimate(surplus, atZero), surplus, atZero)
	}
	for m := range f {
		if m == ruin && surplus < 0 {
			continue
		}
		f[m].Error += f[m].Value * 1e-14 * s.premium / d // The drift is itself a rounded difference.
		f[m] = within(f[m], [measures]float64{1, math.Inf(1), math.Inf(1)}[m], s.tolerance(m, 0, surplus)).Clear()
	}
	if math.IsInf(s.m2, 1) {
		f[timeBelow] = figure.Infinite("the claims' tail is so heavy that they have no finite variance")
	}
	if math.IsInf(s.m3, 1) {
		f[recoveryCost] = figure.Infinite("the claims' tail is so heavy that they have no finite third moment")
	}
	return f.consistent()
}

// asZero tells whether a surplus above zero is too small to matter, or to invert at.
func (s *Solver) asZero(surplus float64) bool { return surplus < 1e-30*s.typical }

// ultimateTransforms gives ψ̂ = 1/z − d/κ(z), and those of D(u) = D(0) − ∫₀ᵘψ/d and C(u) = C(0) − ∫₀ᵘD.
func (s *Solver) ultimateTransforms(z, exponent complex128, atZero [measures]float64) [measures]complex128 {
	inverse := reciprocal(z)
	psi := inverse - times(reciprocal(exponent), s.drift)
	below := (complex(atZero[timeBelow], 0) - times(psi, 1/s.drift)) * inverse
	return [measures]complex128{psi, below, (complex(atZero[recoveryCost], 0) - below) * inverse}
}

func (s *Solver) invertUltimate(surplus float64, atZero [measures]float64) (f figures) {
	d := s.drift
	inversion := laplace.Inversion{At: laplace.Serving(surplus, s.typical), A: laplace.Damping}
	for m, value := range atZero {
		if math.IsInf(value, 1) {
			atZero[m] = 0
		}
	}
	level := laplace.Level(0)
	if oscillations := surplus / s.lattice().span; s.lattice().span > 0 && oscillations < 400 {
		level = laplace.Resolving(oscillations) // Further out the ripples have died away.
	}
	for ; ; level++ {
		weights := inversion.WeightsAt(surplus, level)
		terms := newTerms(level)
		for k, exponent := range s.exponents(inversion, level) {
			for m, transform := range s.ultimateTransforms(inversion.Node(k), exponent, atZero) {
				terms[m][k] = real(weights[k] * transform)
			}
		}
		converged := true
		for m := range f {
			f[m].Value, f[m].Error = level.Sum(terms[m], s.wanders())
			if atZero[m] > 0 && f[m].Error > s.tolerance(m, f[m].Value, surplus) {
				converged = false
			}
		}
		if converged || level == laplace.MaxLevel {
			break
		}
	}
	rounding := 3e-12 + 1e-14*s.premium/d
	sizes := [measures]float64{
		1,
		atZero[timeBelow] + surplus/d,
		atZero[recoveryCost] + surplus*(atZero[timeBelow]+surplus/d),
	}
	for m := range f {
		f[m].Error += rounding*sizes[m] + lawError*math.Abs(f[m].Value)
	}
	return f
}

func newTerms(level laplace.Level) (terms [measures][]float64) {
	for m := range terms {
		terms[m] = make([]float64, level.Nodes())
	}
	return terms
}
