package fit

import "math"

// mixexp fits two exponentials. They have no memory, so the excesses over a threshold
// are a mixture with the same means, and only the weights need carrying back to zero.
func mixexp(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	single, err := exponential(s)
	if err != nil {
		return estimate{}, err
	}
	mean, threshold := single.parameters[0].value/s.Mean, s.threshold()
	// The search is over the log-odds of the larger component, and the logarithms of the means.
	over := func(points []point) func([]float64) estimate {
		return func(free []float64) estimate {
			logWeight := [2]float64{-softplus(free[0]), -softplus(-free[0])}
			rate := [2]float64{math.Exp(-free[1]), math.Exp(-free[2])}
			logSurvival := func(x float64) float64 {
				return logAdd(logWeight[0]-rate[0]*(x-threshold), logWeight[1]-rate[1]*(x-threshold))
			}
			logLik := s.edges(logSurvival)
			for _, p := range points {
				excess := p.amount - threshold
				logLik += p.weight * logAdd(logWeight[0]-free[1]-rate[0]*excess, logWeight[1]-free[2]-rate[1]*excess)
			}
			odds := free[0] + threshold*(rate[1]-rate[0])
			weights, means := []float64{1 / (1 + math.Exp(odds)), 1 / (1 + math.Exp(-odds))}, []float64{s.Mean / rate[0], s.Mean / rate[1]}
			if means[0] > means[1] {
				weights[0], weights[1], means[0], means[1] = weights[1], weights[0], means[1], means[0]
			}
			return estimate{
				parameters: []parameter{{"weights", weights[0]}, {"weights", weights[1]}, {"means", means[0]}, {"means", means[1]}},
				tied:       1, logLik: logLik, logSurvival: logSurvival,
			}
		}
	}
	search := likelihood{reach: []float64{12, 10, 10}, runsOff: "the claims do not part into two exponentials"}
	// A mixture can have several maxima, so the climb starts from the best of a grid that keeps the mean.
	rough, top := over(s.coarse), math.Inf(-1)
	for _, share := range []float64{0.0003, 0.003, 0.03, 0.15, 0.5, 0.85, 0.97} {
		for _, small := range []float64{0.03, 0.15, 0.4, 0.7, 0.9, 0.98} {
			free := []float64{math.Log(share / (1 - share)), math.Log(small * mean), math.Log(mean * (1 - small*(1-share)) / share)}
			if logLik := rough(free).logLik; logLik > top || search.start == nil {
				search.start, top = free, logLik
			}
		}
	}
	return search.inStages(s, over)
}

// softplus is ln(1 + eˣ).
func softplus(x float64) float64 { return logAdd(0, x) }

// logAdd is ln(eᵃ + eᵇ).
func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	return a + math.Log1p(math.Exp(b-a))
}
