package law

import "math"

// Weibull has the survival function exp(−(x/Scale)^Shape). Its tail is heavy when Shape < 1.
type Weibull struct{ Shape, Scale float64 }

func readWeibull(p *parameters) Law { return Weibull{p.positive("shape"), p.positive("scale")} }

// Survival implements Law.
func (w Weibull) Survival(x float64) float64 { return math.Exp(-math.Pow(max(x, 0)/w.Scale, w.Shape)) }

// Quantile implements Law.
func (w Weibull) Quantile(p float64) float64 { return w.Scale * math.Pow(-math.Log1p(-p), 1/w.Shape) }

// Moment is Scaleᵏ·Γ(1 + k/Shape).
func (w Weibull) Moment(k int) float64 {
	return math.Pow(w.Scale, float64(k)) * math.Gamma(1+float64(k)/w.Shape)
}

// Decay implements Law.
func (w Weibull) Decay() float64 {
	switch {
	case w.Shape < 1:
		return 0
	case w.Shape == 1:
		return 1 / w.Scale
	}
	return math.Inf(1)
}

func (Weibull) tailIndex() float64 { return math.Inf(1) }

// LogDensity implements Continuous.
func (w Weibull) LogDensity(x float64) float64 {
	power := w.Shape * math.Log(x/w.Scale)
	return math.Log(w.Shape/x) + power - math.Exp(power)
}

func (w Weibull) String() string {
	return "weibull:shape=" + spell(w.Shape) + ",scale=" + spell(w.Scale)
}
