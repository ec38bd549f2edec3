// Package renewal gives the figures of the Sparre Andersen model, in which the waits W between claims Y are
// independent with any law. Ruin can come only at a claim, so it is that of the random walk with steps Y − cW.
//
// The walk is split by Spitzer's identity in the frequency domain, on frequencies spaced by ratio. No grid of
// amounts has to span the surplus, so the cost is much the same for any tail, loading and size of book.
//
// In formulas c is the premium, μ the mean claim, d = c − μ/EW the drift, Z(t) the claims less the premium
// up to t, and L a transform of a survival function, so that E exp(−sY) = 1 − sL(s).
package renewal

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// Solver is a prepared model. It is not safe for concurrent use.
type Solver struct {
	claims, waits side
	premium       float64
	drift         float64
	spectra       map[spectrumKey]*spectrum
	// ever is ruin ever from the latest surplus, and adjustment is R, once they are known.
	ever       *ruinFrom
	adjustment *figure.Figure
}

// A side is one of the two laws in a step.
type side struct {
	law.Law
	mean, typical float64
	// atom is the chance of the likeliest single value, and positiveAtom that of the likeliest above zero.
	atom, positiveAtom float64
	// atomMass is the chance of any atom, and lastAtom the greatest of them.
	atomMass, lastAtom float64
	rough              bool
	transform          *laplace.Transform
}

// NewSolver prepares a model that the classical one would accept at the rate 1/mean wait.
func NewSolver(claims, waits law.Law, premium float64) *Solver {
	return (&Solver{claims: newSide(claims), waits: newSide(waits)}).withPremium(premium)
}

func (s *Solver) withPremium(premium float64) *Solver {
	drift := premium - s.claims.mean/s.waits.mean
	if math.Abs(drift) < 1e-15*premium {
		drift = 0
	}
	return &Solver{claims: s.claims, waits: s.waits, premium: premium, drift: drift, spectra: map[spectrumKey]*spectrum{}}
}

func newSide(of law.Law) side {
	s := side{Law: of, mean: of.Moment(1), typical: of.Quantile(1 - of.Survival(0)/2)}
	if !(s.typical > 1/figure.Largest) {
		s.typical = min(1e-6*s.mean, 1)
	}
	atoms, kinks := law.Breaks(of)
	for _, atom := range atoms {
		s.atom = max(s.atom, atom.Probability)
		s.atomMass, s.lastAtom = s.atomMass+atom.Probability, atom.Value
		if atom.Value > 0 {
			s.positiveAtom = max(s.positiveAtom, atom.Probability)
		}
	}
	s.rough = len(atoms)+len(kinks) > 0
	s.transform = laplace.NewTransform(of, s.typical, 0)
	return s
}

// at is L(s). On the imaginary axis a trace of damping lets a heavy tail be cut off.
func (s side) at(point complex128) complex128 {
	if real(point) == 0 {
		point += complex(1e-13*math.Abs(imag(point)), 0)
	}
	value, _ := s.transform.At(point)
	return -value
}

// neverFalls tells whether the shortest wait pays for the largest claim.
func (s *Solver) neverFalls() bool {
	// Only a law with atoms or kinks can end; a smooth one's survival function merely underflows.
	earned := s.premium * s.waits.Quantile(0)
	return s.claims.rough && math.IsInf(s.claims.Decay(), 1) && s.claims.Survival(earned) == 0
}

// whyCertain gives the reason that ruin is certain, or nothing.
func (s *Solver) whyCertain() string {
	switch {
	case math.IsInf(s.claims.mean, 1):
		return "the claims have no finite mean, so ruin is certain in the long run"
	case s.drift <= 0 && !s.neverFalls():
		return "the premium does not exceed expected claims, so ruin is certain in the long run"
	}
	return ""
}

// jump is about the most that ruin jumps near a surplus. It takes a run of steps in which both claim and wait are atoms.
func (s *Solver) jump(surplus float64) float64 {
	first := s.claims.positiveAtom * s.waits.atom
	if first == 0 {
		return 0
	}
	return first * math.Pow(s.claims.atomMass*s.waits.atomMass, max(surplus/s.claims.lastAtom-1, 0))
}

func (s *Solver) rough() bool { return s.claims.rough || s.waits.rough }

// largestJump is the most that a Fourier series, which lands half way up a jump, may be asked to smooth over.
const largestJump = 1e-3

// kept holds a figure between zero and a ceiling, and withdraws it if its error is above both a twentieth of it and slack.
func kept(f figure.Figure, ceiling, slack float64) figure.Figure {
	if f.Reason != "" {
		return f
	}
	if !(f.Error <= max(0.05*f.Value, slack) && f.Value >= -f.Error && f.Value <= ceiling+f.Error) || math.IsInf(f.Value, 0) {
		return figure.Unknown(figure.Unresolved)
	}
	f.Value = min(max(f.Value, 0), ceiling)
	return f
}
