package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// An inversion has a fixed rounding error, in which the figures of a remote ruin drown. What is here puts something true in their place.

// faint tells whether any figure has fewer than three good digits.
func (f figures) faint() bool {
	for _, one := range f {
		if one.Reason == "" && one.Value < 1e3*one.Error {
			return true
		}
	}
	return false
}

// consistent keeps a recovery cost from standing with no time below zero, and that from standing with no ruin.
func (f figures) consistent() figures {
	f[timeBelow] = f[timeBelow].Implied(f[recoveryCost])
	f[ruin] = f[ruin].Implied(f[timeBelow])
	return f
}

// sharper is the second of two figures of one thing, if they agree and its error is the smaller.
func sharper(f, g figure.Figure) figure.Figure {
	if g.Reason == "" && g.Error < f.Error && math.Abs(g.Value-f.Value) <= f.Error+g.Error {
		return g
	}
	return f
}

// remoteUltimate sharpens faint figures, and holds them to Lundberg's ψ ≤ exp(−Ru), D ≤ exp(−Ru)/(Rd) and C ≤ exp(−Ru)/(R²d).
func (s *Solver) remoteUltimate(f figures, surplus float64, atZero [measures]float64) figures {
	if !f.faint() {
		return f
	}
	r := s.AdjustmentCoefficient()
	if r.Reason != "" {
		return f
	}
	// With the nodes moved left by R the inversion gives exp(Ru) times each figure. From this R·u on they are clear of zero.
	const tiltFrom = 8
	bound, d := s.LundbergBound(surplus), s.drift
	for m, unit := range [measures]float64{1, 1 / (r.Value * d), 1 / (r.Value * r.Value * d)} {
		if f[m].Value < 1e3*f[m].Error && r.Value*surplus > tiltFrom && bound.Value > 0 {
			lifted := s.inSurplus(laplace.Inversion{At: surplus, A: laplace.Damping}, r.Value, unit, func(z, exponent complex128) complex128 {
				return s.ultimateTransforms(z, exponent, atZero)[m]
			})
			lifted.Error += (s.restingRounding()*unit + lawError*math.Abs(lifted.Value)) * (1 + r.Value*surplus)
			f[m] = sharper(f[m], lifted.Scaled(bound.Value))
		}
		ceiling := bound.Scaled(unit)
		ceiling.Error += 2*ceiling.Value*r.Error/r.Value + 1e-300
		f[m] = f[m].Under(ceiling)
	}
	return f
}

// remoteWithin holds the figures of a horizon to the ultimate ones, where they are faint or may have caught up with those.
func (s *Solver) remoteWithin(f figures, surplus, horizonYears float64) figures {
	faint := f.faint()
	long := s.drift*s.drift*horizonYears > s.rate*min(s.m2, 100*s.mean*s.mean)
	ever := figures{figure.Unknown(figure.Unresolved), figure.Unknown(figure.Unresolved), figure.Unknown(figure.Unresolved)}
	if s.whyCertain() == "" && (faint || long) {
		ever = s.ultimate(surplus)
		if faint && surplus > 0 && s.AdjustmentCoefficient().Reason == "" {
			for m, rest := range s.afterHorizon(surplus, horizonYears) {
				if settled := (figure.Figure{Value: ever[m].Value, Error: ever[m].Error + rest}); settled.Error < settled.Value/10 {
					f[m] = sharper(f[m], settled)
				}
			}
		}
	}
	for m := range f {
		f[m] = f[m].Under(ever[m])
	}
	f[timeBelow] = f[timeBelow].Under(f[ruin].Scaled(horizonYears))
	return f.consistent()
}

// afterHorizon bounds what each figure gains after a horizon. For 0 < r < R, P(T < ruin < ∞) and P(U(T) < 0) are
// at most exp(κ(−r)T − ru) by Chernoff's argument, and the mean deficit at T is at most that over r.
func (s *Solver) afterHorizon(surplus, horizonYears float64) [measures]float64 {
	inf := math.Inf(1)
	rest := [measures]float64{inf, inf, inf}
	for _, part := range []float64{0.5, 0.7, 0.9} {
		r := part * s.AdjustmentCoefficient().Value
		margin, _ := s.marginAt(r)
		if decay := r * s.rate * margin; decay > 0 {
			chance := math.Exp(-decay*horizonYears - r*surplus)
			rest = [measures]float64{min(rest[ruin], chance), min(rest[timeBelow], chance/decay), min(rest[recoveryCost], chance/(decay*r))}
		}
	}
	return rest
}
