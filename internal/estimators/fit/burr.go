package fit

import "math"

// burr is a search over shape2 and the scale. With h(x) = ln(1 + (x/scale)^shape2), d claims
// under the limit and threshold t, the best shape1 is d/Σ(h(x) − h(t)), over all claims.
func burr(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	known := s.uncapped()
	centre, spread := s.logMoments()
	search := likelihood{
		start: []float64{0, 0}, reach: []float64{6, 12},
		runsOff: "the law tends to one of its limits, a Weibull law or a pure power",
	}
	return search.inStages(s, func(points []point) func([]float64) estimate {
		points = logarithms(points)
		return func(free []float64) estimate {
			// The start is the log-logistic law with the claims' mean and deviation of logarithms.
			power, logScale := math.Pi/math.Sqrt(3)/spread*math.Exp(free[0]), centre+spread*free[1]
			h := func(x float64) float64 { return softplus(power * (math.Log(x) - logScale)) }
			var hazard float64
			for _, p := range points {
				hazard += p.weight * softplus(power*(p.amount-logScale))
			}
			shape := known / (hazard + s.edges(h))
			return estimate{
				parameters:  []parameter{{"shape1", shape}, {"shape2", power}, {"scale", math.Exp(logScale) * s.Mean}},
				logLik:      known*(math.Log(shape*power)+power*(centre-logScale)-centre-1) - hazard,
				logSurvival: func(x float64) float64 { return -shape * h(x) },
			}
		}
	})
}
