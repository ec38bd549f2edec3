// Package interest gives the figures of a book whose surplus earns a constant force of interest δ while it is
// above zero. A deficit bears none. Claims of any law arrive in a Poisson stream, or after waits W of any law.
//
// A wait w takes a surplus u to u + (c + δu)·s(w), where c is the premium and s(w) = (exp(δw) − 1)/δ.
package interest

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// meshes are the numbers of cells tried in turn. The first three are always compared.
var meshes = [...]int{60, 120, 240, 480}

// Solver is a prepared book. It is not safe for concurrent use.
type Solver struct {
	simulate.Book
	claims, waits *curve
	layout        layout
	chains        [len(meshes)]*chain
	profiles      map[profileKey]*profile
	ceiling       noInterest
	// escaped estimates the chance of ruin from beyond the mesh.
	escaped float64
	rough   bool
}

// NewSolver prepares a book whose Interest is above zero, and whose Rate is set even if it has Waits.
func NewSolver(book simulate.Book) *Solver {
	s := &Solver{Book: book, profiles: map[profileKey]*profile{}, ceiling: newNoInterest(book)}
	waits := book.Waits
	if waits == nil {
		waits = law.Exponential{Mean: 1 / book.Rate}
	}
	s.waits = newCurve(waits, 1e30/book.Rate)
	s.claims = newCurve(book.Claims, 1e60*typical(book.Claims))
	_, kinks := law.Breaks(book.Claims)
	s.rough = len(s.claims.atoms)+len(s.waits.atoms)+len(kinks) > 0

	// Discounted at interest, all future claims weigh as λ/δ of them. The largest of so many marks off their bulk.
	count := s.Rate / s.Interest
	one, twice := func(float64) float64 { return 1 }, func(x float64) float64 { return 2 * x }
	largest := max(book.Claims.Quantile(1-min(max(0.1/count, 1e-15), 0.1)), typical(book.Claims))
	mean, square := s.claims.integral(0, largest, one), s.claims.integral(0, largest, twice)
	waitSpread := s.Rate*s.Rate*s.waits.integral(0, (10+count)/s.Rate, twice) - 1
	l := layout{near: typical(book.Claims) / 5, pivot: max(s.Rate*mean-s.Premium, 0) / s.Interest}
	l.width = math.Sqrt(count*max(square+mean*mean*(waitSpread-1), 1e-4*square)/2) + l.near
	l.far = max(2*s.Surplus, 2*l.pivot+40*l.width, 2*largest)
	for range 60 {
		if s.escaped = (1 + count) * book.Claims.Survival(l.far/4); s.escaped < 1e-12 {
			break
		}
		l.far *= 2
	}
	s.escaped /= min(max(s.claims.index, 1e-3), 1)
	if s.rough {
		l.anchor = s.Surplus
	}
	s.layout = l
	return s
}

// accrued is s(w), what an income of 1 a year comes to.
func (s *Solver) accrued(years float64) float64 {
	return math.Expm1(min(s.Interest*years, 300)) / s.Interest
}

// yearsToEarn is the inverse of accrued.
func (s *Solver) yearsToEarn(amount float64) float64 {
	return math.Log1p(s.Interest*amount) / s.Interest
}

const unresolved = "the numerical method does not converge for this model"

// refine reads a figure off ever finer meshes, up to so many, until they agree. Its error is the last change, or what
// the change before lets one expect if that is more. The unit is a size beside which 10⁻⁷ of it does not matter.
func (s *Solver) refine(levels int, unit float64, read func(*chain) float64) figure.Figure {
	gain, wanted := 64.0, 2e-5
	if s.rough {
		gain, wanted = 0.5, 1e-4
	}
	var f figure.Figure
	var change float64
	for level := range levels {
		c := s.chain(level)
		value, before := read(c), change
		// Certain ruin everywhere solves the equation too, and a mesh that is too coarse can fall into it.
		if !(math.Abs(c.at(c.ruin, 0.9*s.layout.far)) < 1e-3+s.escaped) {
			value = math.NaN()
		}
		change = math.Abs(value - f.Value)
		f = figure.Figure{Value: value, Error: max(2*change, before/gain)}
		if level >= 2 && f.Error <= wanted*(math.Abs(value)+unit/100) {
			break
		}
	}
	f.Error += 1e-8*math.Abs(f.Value) + (1e-10+s.escaped)*unit
	if s.claims.lumped || s.waits.lumped {
		f.Error += 1e-4 * math.Abs(f.Value)
	}
	if !(f.Error <= 0.02*math.Abs(f.Value)+1e-4*unit && f.Value >= -f.Error) || math.IsInf(f.Value, 0) {
		return figure.Unknown(unresolved)
	}
	f.Value = max(f.Value, 0)
	return f
}

func (s *Solver) chance(levels int, values func(*chain) []float64) figure.Figure {
	if s.Surplus < 0 {
		return figure.Figure{Value: 1}
	}
	f := s.refine(levels, 1, func(c *chain) float64 { return c.at(values(c), s.Surplus) })
	if f.Value > 1+f.Error {
		return figure.Unknown(unresolved)
	}
	f.Value = min(f.Value, 1)
	return f
}

// Ruin is the chance of ruin ever.
func (s *Solver) Ruin() figure.Figure {
	return s.chance(len(meshes), func(c *chain) []float64 { return c.ruin })
}

// RuinByClaim is the chance of ruin at or before the n-th claim.
func (s *Solver) RuinByClaim(n int) figure.Figure {
	levels := len(meshes)
	if n > 8*mostSingleSteps { // Squaring the finest chain is too slow.
		levels--
	}
	return s.chance(levels, func(c *chain) []float64 { return c.ruinBy(n) })
}

// CapitalNeeded is the least surplus from which ruin ever is at most the target.
func (s *Solver) CapitalNeeded(target float64) figure.Figure {
	if target < 100*(1e-10+s.escaped) {
		return figure.Unknown("the target is too small for the accuracy of the method")
	}
	return s.refine(len(meshes), s.layout.near, func(c *chain) float64 { return c.leastWith(c.ruin, target) })
}
