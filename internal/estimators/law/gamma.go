package law

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Gamma has the survival function Q(Shape, x/Scale), the regularised upper incomplete gamma function.
type Gamma struct{ Shape, Scale float64 }

func readGamma(p *parameters) Law { return Gamma{p.gammaShape("shape"), p.positive("scale")} }

// gammaShape reads a shape for which the incomplete gamma function can be trusted.
func (p *parameters) gammaShape(name string) float64 {
	const least, most = 1e-12, 1e12
	shape := p.positive(name)
	if shape < least || shape > most {
		p.fail(fmt.Errorf("%s must be from %g to %g, not %v", name, least, most, shape))
	}
	return shape
}

// Survival implements Law.
func (g Gamma) Survival(x float64) float64 {
	y := max(x, 0) / g.Scale
	if math.IsInf(y, 1) {
		return 0
	}
	return mathext.GammaIncRegComp(g.Shape, y)
}

// Quantile implements Law.
func (g Gamma) Quantile(p float64) float64 { return g.Scale * mathext.GammaIncRegInv(g.Shape, p) }

// Moment is Scaleᵏ·Shape(Shape+1)…(Shape+k−1).
func (g Gamma) Moment(k int) float64 {
	moment := 1.0
	for i := range k {
		moment *= g.Scale * (g.Shape + float64(i))
	}
	return moment
}

// Decay implements Law.
func (g Gamma) Decay() float64 { return 1 / g.Scale }

// LogDensity implements Continuous.
func (g Gamma) LogDensity(x float64) float64 {
	logGamma, _ := math.Lgamma(g.Shape)
	y := x / g.Scale
	return (g.Shape-1)*math.Log(y) - y - logGamma - math.Log(g.Scale)
}

// MGF is (1 − r·Scale)^−Shape.
func (g Gamma) MGF(r float64) (value, slope float64) {
	value = math.Exp(-g.Shape * math.Log1p(-r*g.Scale))
	return value, value * g.Shape * g.Scale / (1 - r*g.Scale)
}

func (g Gamma) String() string { return "gamma:shape=" + spell(g.Shape) + ",scale=" + spell(g.Scale) }
