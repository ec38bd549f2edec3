package law

import (
	"fmt"
	"math"
)

// Benktander1 has the survival function (1 + 2·Beta·t/Alpha)·exp(−Beta·t² − (Alpha+1)·t), where t = ln(x/Min) ≥ 0.
// Beta is at most Alpha·(Alpha+1)/2.
type Benktander1 struct{ Alpha, Beta, Min float64 }

func readBenktander1(p *parameters) Law {
	b := Benktander1{p.positive("alpha"), p.positive("beta"), p.optional("min", 1)}
	// The slack admits a beta that is the bound itself, written in decimals.
	if most := b.Alpha * (b.Alpha + 1) / 2; b.Beta > most*(1+1e-15) {
		p.fail(fmt.Errorf("beta must be at most alpha·(alpha+1)/2 = %.15g, or the density is negative", most))
	}
	return b
}

// Survival implements Law.
func (b Benktander1) Survival(x float64) float64 {
	t := logExcess(x, b.Min)
	fall := math.Exp(-t * (b.Beta*t + b.Alpha + 1))
	if fall == 0 {
		return 0
	}
	return min((1+2*b.Beta/b.Alpha*t)*fall, 1)
}

// Quantile implements Law.
func (b Benktander1) Quantile(p float64) float64 { return searchQuantile(b, p, b.Min, math.Inf(1)) }

// Moment is Minᵏ·(1 + k·(1 + (k−1)·I)/Alpha), where I = ∫exp((k − 1 − Alpha)·t − Beta·t²)dt over t > 0.
func (b Benktander1) Moment(k int) float64 {
	order, integral := float64(k), 0.0
	if k > 1 {
		rise := order - 1 - b.Alpha
		integral = logConcaveIntegral(
			func(t float64) float64 { return t * (rise - b.Beta*t) },
			func(t float64) float64 { return math.Abs(rise-2*b.Beta*t) + math.Sqrt(2*b.Beta) })
	}
	return math.Pow(b.Min, order) * (1 + order*(1+(order-1)*integral)/b.Alpha)
}

// Decay implements Law.
func (Benktander1) Decay() float64 { return 0 }

func (Benktander1) tailIndex() float64 { return math.Inf(1) }

// LogDensity implements Continuous.
func (b Benktander1) LogDensity(x float64) float64 {
	if x < b.Min {
		return math.Inf(-1)
	}
	t, ratio := logExcess(x, b.Min), 2*b.Beta/b.Alpha
	factor := max(b.Alpha+1-ratio, 0) + ratio*t*(2*b.Alpha+1+2*b.Beta*t)
	return math.Log(factor/x) - t*(b.Beta*t+b.Alpha+1)
}

// Atoms implements Rough.
func (Benktander1) Atoms() []Atom { return nil }

// Kinks implements Rough.
func (b Benktander1) Kinks() []float64 { return []float64{b.Min} }

func (b Benktander1) String() string {
	return "benktander1:alpha=" + spell(b.Alpha) + ",beta=" + spell(b.Beta) + ",min=" + spell(b.Min)
}
