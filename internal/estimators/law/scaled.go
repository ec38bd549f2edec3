package law

import (
	"fmt"
	"math"
)

// scaled is the law of factor × X. It is always the outermost wrapper, so that every law has one spelling.
type scaled struct {
	base   Law
	factor float64
	atoms  []Atom
	kinks  []float64
}

// scaledGenerating keeps the base's closed form.
type scaledGenerating struct{ scaled }

// Retain gives the law of what the book keeps of a claim, share × min(X, limit):
// the cap applies to the gross claim, and the share to what is left. Zero leaves either unset.
func Retain(base Law, limit, share float64) (Law, error) {
	if !(share >= 0 && share <= 1) {
		return nil, fmt.Errorf("share must be above zero and at most 1, such as 0.6 to keep 60%%, not %v", share)
	}
	capped, err := Bound(base, 0, limit)
	if err != nil || share == 0 {
		return capped, err
	}
	return Scale(capped, share)
}

// Scale gives the law of factor × X, for a factor above zero. A cap or a threshold that the base has is scaled with it.
func Scale(base Law, factor float64) (Law, error) {
	inner, innerFactor := unscaled(base)
	total := factor * innerFactor
	if !(total >= 1/largestParameter && total <= largestParameter) {
		return nil, fmt.Errorf("claims can be scaled by a factor from %g to %g, not %v", 1/largestParameter, largestParameter, total)
	}
	if total == 1 {
		return inner, nil
	}
	atoms, kinks := Breaks(inner)
	if table, ok := inner.(*Table); ok {
		values := make([]float64, len(atoms))
		for i, atom := range atoms {
			values[i] = total * atom.Value
		}
		return NewTable(values, table.weights)
	}
	s := scaled{base: inner, factor: total}
	for _, atom := range atoms {
		if last := len(s.atoms) - 1; last >= 0 && s.atoms[last].Value == total*atom.Value {
			s.atoms[last].Probability += atom.Probability // Neighbouring floats can round to one.
			continue
		}
		s.atoms = append(s.atoms, Atom{total * atom.Value, atom.Probability})
	}
	for _, kink := range kinks {
		s.kinks = append(s.kinks, total*kink)
	}
	if _, ok := inner.(Generating); ok {
		return scaledGenerating{s}, nil
	}
	return s, nil
}

// unscaled splits any law into a base that is not scaled, and a factor.
func unscaled(of Law) (base Law, factor float64) {
	switch s := of.(type) {
	case scaled:
		return s.base, s.factor
	case scaledGenerating:
		return s.base, s.factor
	}
	return of, 1
}

// Survival implements Law.
func (s scaled) Survival(x float64) float64 {
	gross := x / s.factor
	if len(s.atoms) > 0 {
		// Division may land a float or two to the wrong side of an atom: take the last amount that scales to x or less.
		gross = math.Nextafter(math.Nextafter(gross, math.Inf(1)), math.Inf(1))
		for i := 0; i < 4 && s.factor*gross > x; i++ {
			gross = math.Nextafter(gross, math.Inf(-1))
		}
	}
	return s.base.Survival(gross)
}

// Quantile implements Law.
func (s scaled) Quantile(p float64) float64 { return s.factor * s.base.Quantile(p) }

// Moment implements Law.
func (s scaled) Moment(k int) float64 {
	moment := s.base.Moment(k)
	for range k {
		moment *= s.factor
	}
	return moment
}

// Decay implements Law.
func (s scaled) Decay() float64 { return s.base.Decay() / s.factor }

// Atoms implements Rough.
func (s scaled) Atoms() []Atom { return s.atoms }

// Kinks implements Rough.
func (s scaled) Kinks() []float64 { return s.kinks }

func (s scaled) String() string {
	if s.factor > 1 {
		return s.base.String() + ",factor=" + spell(s.factor)
	}
	return s.base.String() + ",share=" + spell(s.factor)
}

// MGF implements Generating.
func (s scaledGenerating) MGF(r float64) (value, slope float64) {
	value, slope = s.base.(Generating).MGF(r * s.factor)
	return value, slope * s.factor
}
