package compound

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// faded is the exponent by which a transform must fall before the rest of it is left out.
	faded = 34
	// mostNodes bounds the evaluations of the claims' transform for one lattice.
	mostNodes = 1 << 16
)

// Lattice gives the total on multiples of step, from Floor up to top; the chance of more is in Beyond.
//
// Where claims are many, it inverts their transform and shares only the total between points,
// which adds step²/6 to the variance however wide the step. Otherwise it shares each claim, which adds
// up to step²/4 a claim. Claims that are all multiples of step give exact masses.
func (t *Total) Lattice(step, top float64) (*Lattice, error) {
	w, err := newWindow(step, t.floor, top)
	if err != nil {
		return nil, err
	}
	exact := divides(step, t.span)
	atoms, _ := law.Breaks(t.claims)
	period, blur := t.ripple()
	if !exact && (period < 2*step || blur < step/4) {
		if spectrum := t.fromTransform(w, step < t.typical/16); spectrum != nil {
			l, err := w.invert(spectrum, t.Mean())
			if err == nil {
				l.Blur = blur
				return l, nil
			}
		}
	}
	spectrum := w.lost(t.claims)
	for j, lost := range spectrum {
		spectrum[j] = cmplx.Exp(t.logCount(lost) + w.toOrigin(j))
	}
	l, err := w.invert(spectrum, t.Mean())
	if err != nil {
		return nil, err
	}
	if l.Exact = exact; !exact && len(atoms) > 0 {
		l.Blur = blur + 2*step
		if period > 0 {
			l.Blur = min(blur, step*math.Sqrt(t.expected)*2) + 2*step
		}
	}
	return l, nil
}

// findRipple looks for a period with which the total's density rises and falls, as it does when most claims are
// near multiples of one amount. It gives the longest, and how far ignoring them may move a quantile.
func (t *Total) findRipple() (period, blur float64) {
	atoms, _ := law.Breaks(t.claims)
	heaviest := law.Atom{}
	for _, atom := range atoms {
		if atom.Value > 0 && atom.Probability > heaviest.Probability {
			heaviest = atom
		}
	}
	for _, candidate := range []float64{t.span, heaviest.Value, t.typical} {
		if candidate == 0 {
			continue
		}
		turn := 2 * math.Pi / candidate
		height := math.Exp(real(t.logTransform(complex(1e-5*turn/(1+t.expected), turn))))
		if height > 1e-6 {
			period, blur = max(period, candidate), max(blur, height*candidate)
		}
	}
	return period, blur
}

// fromTransform folds the total's transform, times that of sharing between neighbours, onto the nodes of
// the window. It is nil if the transform does not fade soon enough; that is sooner if the step is fine for one claim.
func (t *Total) fromTransform(w *window, fine bool) []complex128 {
	at := func(j int) complex128 { return t.logTransform(w.node(j)/complex(w.step, 0)) + w.toOrigin(j) }
	last := mostNodes
	if fine {
		last = w.size / 8
	}
	least := real(at(0)) - faded
	if !(real(at(last)) < least) {
		return nil
	}
	spectrum := make([]complex128, w.size/2+1)
	for j, quiet := 0, 0; j <= last && quiet < 8+j/8; j++ {
		exponent := at(j)
		if quiet++; !(real(exponent) < least) {
			quiet = 0
		}
		half := w.node(j) / 2
		sharing := cmplx.Sinh(half) / half
		term := cmplx.Exp(exponent) * sharing * sharing
		if k := j % w.size; k <= w.size/2 {
			spectrum[k] += term
		}
		if k := (w.size - j%w.size) % w.size; k <= w.size/2 && j > 0 {
			spectrum[k] += cmplx.Conj(term)
		}
	}
	return spectrum
}
