package law

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const mostComponents = 100

// MixExp is a mixture of exponential laws, which have the Means in proportion to the Weights.
// The two lists are equally long, and all their items are above zero.
type MixExp struct{ Weights, Means []float64 }

func readMixExp(p *parameters) Law {
	m := MixExp{p.list("weights"), p.list("means")}
	switch {
	case len(m.Weights) != len(m.Means):
		p.fail(fmt.Errorf("there are %d means but %d weights", len(m.Means), len(m.Weights)))
	case len(m.Means) > mostComponents:
		p.fail(fmt.Errorf("there are %d means, and a mixture takes at most %d", len(m.Means), mostComponents))
	case slices.Min(m.Weights) <= 0 || slices.Min(m.Means) <= 0:
		p.fail(errors.New("weights and means must be above zero"))
	case math.IsInf(floats.Sum(m.Weights), 1):
		p.fail(errors.New("the weights must have a finite sum"))
	}
	return m
}

// average weighs a figure of each component.
func (m MixExp) average(figure func(Exponential) float64) float64 {
	sum := 0.0
	for i, mean := range m.Means {
		sum += m.Weights[i] * figure(Exponential{mean})
	}
	total := 0.0
	for _, weight := range m.Weights { // In the order of sum, so that the average of ones is exactly 1.
		total += weight
	}
	return sum / total
}

// Survival implements Law.
func (m MixExp) Survival(x float64) float64 {
	return m.average(func(e Exponential) float64 { return e.Survival(x) })
}

// Quantile lies between those of the smallest and the largest component.
func (m MixExp) Quantile(p float64) float64 {
	return searchQuantile(m, p, Exponential{slices.Min(m.Means)}.Quantile(p), Exponential{slices.Max(m.Means)}.Quantile(p))
}

// Moment implements Law.
func (m MixExp) Moment(k int) float64 {
	return m.average(func(e Exponential) float64 { return e.Moment(k) })
}

// Decay implements Law.
func (m MixExp) Decay() float64 { return 1 / slices.Max(m.Means) }

// LogDensity takes the slowest exponential out of the sum, which would otherwise underflow.
func (m MixExp) LogDensity(x float64) float64 {
	slowest := x / slices.Max(m.Means)
	return math.Log(m.average(func(e Exponential) float64 { return math.Exp(slowest-x/e.Mean) / e.Mean })) - slowest
}

// MGF implements Generating.
func (m MixExp) MGF(r float64) (value, slope float64) {
	return m.average(func(e Exponential) float64 { return 1 / (1 - r*e.Mean) }),
		m.average(func(e Exponential) float64 { return e.Mean / ((1 - r*e.Mean) * (1 - r*e.Mean)) })
}

func (m MixExp) String() string {
	return "mixexp:weights=" + spell(m.Weights...) + ",means=" + spell(m.Means...)
}
