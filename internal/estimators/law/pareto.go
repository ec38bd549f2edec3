package law

import "math"

// Pareto is the Lomax law, with the survival function (1 + x/Scale)^−Shape.
type Pareto struct{ Shape, Scale float64 }

func readPareto(p *parameters) Law { return Pareto{p.positive("shape"), p.positive("scale")} }

// Survival implements Law.
func (l Pareto) Survival(x float64) float64 {
	return math.Exp(-l.Shape * math.Log1p(max(x, 0)/l.Scale))
}

// Quantile implements Law.
func (l Pareto) Quantile(p float64) float64 { return l.Scale * math.Expm1(-math.Log1p(-p)/l.Shape) }

// Moment is k!·Scaleᵏ/((Shape−1)…(Shape−k)) for k < Shape.
func (l Pareto) Moment(k int) float64 {
	if float64(k) >= l.Shape {
		return math.Inf(1)
	}
	moment := 1.0
	for i := 1.0; i <= float64(k); i++ {
		moment *= i * l.Scale / (l.Shape - i)
	}
	return moment
}

// Decay implements Law.
func (Pareto) Decay() float64 { return 0 }

func (l Pareto) tailIndex() float64 { return l.Shape }

// LogDensity implements Continuous.
func (l Pareto) LogDensity(x float64) float64 {
	return math.Log(l.Shape/l.Scale) - (l.Shape+1)*math.Log1p(x/l.Scale)
}

func (l Pareto) String() string { return "pareto:shape=" + spell(l.Shape) + ",scale=" + spell(l.Scale) }
