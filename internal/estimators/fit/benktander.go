package fit

import "math"

// benktanderForm is one of the two laws, in t = ln(x/min).
type benktanderForm struct {
	// beta maps a share between 0 and 1 onto the values that alpha allows.
	beta func(alpha, share float64) float64
	// at gives ln F̄ and the hazard −d ln F̄/dt.
	at      func(alpha, beta, t float64) (logSurvival, hazard float64)
	runsOff string
}

func benktander1(s *Sample) (estimate, error) {
	return benktanderForm{
		beta: func(alpha, share float64) float64 { return share * alpha * (alpha + 1) / 2 },
		at: func(alpha, beta, t float64) (float64, float64) {
			return math.Log1p(2*beta*t/alpha) - t*(beta*t+alpha+1), alpha + 1 + 2*beta*t - 2*beta/(alpha+2*beta*t)
		},
		runsOff: "beta runs to an end of its range; at zero the law is a pure power",
	}.fit(s)
}

func benktander2(s *Sample) (estimate, error) {
	return benktanderForm{
		beta: func(_, share float64) float64 { return share },
		at: func(alpha, beta, t float64) (float64, float64) {
			grown := math.Expm1(beta * t)
			return (beta-1)*t - alpha/beta*grown, 1 - beta + alpha*(1+grown)
		},
		runsOff: "beta runs to 0, a pure power, or to 1, an exponential law",
	}.fit(s)
}

// fit puts min at the smallest claim, so no threshold cuts the law. Both laws have
// the mean min·(1 + 1/alpha), which gives the start.
func (b benktanderForm) fit(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	least := s.points[0].amount
	logLeast, logs := math.Log(least), s.sum(math.Log)
	search := likelihood{start: []float64{math.Log(least / (1 - least)), 0}, reach: []float64{12, 12}, runsOff: b.runsOff}
	return search.inStages(s, func(points []point) func([]float64) estimate {
		points = logarithms(points)
		return func(free []float64) estimate {
			alpha := math.Exp(free[0])
			beta := b.beta(alpha, 1/(1+math.Exp(-free[1])))
			logSurvival := func(x float64) float64 {
				value, _ := b.at(alpha, beta, max(math.Log(x)-logLeast, 0))
				return value
			}
			logLik := s.edges(logSurvival) - logs
			for _, p := range points {
				value, hazard := b.at(alpha, beta, max(p.amount-logLeast, 0))
				logLik += p.weight * (value + math.Log(hazard))
			}
			return estimate{
				parameters: []parameter{{"alpha", alpha}, {"beta", beta}, {"min", s.cells[0].points[0].amount}},
				logLik:     logLik, logSurvival: logSurvival,
			}
		}
	})
}
