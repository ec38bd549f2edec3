package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

const (
	// QuickResolution is the least chance that Quick tells from zero.
	QuickResolution = 1e-8
	// finestQuick bounds Quick's series. A cliff that is too steep for it has a method of its own.
	finestQuick laplace.Level = 4
)

// Quick gives the chance of ruin alone, to about 1% and with no estimate of its error, for those who need it of many
// models. It takes any surplus and premium, and a horizon that may be +Inf. It is NaN where the method does not converge.
func (s *Solver) Quick() func(surplus, premium, horizonYears float64) float64 {
	k, g := s.sketch(0), glimpse{solver: s}
	return func(surplus, premium, horizonYears float64) float64 {
		loss := (s.rate*s.mean - premium) * horizonYears
		if surplus < 0 || (math.IsInf(horizonYears, 1) && premium <= s.rate*s.mean) {
			return 1
		}
		if horizonYears != k.horizon {
			k.horizon, k.roots = horizonYears, nil
		}
		// A large loss-making book is ruined at an almost certain time, which a short series cannot follow.
		level := laplace.Level(0)
		if surplus > loss/2 && surplus < 2*loss {
			ordinary := s.claims.Quantile(0.99)
			spread := math.Sqrt(s.rate * min(s.m2, ordinary*ordinary) * horizonYears)
			for level < finestQuick && float64(level.Nodes())*spread < 4*loss {
				level++
			}
		}
		var chance float64
		switch {
		case premium == 0 && s.asZero(surplus):
			chance = -math.Expm1(-s.rate * horizonYears)
		case level > 0:
			chance = s.quickAtCliff(surplus, premium, horizonYears, level)
		default:
			settled := false
			if premium == s.premium && premium > 0 && !s.asZero(surplus) {
				chance, settled = g.ruin(surplus, horizonYears)
			}
			if !settled {
				chance = k.ruin(surplus, premium)
			}
		}
		if chance < QuickResolution {
			return 0
		}
		return min(chance, 1)
	}
}

func (s *Solver) quickAtCliff(surplus, premium, horizonYears float64, level laplace.Level) float64 {
	if premium != s.premium {
		var err error
		if s, err = NewSolver(s.claims, s.rate, premium); err != nil {
			return math.NaN()
		}
	}
	if at, found := s.findCliff(surplus, horizonYears); found {
		return s.invertAtCliff(at, surplus, horizonYears)[ruin].Value
	}
	_, f := s.doubleSum(surplus, horizonYears, level, level)
	return f[ruin].Value
}
