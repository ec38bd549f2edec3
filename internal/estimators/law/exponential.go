package law

import "math"

// Exponential has the survival function exp(−x/Mean).
type Exponential struct{ Mean float64 }

func readExponential(p *parameters) Law { return Exponential{p.positive("mean")} }

// Survival implements Law.
func (e Exponential) Survival(x float64) float64 { return math.Exp(-max(x, 0) / e.Mean) }

// Quantile implements Law.
func (e Exponential) Quantile(p float64) float64 { return -e.Mean * math.Log1p(-p) }

// Moment is k!·Meanᵏ.
func (e Exponential) Moment(k int) float64 { return Gamma{1, e.Mean}.Moment(k) }

// Decay implements Law.
func (e Exponential) Decay() float64 { return 1 / e.Mean }

// LogDensity implements Continuous.
func (e Exponential) LogDensity(x float64) float64 { return -x/e.Mean - math.Log(e.Mean) }

// MGF implements Generating.
func (e Exponential) MGF(r float64) (value, slope float64) { return Gamma{1, e.Mean}.MGF(r) }

func (e Exponential) String() string { return "exponential:mean=" + spell(e.Mean) }
