package engine

import (
	"maps"
	"math"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// poisson is a prepared Cramér–Lundberg model.
type poisson struct {
	*classical.Solver
	model   model.Model
	request Request

	outlook  func(Point) figure.Outlook
	deVylder func(Point) figure.Figure
	band     func(Point) classical.Band
	deficit  func(surplus float64) *classical.Deficit
	spells   func(surplus float64) classical.Spells
	// walk sees the same book claim by claim.
	walk func() *walk
}

func newPoisson(m model.Model, r Request) (*poisson, error) {
	solver, err := classical.NewSolver(m.Claims, m.Rate, m.Premium)
	if err != nil {
		return nil, err
	}
	p := &poisson{Solver: solver, model: m, request: r, deficit: remembered(solver.Deficit)}
	p.outlook = remembered(func(at Point) figure.Outlook {
		if at.within() {
			return solver.Within(at.Surplus, at.Years)
		}
		return solver.Ultimate(at.Surplus)
	})
	p.deVylder = remembered(func(at Point) figure.Figure { return solver.DeVylder(at.Surplus, at.Years) })
	p.band = remembered(func(at Point) classical.Band { return solver.Band(at.Surplus, at.Years, r.Band.Low, r.Band.High) })
	p.spells = remembered(func(surplus float64) classical.Spells { return p.deficit(surplus).Spells() })
	p.walk = sync.OnceValue(func() *walk { return newWalk(m, r) })
	return p, nil
}

var poissonFigures = map[string]func(*poisson, Point) Answer{
	"ruin": func(p *poisson, at Point) Answer {
		if p.request.Rough {
			return transformed(p.RoughRuin(at.Surplus, at.Years))
		}
		return transformed(p.outlook(at).Ruin)
	},
	"time_below":      func(p *poisson, at Point) Answer { return transformed(p.outlook(at).TimeBelow) },
	"recovery_cost":   func(p *poisson, at Point) Answer { return transformed(p.outlook(at).RecoveryCost) },
	"de_vylder":       func(p *poisson, at Point) Answer { return Answer{p.deVylder(at), "moment fit"} },
	"de_vylder_gap":   func(p *poisson, at Point) Answer { return p.gap(p.deVylder(at), at) },
	"not_climbed_out": func(p *poisson, at Point) Answer { return transformed(p.NotClimbedOut(at.Surplus, at.Years)) },
	"capital_needed":  func(p *poisson, at Point) Answer { return transformed(p.CapitalNeeded(p.request.Target, at.Years)) },
	"premium_needed": func(p *poisson, at Point) Answer {
		return transformed(p.PremiumNeeded(p.request.Target, at.Surplus, at.Years))
	},

	"band.time":           func(p *poisson, at Point) Answer { return transformed(p.band(at).Time) },
	"band.cost":           func(p *poisson, at Point) Answer { return transformed(p.band(at).Cost) },
	"band.squared_cost":   func(p *poisson, at Point) Answer { return transformed(p.band(at).SquaredCost) },
	"band.picard_cost":    func(p *poisson, at Point) Answer { return transformed(p.band(at).PicardCost) },
	"band.crossings_low":  func(p *poisson, at Point) Answer { return transformed(p.band(at).CrossingsLow) },
	"band.crossings_high": func(p *poisson, at Point) Answer { return transformed(p.band(at).CrossingsHigh) },

	"by_claim": func(p *poisson, at Point) Answer {
		return p.walk().byClaim(at.Surplus, p.outlook(at).Ruin)
	},
	"adjustment_coefficient": func(p *poisson, _ Point) Answer { return Answer{p.AdjustmentCoefficient(), byRoot} },
	"lundberg_bound":         func(p *poisson, at Point) Answer { return Answer{p.LundbergBound(at.Surplus), byFormula} },
	"cramer_lundberg":        func(p *poisson, at Point) Answer { return Answer{p.CramerLundberg(at.Surplus), "asymptote"} },
	"cramer_lundberg_gap":    func(p *poisson, at Point) Answer { return p.gap(p.CramerLundberg(at.Surplus), at) },
	"heavy_tail":             func(p *poisson, at Point) Answer { return Answer{p.HeavyTail(at.Surplus), "asymptote"} },
	"heavy_tail_gap":         func(p *poisson, at Point) Answer { return p.gap(p.HeavyTail(at.Surplus), at) },

	"deficit_mean":        func(p *poisson, at Point) Answer { return transformed(p.deficit(at.Surplus).Mean()) },
	"deficit_tail.0.over": func(p *poisson, at Point) Answer { return Answer{Figure: figure.Figure{Value: p.deficitOver(at)}} },
	"deficit_tail.0.chance": func(p *poisson, at Point) Answer {
		return transformed(p.deficit(at.Surplus).Exceeds(p.deficitOver(at), p.request.SurplusBefore))
	},
	"spells":               func(p *poisson, at Point) Answer { return transformed(p.spells(at.Surplus).Count) },
	"first_spell_mean":     func(p *poisson, at Point) Answer { return transformed(p.spells(at.Surplus).FirstMean) },
	"first_spell_variance": func(p *poisson, at Point) Answer { return transformed(p.spells(at.Surplus).FirstVariance) },
	"later_spell_mean":     func(p *poisson, at Point) Answer { return Answer{p.spells(at.Surplus).LaterMean, byFormula} },
	"later_spell_variance": func(p *poisson, at Point) Answer { return Answer{p.spells(at.Surplus).LaterVariance, byFormula} },
	"time_below_sd":        func(p *poisson, at Point) Answer { return transformed(p.spells(at.Surplus).TotalDeviation) },
	"longer_than":          func(p *poisson, at Point) Answer { return transformed(p.LongerThan(at.Surplus, p.request.LongerThan)) },
	"spells_tail.0.over": func(_ *poisson, at Point) Answer {
		return Answer{Figure: figure.Figure{Value: float64(SpellCounts[at.Index])}}
	},
	"spells_tail.0.chance": func(p *poisson, at Point) Answer {
		return transformed(p.deficit(at.Surplus).MoreSpellsThan(SpellCounts[at.Index]))
	},
	"spell_length_tail.0.years": func(p *poisson, at Point) Answer { return Answer{Figure: figure.Figure{Value: p.spellLength(at)}} },
	"spell_length_tail.0.first": func(p *poisson, at Point) Answer {
		return transformed(p.deficit(at.Surplus).SpellLongerThan(p.spellLength(at)))
	},
	"spell_length_tail.0.later": func(p *poisson, at Point) Answer { return transformed(p.deficit(0).SpellLongerThan(p.spellLength(at))) },
	"climb_out_mean": func(p *poisson, at Point) Answer {
		mean, _ := p.ClimbOut(at.Surplus)
		return Answer{mean, byFormula}
	},
	"climb_out_sd": func(p *poisson, at Point) Answer {
		_, deviation := p.ClimbOut(at.Surplus)
		return Answer{deviation, byFormula}
	},
}

var withPoisson = table[*poisson]{prepare: newPoisson, figures: poissonFigures}

// withExponentialWaits is the classical engine, with the bound that renewal arrivals add.
var withExponentialWaits = func() table[*poisson] {
	figures := maps.Clone(poissonFigures)
	figures["refined_bound"] = func(p *poisson, at Point) Answer { return Answer{p.walk().bounds(at.Surplus).Refined, byFormula} }
	return table[*poisson]{prepare: newPoisson, figures: figures}
}()

func transformed(f figure.Figure) Answer { return Answer{f, byTransform} }

// gap has no method: it is only the difference of two figures that have one.
func (p *poisson) gap(approximation figure.Figure, at Point) Answer {
	return Answer{Figure: classical.Gap(approximation, p.outlook(at).Ruin)}
}

// Unless amounts are asked for, the deficit's tail is given at these multiples
// of its mean, or where it has none at these quantiles of a claim.
var deficitMultiples, claimQuantiles = [DefaultDeficits]float64{1, 3}, [DefaultDeficits]float64{0.5, 0.99}

// DefaultDeficits is at how many amounts the deficit's tail is given, unless they are asked for.
const DefaultDeficits = 2

func (p *poisson) spellLength(at Point) float64 {
	if at.Index == len(spellMultiples) {
		return p.request.LongerThan
	}
	return spellMultiples[at.Index] * p.deficit(at.Surplus).TypicalSpell()
}

func (p *poisson) deficitOver(at Point) float64 {
	if len(p.request.Deficits) > 0 {
		return p.request.Deficits[at.Index]
	}
	if mean := p.deficit(at.Surplus).Mean(); !math.IsNaN(mean.Value+mean.Error) && !math.IsInf(mean.Value, 0) {
		return deficitMultiples[at.Index] * mean.Value
	}
	return p.model.Claims.Quantile(claimQuantiles[at.Index])
}
