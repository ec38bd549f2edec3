package fit

import "math"

// lognormal needs only the mean and variance of the logarithms.
func lognormal(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	known := s.uncapped()
	centre := s.sum(math.Log) / known
	squares := s.sum(func(x float64) float64 {
		gap := math.Log(x) - centre
		return gap * gap
	})
	spread := math.Sqrt(squares / known)
	if s.Capped > 0 {
		gap := math.Log(s.ceiling()) - centre
		spread = math.Sqrt((squares + float64(s.Capped)*gap*gap) / float64(s.Count))
	}
	// The search is over (μ − centre)·spread/σ² and ln(σ/spread). With a threshold
	// the likelihood has a long ridge, which is straight in these coordinates.
	search := likelihood{
		start: []float64{0, 0},
		reach: []float64{math.Inf(1), math.Log(50)},
		edge:  "sdlog grows without end: above the threshold the claims fall off as a power",
		at: func(free []float64) estimate {
			sigma := spread * math.Exp(free[1])
			shift := free[0] * sigma * sigma / spread
			logSurvival := func(x float64) float64 { return logNormalTail((math.Log(x) - centre - shift) / sigma) }
			return estimate{
				parameters: []parameter{{"meanlog", centre + shift + math.Log(s.Mean)}, {"sdlog", sigma}},
				logLik: s.edges(logSurvival) - known*(centre+math.Log(sigma*math.Sqrt(2*math.Pi))) -
					(squares+known*shift*shift)/(2*sigma*sigma),
				logSurvival: logSurvival,
			}
		},
	}
	return search.maximise(s)
}

// logNormalTail is ln P(Z > z) for a standard normal Z, accurate in both tails.
func logNormalTail(z float64) float64 {
	switch {
	case z < 0:
		return math.Log1p(-math.Erfc(-z/math.Sqrt2) / 2)
	case z < 35:
		return math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	// Mills' ratio, where erfc is about to underflow.
	r := 1 / (z * z)
	return -z*z/2 - math.Log(z*math.Sqrt(2*math.Pi)) + math.Log1p(r*(-1+r*(3+r*(-15+r*105))))
}
