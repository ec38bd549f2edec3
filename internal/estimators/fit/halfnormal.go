package fit

import "math"

// halfnormal needs only the sum of squares.
func halfnormal(s *Sample) (estimate, error) {
	known := s.uncapped()
	squares := s.sum(func(x float64) float64 { return x * x })
	search := likelihood{
		start: []float64{math.Log(squares/known) / 2},
		reach: []float64{30},
		edge:  "the scale falls to zero: the claims crowd at the threshold",
		at: func(free []float64) estimate {
			scale := math.Exp(free[0])
			logSurvival := func(x float64) float64 {
				if x < scale {
					return math.Log1p(-math.Erf(x / scale / math.Sqrt2))
				}
				return math.Ln2 + logNormalTail(x/scale)
			}
			return estimate{
				parameters:  []parameter{{"scale", scale * s.Mean}},
				logLik:      s.edges(logSurvival) - known*math.Log(scale*math.Sqrt(math.Pi/2)) - squares/(2*scale*scale),
				logSurvival: logSurvival,
			}
		},
	}
	return search.maximise(s)
}
