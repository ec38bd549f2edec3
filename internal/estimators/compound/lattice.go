package compound

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

const (
	// MaxPoints is the most points of one lattice, which then takes about 100 MB to make.
	MaxPoints = 1 << 20
	// damping is the exponent by which mass from beyond the transform's period is scaled down before it wraps around.
	damping = 22
)

var errUnresolved = errors.New(figure.Unresolved)

// Lattice holds the law of a total as Masses[k] at Origin + k·Step. An amount between two
// points is shared between them, which keeps the mean. Origin is a multiple of Step.
type Lattice struct {
	Origin, Step float64
	Masses       []float64
	// Beyond is the chance of a total above the last point.
	Beyond float64
	// Mean is that of the whole law, Beyond included. It may be +Inf.
	Mean float64
	// Exact tells that every claim is on the lattice, so that nothing was shared.
	Exact bool
	// Blur is how far a quantile may move because the lattice does not show the total's jumps.
	Blur float64
	// Rounding estimates the error in a sum of masses.
	Rounding float64
}

// Top is the last point.
func (l *Lattice) Top() float64 { return l.Origin + float64(len(l.Masses)-1)*l.Step }

// Survival is P(S > x) for x up to Top. Unless the lattice is exact, each mass is spread over its step.
func (l *Lattice) Survival(x float64) float64 {
	position := (x - l.Origin) / l.Step
	survival := l.Beyond
	for k := len(l.Masses) - 1; k >= 0 && float64(k)+0.5 > position; k-- {
		if !l.Exact {
			survival += l.Masses[k] * min(float64(k)+0.5-position, 1)
		} else if float64(k) > position+1e-9 {
			survival += l.Masses[k]
		}
	}
	return min(max(survival, 0), 1)
}

// Quantile is the least x with P(S ≤ x) ≥ p, or +Inf if that is beyond the lattice.
func (l *Lattice) Quantile(p float64) float64 {
	below := 0.0
	for k, mass := range l.Masses {
		point := l.Origin + float64(k)*l.Step
		if l.Exact && below+mass >= p-l.Rounding {
			return point
		}
		if below+mass >= p {
			return max(point+l.Step*((p-below)/mass-0.5), 0)
		}
		below += mass
	}
	return math.Inf(1)
}

// StopLoss is E max(S − x, 0) for x up to Top. It needs nothing from the tail: it is ES − x + E max(x − S, 0).
func (l *Lattice) StopLoss(x float64) float64 {
	short := 0.0
	for k, mass := range l.Masses {
		gap := x - l.Origin - float64(k)*l.Step
		if gap <= 0 {
			break
		}
		short += mass * gap
	}
	return max(l.Mean-x+short, 0)
}

// A window is the stretch of a lattice that is wanted, inside a Fourier period at least twice as long.
type window struct {
	step   float64
	first  float64 // The origin, in steps.
	points int
	*cycle
}

func newWindow(step, floor, top float64) (*window, error) {
	first := math.Floor(floor / step)
	points := max(math.Ceil(top/step)-first+1, 2)
	if !(step > 0 && points <= MaxPoints && first < 1e15) {
		return nil, fmt.Errorf("totals from %g to %g in steps of %g need more than %d points; take a wider step", floor, top, step, MaxPoints)
	}
	size := max(1<<bits.Len(uint(2*points-1)), 64)
	return &window{step: step, first: first, points: int(points), cycle: cycleOf(size)}, nil
}

// node is the j-th argument of the transform, per step.
func (w *window) node(j int) complex128 {
	return complex(damping/float64(w.size), 2*math.Pi*float64(j)/float64(w.size))
}

// toOrigin is the logarithm of the factor that moves the origin to zero, at the j-th node.
func (w *window) toOrigin(j int) complex128 {
	turn := (int64(w.first) & int64(w.size-1)) * int64(j) & int64(w.size-1) // The size is a power of two.
	return complex(damping*w.first/float64(w.size), 2*math.Pi*float64(turn)/float64(w.size))
}

// spectrum is Σ terms[k]·exp(−k·node) at each node.
func (w *window) spectrum(terms []float64) []complex128 {
	damped := make([]float64, w.size)
	for k, term := range terms {
		if k < len(w.fades) {
			damped[k] = term * w.fades[k]
		} else if term != 0 {
			damped[k%w.size] += term * w.fade(k)
		}
	}
	return w.coefficients(damped)
}

// invert turns the transform of the total less the origin into masses.
func (w *window) invert(spectrum []complex128, mean float64) (*Lattice, error) {
	l := &Lattice{Origin: w.first * w.step, Step: w.step, Mean: mean, Masses: make([]float64, w.points)}
	sum, owed := 0.0, 0.0
	for k, damped := range w.sequence(spectrum)[:w.points] {
		// Rounding below zero is taken from the next masses, since dropping it would add up.
		mass := owed + damped/(w.fades[k]*float64(w.size))
		l.Masses[k], owed = max(mass, 0), min(mass, 0)
		sum += l.Masses[k]
		l.Rounding = max(l.Rounding, -owed)
	}
	if !(sum < 1+1e-5 && l.Rounding < 1e-5) {
		return nil, errUnresolved
	}
	l.Beyond = max(1-sum, 0)
	l.Rounding = 2*max(l.Rounding, sum-1) + 3e-11 + math.Exp(-damping)*l.Beyond
	return l, nil
}
