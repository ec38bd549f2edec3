package classical

import "math"

// QuickResolution is the least chance that Quick tells from zero.
const QuickResolution = 1e-8

// Quick gives the chance of ruin alone, at any surplus and premium and with no estimate of its error, for those
// who need it of many models. The horizon may be +Inf. The chance is NaN where the method does not converge.
func (s *Solver) Quick() func(surplus, premium, horizonYears float64) float64 {
	k := s.sketch(0)
	return func(surplus, premium, horizonYears float64) float64 {
		drift := premium - s.rate*s.mean
		if surplus < 0 || (drift <= 0 && math.IsInf(horizonYears, 1)) {
			return 1
		}
		if horizonYears != k.horizon {
			k.horizon, k.roots = horizonYears, nil
		}
		chance := k.ruin(surplus, premium)
		if chance < QuickResolution {
			return 0
		}
		return min(chance, 1)
	}
}
