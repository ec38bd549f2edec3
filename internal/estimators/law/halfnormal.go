package law

import "math"

// HalfNormal is the law of |Y|, where Y is normal with mean zero and standard deviation Scale.
type HalfNormal struct{ Scale float64 }

func readHalfNormal(p *parameters) Law { return HalfNormal{p.positive("scale")} }

// Survival implements Law.
func (h HalfNormal) Survival(x float64) float64 { return math.Erfc(max(x, 0) / (h.Scale * math.Sqrt2)) }

// Quantile implements Law.
func (h HalfNormal) Quantile(p float64) float64 { return h.Scale * math.Sqrt2 * math.Erfinv(p) }

// Moment is (Scale·√2)ᵏ·Γ((k+1)/2)/√π.
func (h HalfNormal) Moment(k int) float64 {
	return math.Pow(h.Scale*math.Sqrt2, float64(k)) * math.Gamma(float64(k+1)/2) / math.SqrtPi
}

// Decay implements Law.
func (HalfNormal) Decay() float64 { return math.Inf(1) }

// LogDensity implements Continuous.
func (h HalfNormal) LogDensity(x float64) float64 {
	z := x / h.Scale
	return -z*z/2 - math.Log(h.Scale*math.SqrtPi/math.Sqrt2)
}

func (h HalfNormal) String() string { return "halfnormal:scale=" + spell(h.Scale) }
