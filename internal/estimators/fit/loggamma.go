package fit

import (
	"errors"
	"math"
)

// loggamma fits a gamma law to t = ln(x/min). The search is over the mean and deviation of
// ln x, which hardly depend on min, and over the gap from min up to the smallest claim.
//
// With shapelog under 1 the likelihood grows without bound as that gap closes. The gap is
// then fixed at about one claim's spacing, or at the threshold if that is nearer.
func loggamma(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	known, logs := s.uncapped(), logarithms(s.points)
	centre, spread := s.logMoments()
	least := logs[0].amount
	logLogs := map[float64]float64{} // Σ ln t by gap: the one pass over the points, which most steps share.
	at := func(free []float64, gap float64) estimate {
		if _, done := logLogs[gap]; !done {
			for _, p := range logs {
				logLogs[gap] += p.weight * math.Log(p.amount-least+gap)
			}
		}
		observed, deviation := centre-least+gap, spread*math.Exp(free[1])
		mean := observed * math.Exp(free[0]*min(spread/observed, 1))
		shape, rate := mean*mean/(deviation*deviation), mean/(deviation*deviation)
		logSurvival := func(x float64) float64 { return logGammaTail(shape, rate*max(math.Log(x)-least+gap, 0)) }
		bend := logLogs[gap] - known*(math.Log(mean)+observed/mean-1)
		return estimate{
			parameters:  []parameter{{"shapelog", shape}, {"ratelog", rate}, {"min", math.Exp(least-gap) * s.Mean}},
			logLik:      shape*bend - logLogs[gap] + known*(gammaConstant(shape)-centre) + s.edges(logSurvival),
			logSurvival: logSurvival,
		}
	}
	errLognormal := errors.New("the likelihood has no maximum, as min falls to zero and the law tends to a lognormal")
	search := likelihood{
		start: []float64{0, 0, -1}, reach: []float64{30, 6, math.Log(known) + 6},
		at: func(free []float64) estimate { return at(free, spread*math.Exp(free[2])) },
		beyond: func(e estimate) error {
			if e.parameters[0].value > 2000 {
				return errLognormal
			}
			return nil
		},
	}
	best, err := search.maximise(s)
	if err == nil || errors.Is(err, errLognormal) {
		return best, err
	}
	gap := spread / known
	if under := least - math.Log(s.threshold()); s.Above > 0 && under > 1e-12 {
		gap = min(gap, under)
	}
	return likelihood{
		start: []float64{0, 0}, reach: []float64{30, 6}, runsOff: "the logarithms of the claims follow no gamma law",
		at: func(free []float64) estimate { return at(free, gap) },
	}.maximise(s)
}
