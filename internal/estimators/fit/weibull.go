package fit

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// weibull is a search over the shape k alone. For d claims under the limit and
// threshold t, the best scale has scale^k = Σ(x^k − t^k)/d, over all claims.
func weibull(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	// Amounts are taken relative to the largest, so that x^k cannot overflow.
	all := s.withCapped()
	top := math.Log(all[len(all)-1].amount)
	logs, weights := make([]float64, len(all)), make([]float64, len(all))
	for i, p := range all {
		logs[i], weights[i] = math.Log(p.amount)-top, p.weight
	}
	known := s.uncapped()
	knownMean := stat.Mean(logs[:len(s.points)], weights[:len(s.points)])
	first := math.Pi / math.Sqrt(6) / stat.PopStdDev(logs, weights)
	search := likelihood{
		start: []float64{0},
		reach: []float64{7},
		edge:  "the shape falls to zero: above the threshold the claims fall off as a power",
		at: func(free []float64) estimate {
			shape := first * math.Exp(free[0])
			floor := math.Exp(shape * (math.Log(s.threshold()) - top))
			var hazard float64
			for i, y := range logs {
				hazard += weights[i] * (math.Exp(shape*y) - floor)
			}
			logHazard := math.Log(hazard / known)
			return estimate{
				parameters:  []parameter{{"shape", shape}, {"scale", math.Exp(top+logHazard/shape) * s.Mean}},
				logLik:      known * (math.Log(shape) - logHazard + (shape-1)*knownMean - top - 1),
				logSurvival: func(x float64) float64 { return -math.Exp(shape*(math.Log(x)-top) - logHazard) },
			}
		},
	}
	return search.maximise(s)
}
