package renewal

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// These bound the work of a lattice: the cells of one step, those of the surplus, and cells times claims.
const mostStepCells, mostCells, mostWork = 3000, 100_000, 3_000_000

// OnLattice is the chance of ruin from a surplus (not negative) by a claim, or ever if claims is 0, for laws of few
// values. Rounding every step against the book, and then for it, brackets the chance; for round amounts the two agree.
func (s *Solver) OnLattice(surplus float64, claims int) figure.Figure {
	width := s.claims.Quantile(1-1e-13) + s.premium*s.waits.Quantile(1-1e-13)
	found := figure.Unknown(fewValues)
	for digits := math.Floor(math.Log10(width)); ; digits-- {
		unit := math.Pow(10, digits)
		start := math.Floor(surplus/unit + nudge)
		cells := start + 1 + float64(claims)*math.Ceil(s.premium*s.waits.Quantile(1-1e-13)/unit)
		if !(width/unit <= mostStepCells && cells <= mostCells && cells*float64(claims) <= mostWork) {
			return kept(found, 1, chanceSlack).Under(s.Bounds(surplus).Refined)
		}
		high, highError := latticeRuin(s.roundedStep(unit, true), int(start), claims)
		low, lowError := latticeRuin(s.roundedStep(unit, false), int(start), claims)
		found = figure.Figure{Value: (high + low) / 2, Error: math.Abs(high-low)/2 + highError + lowError + 1e-9}
		if found.Error <= 1e-8 {
			return kept(found, 1, chanceSlack).Under(s.Bounds(surplus).Refined)
		}
	}
}

// nudge keeps an amount that is on the lattice but for rounding from moving a whole cell.
const nudge = 1e-9

func latticeRuin(step walk.Step, start, claims int) (chance, err float64) {
	if claims == 0 {
		if step.Mean() >= 0 {
			return 1, 0
		}
		ruin, err := walk.Maximum(step, start+1)
		return ruin[start], err
	}
	walker, gain := walk.New(step), max(-step.First, 0)
	var ruin []float64
	for left := claims - 1; left >= 0; left-- {
		ruin = walker.Backward(ruin, 0, start+1+left*gain)
	}
	return ruin[start], 0
}

// roundedStep is the law of Y − cW in whole units, with both rounded against the book or both for it.
func (s *Solver) roundedStep(unit float64, against bool) walk.Step {
	claims, earned := s.claims.rounded(unit, against), []float64{1}
	if s.premium > 0 {
		earned = s.waits.rounded(unit/s.premium, !against)
	}
	step := walk.Step{First: 1 - len(earned), Mass: make([]float64, len(claims)+len(earned)-1)}
	for i, claim := range claims {
		for j, wait := range earned {
			step.Mass[i-j-step.First] += claim * wait
		}
	}
	return step
}

// rounded gives the chance of each whole number of units.
func (s side) rounded(unit float64, up bool) []float64 {
	edge := 1 - nudge
	if up {
		edge = nudge
	}
	mass, left := make([]float64, int(s.Quantile(1-1e-13)/unit)+2), 1.0
	for k := range len(mass) - 1 {
		beyond := s.Survival((float64(k) + edge) * unit)
		mass[k], left = left-beyond, beyond
	}
	mass[len(mass)-1] = left
	return mass
}
