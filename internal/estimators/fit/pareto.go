package fit

import (
	"errors"
	"math"
)

var errLightTail = errors.New("the likelihood has no maximum: the tail is no heavier than an exponential's")

// pareto fits the Lomax law by a search over the scale alone. For d claims under
// the limit and threshold t, the best shape is d/Σ ln((scale + x)/(scale + t)),
// over all claims.
func pareto(s *Sample) (estimate, error) {
	if err := s.varied(); err != nil {
		return estimate{}, err
	}
	known, threshold := s.uncapped(), s.threshold()
	search := likelihood{
		start: []float64{s.sum(math.Log)/known + 1},
		reach: []float64{20},
		edge:  "the scale is not determined above the threshold",
		at: func(free []float64) estimate {
			scale := math.Exp(free[0])
			perExcess := 1 / (scale + threshold)
			var hazard, cappedHazard float64
			for _, p := range s.points {
				hazard += p.weight * math.Log1p((p.amount-threshold)*perExcess)
			}
			if s.Capped > 0 {
				cappedHazard = float64(s.Capped) * math.Log1p((s.ceiling()-threshold)*perExcess)
			}
			shape := known / (hazard + cappedHazard)
			return estimate{
				parameters:  []parameter{{"shape", shape}, {"scale", scale * s.Mean}},
				logLik:      known*(math.Log(shape*perExcess)-1) - hazard,
				logSurvival: func(x float64) float64 { return -shape * math.Log1p(x/scale) },
			}
		},
		// Beyond this shape no sample tells the law from the exponential.
		beyond: func(e estimate) error {
			if e.parameters[0].value > 2000 && e.parameters[1].value > s.Largest {
				return errLightTail
			}
			return nil
		},
	}
	best, err := search.maximise(s)
	if err != nil && !errors.Is(err, errLightTail) && s.Above > 0 {
		// Large losses often fall off as a pure power. The likelihood then rises as
		// the scale falls to zero, toward a law that a tiny scale gives as well.
		power := search.at([]float64{math.Log(threshold * 1e-8)})
		if power.logLik >= search.at([]float64{math.Log(threshold * 1e-4)}).logLik {
			return power, nil
		}
	}
	return best, err
}
