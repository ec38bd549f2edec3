package fit

import (
	"errors"
	"math"
)

// exponential has a closed form: the mean is the total excess over the
// threshold, divided by the number of claims under the limit.
func exponential(s *Sample) (estimate, error) {
	var excess float64
	for _, p := range s.withCapped() {
		excess += p.weight * (p.amount - s.threshold())
	}
	if excess <= 0 {
		return estimate{}, errors.New("every claim is at the recording threshold")
	}
	mean := excess / s.uncapped()
	return estimate{
		parameters:  []parameter{{"mean", mean * s.Mean}},
		logLik:      -s.uncapped() * (math.Log(mean) + 1),
		logSurvival: func(x float64) float64 { return -x / mean },
	}, nil
}
