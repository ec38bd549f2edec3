package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// Ultimate gives the outlook over an infinite horizon.
func (s *Solver) Ultimate(surplus float64) figure.Outlook {
	if reason := s.whyCertain(); reason != "" {
		return figure.Outlook{Ruin: figure.Figure{Value: 1}, TimeBelow: figure.Infinite(reason), RecoveryCost: figure.Infinite(reason)}
	}
	// From zero: ψ = λμ/c, D = a/d and C = (λm₃/(6d) + a²)/d, with a = λm₂/(2d).
	d := s.drift
	a := s.rate * s.m2 / (2 * d)
	atZero := [measures]float64{s.rate * s.mean / s.premium, a / d, (s.rate*s.m3/(6*d) + a*a) / d}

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
		f = s.underLundberg(s.invertUltimate(surplus, atZero), surplus)
	}
	for m := range f {
		if m == ruin && surplus < 0 {
			continue
		}
		f[m].Error += f[m].Value * 1e-14 * s.premium / d // The drift is itself a rounded difference.
		f[m] = within(f[m], [measures]float64{1, math.Inf(1), math.Inf(1)}[m], s.tolerance(m, 0, surplus))
	}
	if math.IsInf(s.m2, 1) {
		f[timeBelow] = figure.Infinite("the claims' tail is so heavy that they have no finite variance")
	}
	if math.IsInf(s.m3, 1) {
		f[recoveryCost] = figure.Infinite("the claims' tail is so heavy that they have no finite third moment")
	}
	return f.outlook()
}

// underLundberg replaces figures that are lost in rounding, at a huge surplus, by what
// Lundberg's bound leaves of them: ψ ≤ exp(−Ru), D ≤ exp(−Ru)/(Rd) and C ≤ exp(−Ru)/(R²d).
func (s *Solver) underLundberg(f figures, surplus float64) figures {
	if s.claims.Decay() == 0 || s.excess(f, surplus) <= 1 {
		return f
	}
	r := s.AdjustmentCoefficient()
	least := r.Value - r.Error
	bound := math.Exp(-least * surplus)
	for m, ceiling := range [measures]float64{bound, bound / (least * s.drift), bound / (least * least * s.drift)} {
		if ceiling < f[m].Error {
			f[m] = figure.Figure{Value: ceiling / 2, Error: max(ceiling/2, 1e-300)}
		}
	}
	return f
}

// asZero tells whether a surplus above zero is too small to matter, or to invert at.
func (s *Solver) asZero(surplus float64) bool { return surplus < 1e-30*s.typical }

// invertUltimate inverts ψ̂ = 1/s − d/κ(s), with D(u) = D(0) − ∫₀ᵘψ/d and C(u) = C(0) − uD(0) + ∫₀ᵘ∫ψ/d.
func (s *Solver) invertUltimate(surplus float64, atZero [measures]float64) (f figures) {
	d := s.drift
	inversion := laplace.Inversion{At: laplace.Serving(surplus, s.typical), A: laplace.Damping}
	for m, value := range atZero {
		if math.IsInf(value, 1) {
			atZero[m] = 0
		}
	}
	level := laplace.Level(0)
	if oscillations := surplus / s.lattice.span; s.lattice.span > 0 && oscillations < 400 {
		level = laplace.Resolving(oscillations) // Further out the ripples have died away.
	}
	for ; ; level++ {
		weights := inversion.WeightsAt(surplus, level)
		terms := newTerms(level)
		for k, exponent := range s.exponents(inversion, level) {
			inverse := reciprocal(inversion.Node(k))
			psi := inverse - times(reciprocal(exponent), d)
			below := (complex(atZero[timeBelow], 0) - times(psi, 1/d)) * inverse
			cost := (complex(atZero[recoveryCost], 0) - below) * inverse
			terms[ruin][k], terms[timeBelow][k], terms[recoveryCost][k] = real(weights[k]*psi), real(weights[k]*below), real(weights[k]*cost)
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
