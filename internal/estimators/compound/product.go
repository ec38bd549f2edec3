package compound

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// unlikely is the greatest claim probability for which a policy's logarithm is taken as a series.
	unlikely = 0.2
	// seriesTerms carries such a series to the last bit.
	seriesTerms = 40
)

// Lattice gives the total on multiples of step, from Floor up to top; the chance of more is in Beyond.
// It shares each claim between neighbouring points, and multiplies the policies' transforms.
func (t *Individual) Lattice(step, top float64) (*Lattice, error) {
	floor := t.floor
	if !divides(step, t.span) { // Sharing adds up to step²/4 to a claim's square, and at most step × claim.
		floor = t.lowest(min(t.expected*step/4, t.cappedMean) * step)
	}
	w, err := newWindow(step, floor, top)
	if err != nil {
		return nil, err
	}
	all := newProduct(w, t.fixed)
	for _, like := range t.pools {
		all.addPool(like)
	}
	for _, p := range t.fixed {
		if p.Probability > unlikely {
			whole, part := w.place(p.Amount)
			all.add(func(j int) complex128 {
				low, high := w.lostAt(j, whole), w.lostAt(j, whole+1)
				return logPolicy(p, low+complex(part, 0)*(high-low))
			})
		}
	}
	spectrum := make([]complex128, len(all.exponent))
	for _, j := range all.live {
		spectrum[j] = cmplx.Exp(all.exponent[j] + w.toOrigin(j))
	}
	l, err := w.invert(spectrum, t.mean)
	if err != nil {
		return nil, err
	}
	jumps := len(t.fixed) > 0 || slices.ContainsFunc(t.pools, func(like *pool) bool {
		atoms, _ := law.Breaks(like.claims)
		return len(atoms) > 0
	})
	if l.Exact = divides(step, t.span); jumps && !l.Exact {
		l.Blur = 2 * step
	}
	return l, nil
}

// A product is the logarithm of the transform of the policies so far. No policy
// raises a node against the first, so one that has faded is dropped for good.
type product struct {
	*window
	exponent []complex128
	live     []int
}

// newProduct starts with the unlikely policies of fixed amount, all in one transform (De Pril):
// ln(1 − q + qφ) = Σ (−r)ᵏ(1 − φᵏ)/k, where r = q/(1 − q) and φᵏ is the transform of k claims.
func newProduct(w *window, fixed []Policy) *product {
	terms := make([]float64, 2*w.size) // Damping leaves nothing of what lies further out.
	for _, p := range fixed {
		if p.Probability > unlikely {
			continue
		}
		whole, part := w.place(p.Amount)
		odds := p.Probability / (1 - p.Probability)
		shares := [seriesTerms + 1]float64{1} // Of k claims, the chance that i go to the upper point.
		for k, power := 1, -odds; k <= seriesTerms && math.Abs(power) > 1e-16*odds; k, power = k+1, -power*odds {
			for i := k; i >= 0; i-- {
				if shares[i] *= 1 - part; i > 0 {
					shares[i] += part * shares[i-1]
				}
				terms[min(k*whole+i, len(terms)-1)] += p.Count * power / float64(k) * shares[i]
			}
		}
	}
	above := 0.0
	for k, term := range slices.Backward(terms) {
		terms[k], above = above, above+term
	}
	all := &product{window: w, exponent: w.lostFrom(terms)}
	for j := range all.exponent {
		all.live = append(all.live, j)
	}
	all.add(func(int) complex128 { return 0 })
	return all
}

func (p *product) add(logarithm func(j int) complex128) {
	kept := p.live[:0]
	for _, j := range p.live {
		if p.exponent[j] += logarithm(j); !(real(p.exponent[j]) < real(p.exponent[0])-floorExponent) {
			kept = append(kept, j)
		}
	}
	p.live = kept
}

// addPool takes the unlikely policies of one law together, as ln(1 − qu) = −Σ qᵏuᵏ/k.
func (p *product) addPool(like *pool) {
	lost := p.lost(like.claims)
	var series [seriesTerms]float64
	terms := 0
	for _, policy := range like.policies {
		q := policy.Probability
		if q > unlikely {
			p.add(func(j int) complex128 { return logPolicy(policy, lost[j]) })
			continue
		}
		for k, power := 0, q; k < seriesTerms && math.Ldexp(power, k) > 1e-16*q; k, power = k+1, power*q { // |u| ≤ 2.
			series[k] -= policy.Count * power / float64(k+1)
			terms = max(terms, k+1)
		}
	}
	p.add(func(j int) (sum complex128) {
		for _, coefficient := range slices.Backward(series[:terms]) {
			sum = (sum + complex(coefficient, 0)) * lost[j]
		}
		return sum
	})
}

// logPolicy is count·ln(1 − q·lost).
func logPolicy(p Policy, lost complex128) complex128 {
	one := log1p(complex(-p.Probability, 0) * lost)
	return complex(p.Count*real(one), p.Count*imag(one))
}

// place gives an amount in whole steps and a part of one, capped at the window's width.
func (w *window) place(amount float64) (whole int, part float64) {
	steps := min(amount/w.step, float64(w.points+1))
	if divides(1, steps) {
		return int(math.Round(steps)), 0
	}
	return int(steps), steps - math.Floor(steps)
}
