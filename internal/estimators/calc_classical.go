package estimators

import (
	"math"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
)

// A calculation fills in the assessment of one classical model.
type calculation struct {
	*Assessment
	solver  *classical.Solver
	model   Model
	request Request
}

func (c calculation) fill() {
	a, surplus := c.Assessment, c.model.Surplus
	a.AdjustmentCoefficient = a.record("adjustment_coefficient", c.solver.AdjustmentCoefficient())
	a.LundbergBound = a.record("lundberg_bound", c.solver.LundbergBound(surplus))
	ruin := c.fillOutlook(&a.Ultimate.Outlook, "ultimate.", math.Inf(1))
	c.fillUltimate()
	for i, horizon := range c.request.Horizons {
		c.fillOutlook(&a.Horizons[i].Outlook, horizonPath(i), horizon)
	}
	light, heavy := c.solver.CramerLundberg(surplus), c.solver.HeavyTail(surplus)
	a.CramerLundberg, a.CramerLundbergGap = a.record("cramer_lundberg", light), a.record("cramer_lundberg_gap", classical.Gap(light, ruin))
	a.HeavyTail, a.HeavyTailGap = a.record("heavy_tail", heavy), a.record("heavy_tail_gap", classical.Gap(heavy, ruin))

	for path := range a.Errors {
		if !strings.HasSuffix(path, "_gap") { // A gap is only the difference of two figures that have a method.
			a.Methods[path] = classicalMethod(path[strings.LastIndex(path, ".")+1:])
		}
	}
}

func classicalMethod(key string) string {
	switch key {
	case "adjustment_coefficient":
		return "root"
	case "lundberg_bound", "later_spell_mean", "later_spell_variance", "climb_out_mean", "climb_out_sd":
		return "formula"
	case "cramer_lundberg", "heavy_tail":
		return "asymptote"
	case "de_vylder":
		return "moment fit"
	}
	return "transform"
}
