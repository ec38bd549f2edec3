package honesty

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

// allowance says how far out a forecast may be only because its model, though of the true family, was estimated.
// The normal score of what follows is then not standard normal but about √(1 + excess) times Student's law.
type allowance struct {
	// excess is the variance of the estimated mean over that of the total itself.
	excess, freedom float64
}

// allowanceOf is for a forecast over so many years, from a step that has a model.
func allowanceOf(step *Step, spanYears float64) allowance {
	a := allowance{freedom: 1e4}
	if step.ExposureYears > 0 {
		a.excess = spanYears / step.ExposureYears
	}
	if fit, rate := step.Assessment.Fit, step.Assessment.Model.Rate; fit != nil && fit.Claims > 0 && rate != nil {
		a.excess = max(a.excess, *rate*spanYears/float64(fit.Claims))
		a.freedom = min(max(2*float64(fit.Claims)/roughness(step.Assessment), 1), a.freedom)
	}
	return a
}

// roughness is n times the relative variance of E Y² as estimated from n claims, which is 2/ν. The forecast's spread
// rests on that moment. For the sample's own it is E Y⁴/(E Y²)² − 1, which is 5 for exponential claims. It has no
// bound for heavy ones, but a fitted law does far better: 12 for a lognormal with σ = 1.
func roughness(a *estimators.Assessment) float64 {
	const least, most = 5, 20
	if model, err := a.GrossModel(); err == nil {
		if ratio := model.Claims.Moment(4)/math.Pow(model.Claims.Moment(2), 2) - 1; ratio < most {
			return max(ratio, least)
		}
	}
	return most
}

// widen turns the stated chance of a tail into its chance with estimation error.
func (a allowance) widen(chance float64) float64 {
	return distuv.StudentsT{Sigma: math.Sqrt(1 + a.excess), Nu: a.freedom}.CDF(score(chance))
}

// bounds are the least and the most that a stated chance is taken to stand for.
func (a allowance) bounds(chance float64) (low, high float64) {
	wide, narrow := a.widen(chance), distuv.UnitNormal.CDF(score(chance)*math.Sqrt(1+a.excess))
	return min(chance, wide, narrow), max(chance, wide, narrow)
}

// worth is the share of a period's evidence that is left after the allowance.
func (a allowance) worth() float64 { return a.freedom / (a.freedom + 1) / (1 + a.excess) }

// resolution is the least chance that the forecasts' numerical methods tell from none.
const resolution = 1e-9

func resolved(chance float64) float64 { return min(max(chance, resolution), 1-resolution) }

func score(chance float64) float64 { return distuv.UnitNormal.Quantile(resolved(chance)) }
