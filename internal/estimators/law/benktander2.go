package law

import (
	"fmt"
	"math"
)

// Benktander2 has the survival function y^(Beta−1)·exp((Alpha/Beta)·(1 − y^Beta)), where y = x/Min ≥ 1 and 0 < Beta < 1.
type Benktander2 struct{ Alpha, Beta, Min float64 }

func readBenktander2(p *parameters) Law {
	b := Benktander2{p.positive("alpha"), p.positive("beta"), p.optional("min", 1)}
	if b.Beta >= 1 {
		p.fail(fmt.Errorf("beta must be below 1, not %v", b.Beta))
	}
	return b
}

// growth is (Alpha/Beta)·(y^Beta − 1) at t = ln y.
func (b Benktander2) growth(t float64) float64 { return b.Alpha * (math.Expm1(b.Beta*t) / b.Beta) }

// Survival implements Law.
func (b Benktander2) Survival(x float64) float64 {
	t := logExcess(x, b.Min)
	return math.Exp((b.Beta-1)*t - b.growth(t))
}

// Quantile implements Law.
func (b Benktander2) Quantile(p float64) float64 { return searchQuantile(b, p, b.Min, math.Inf(1)) }

// Moment is Minᵏ·(1 + k·(1 + (k−1)·I)/Alpha), where I = ∫exp((k−1)·t − growth(t))dt over t > 0.
func (b Benktander2) Moment(k int) float64 {
	order, integral := float64(k), 0.0
	if k > 1 {
		integral = logConcaveIntegral(
			func(t float64) float64 { return (order-1)*t - b.growth(t) },
			func(t float64) float64 {
				slope := b.Alpha * math.Exp(b.Beta*t)
				return math.Abs(order-1-slope) + math.Sqrt(b.Beta*slope) + b.Beta
			})
	}
	return math.Pow(b.Min, order) * (1 + order*(1+(order-1)*integral)/b.Alpha)
}

// Decay implements Law.
func (Benktander2) Decay() float64 { return 0 }

func (Benktander2) tailIndex() float64 { return math.Inf(1) }

// LogDensity implements Continuous.
func (b Benktander2) LogDensity(x float64) float64 {
	if x < b.Min {
		return math.Inf(-1)
	}
	t := logExcess(x, b.Min)
	return (b.Beta-1)*t - b.growth(t) + math.Log((1-b.Beta+b.Alpha*math.Exp(b.Beta*t))/x)
}

// Atoms implements Rough.
func (Benktander2) Atoms() []Atom { return nil }

// Kinks implements Rough.
func (b Benktander2) Kinks() []float64 { return []float64{b.Min} }

func (b Benktander2) String() string {
	return "benktander2:alpha=" + spell(b.Alpha) + ",beta=" + spell(b.Beta) + ",min=" + spell(b.Min)
}
