package law

import "math"

// Burr has the survival function (1 + (x/Scale)^Shape2)^−Shape1.
type Burr struct{ Shape1, Shape2, Scale float64 }

func readBurr(p *parameters) Law {
	return Burr{p.positive("shape1"), p.positive("shape2"), p.positive("scale")}
}

// softPlus is ln(1 + eᶻ), without overflow.
func softPlus(z float64) float64 { return max(z, 0) + math.Log1p(math.Exp(-math.Abs(z))) }

// Survival implements Law.
func (b Burr) Survival(x float64) float64 {
	return math.Exp(-b.Shape1 * softPlus(b.Shape2*math.Log(max(x, 0)/b.Scale)))
}

// Quantile is Scale·(eᶻ − 1)^(1/Shape2) with z = −ln(1 − p)/Shape1, in a form that a small Shape1 cannot overflow.
func (b Burr) Quantile(p float64) float64 {
	z := -math.Log1p(-p) / b.Shape1
	return b.Scale * math.Exp((z+math.Log(-math.Expm1(-z)))/b.Shape2)
}

// Moment is Scaleᵏ·Γ(1 + h)·Γ(Shape1 − h)/Γ(Shape1) with h = k/Shape2, for k < Shape1·Shape2.
func (b Burr) Moment(k int) float64 {
	h := float64(k) / b.Shape2
	if float64(k) >= b.tailIndex() || h >= b.Shape1 {
		return math.Inf(1)
	}
	logGamma, _ := math.Lgamma(1 + h)
	return math.Exp(float64(k)*math.Log(b.Scale) + logGamma + logGammaRatio(b.Shape1, h))
}

// logGammaRatio is ln(Γ(a − h)/Γ(a)). For large a the two logarithms cancel, so it subtracts their Stirling series.
func logGammaRatio(a, h float64) float64 {
	if b := a - h; b > 1000 {
		return (b-0.5)*math.Log1p(-h/a) - h*math.Log(a) + h + (1/b-1/a)/12 - (1/(b*b*b)-1/(a*a*a))/360
	}
	upper, _ := math.Lgamma(a - h)
	lower, _ := math.Lgamma(a)
	return upper - lower
}

// Decay implements Law.
func (Burr) Decay() float64 { return 0 }

func (b Burr) tailIndex() float64 { return b.Shape1 * b.Shape2 }

// LogDensity implements Continuous.
func (b Burr) LogDensity(x float64) float64 {
	z := b.Shape2 * math.Log(x/b.Scale)
	return math.Log(b.Shape1*b.Shape2/x) - softPlus(-z) - b.Shape1*softPlus(z)
}

func (b Burr) String() string {
	return "burr:shape1=" + spell(b.Shape1) + ",shape2=" + spell(b.Shape2) + ",scale=" + spell(b.Scale)
}
