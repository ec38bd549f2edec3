package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// gamma needs only the sums of the amounts and of their logarithms. With shape k
// and mean m, the log-density is written
//
//	k·(ln(x/m) − (x/m − 1)) − ln x + k·ln k − k − ln Γ(k),
//
// whose terms stay small when nearly equal amounts make k very large.
func gamma(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	known, variation := s.uncapped(), s.variation()
	logs := s.sum(math.Log)
	excess := s.sum(func(x float64) float64 { return x - 1 })
	bend := s.sum(logBend)
	search := likelihood{
		start: []float64{0, 0},
		reach: []float64{14, math.Inf(1)},
		edge:  "the shape falls to zero: above the threshold the claims are more skewed than any gamma law",
		at: func(free []float64) estimate {
			shape := math.Exp(free[0]) / (variation * variation)
			logMean := free[1] * min(variation, 1)
			scale := math.Exp(logMean) / shape
			logSurvival := func(x float64) float64 { return logGammaTail(shape, x/scale) }
			// Σ ln(x/m) − (x/m − 1), from its value at m = 1.
			atMean := bend - excess*math.Expm1(-logMean) - known*(math.Expm1(-logMean)+logMean)
			return estimate{
				parameters:  []parameter{{"shape", shape}, {"scale", scale * s.Mean}},
				logLik:      shape*atMean - logs + known*gammaConstant(shape) + s.edges(logSurvival),
				logSurvival: logSurvival,
			}
		},
	}
	return search.maximise(s)
}

// logBend is ln x − (x − 1).
func logBend(x float64) float64 { return math.Log(x) - (x - 1) }

// gammaConstant is k·ln k − k − ln Γ(k), by Stirling's series where that cancels.
func gammaConstant(k float64) float64 {
	if k > 50 {
		r := 1 / (k * k)
		return math.Log(k/(2*math.Pi))/2 - (1.0/12-r*(1.0/360-r/1260))/k
	}
	logGamma, _ := math.Lgamma(k)
	return k*math.Log(k) - k - logGamma
}

// logGammaTail is ln Q(k, x), accurate in both tails.
func logGammaTail(k, x float64) float64 {
	if !(k > 0 && x >= 0) || math.IsInf(k+x, 1) {
		return math.NaN()
	}
	if x < k {
		if lower := mathext.GammaIncReg(k, x); lower < 0.5 {
			return math.Log1p(-lower)
		}
	}
	if upper := mathext.GammaIncRegComp(k, x); upper > 1e-200 {
		return math.Log(upper)
	}
	// Legendre's continued fraction, which this far out needs few terms.
	var rest float64
	for i := 12.0; i > 0; i-- {
		rest = i * (i - k) / (x + 2*i + 1 - k - rest)
	}
	return k*logBend(x/k) + gammaConstant(k) - math.Log(x+1-k-rest)
}
