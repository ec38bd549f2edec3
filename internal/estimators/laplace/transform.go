// Package laplace takes the Laplace transform of any claim law from its survival
// function, and holds the Fourier series that inverts a transform.
package laplace

import (
	"math"
	"math/cmplx"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	cellGrowth = 2
	maxCells   = 20_000
	// fadedAt is the Re(s)·x beyond which exp(−sx) no longer counts.
	fadedAt = 36
	// negligible is the share of ∫F̄ at which a tail is cut off.
	negligible = 1e-19
)

// Transform evaluates offset − L(s), where L(s) = ∫exp(−sx)F̄(x)dx over x > 0.
//
// Ruin theory needs L only in the difference c/λ − L(s), which for a large book is
// tiny. Taking each cell's area off the offset once, in a fixed order, keeps the rounding
// of that difference the same for every s, so that inversion does not amplify it.
//
// F̄ is held on cells that grow geometrically and are added as they are needed,
// so a Transform is not safe for concurrent use.
type Transform struct {
	claims law.Law
	atoms  []law.Atom // Those beyond the last cell.
	kinks  []float64  // Likewise.
	offset float64
	pareto *paretoForm // Nil for most laws.
	cells  []*cell
	end    float64 // Of the last cell.
	width  float64 // To try for the next cell.
	area   float64 // ∫F̄ over all cells.
	finest float64 // The narrowest first cell, for a law that is not smooth at zero.
}

// NewTransform prepares the transform of a law whose typical amount is about scale.
func NewTransform(claims law.Law, scale, offset float64) *Transform {
	t := &Transform{claims: claims, offset: offset, pareto: newParetoForm(claims, offset), width: scale / 1024, finest: 1e-10 * scale}
	t.atoms, t.kinks = law.Breaks(claims)
	for len(t.atoms) > 0 && t.atoms[0].Value == 0 {
		t.atoms = t.atoms[1:]
	}
	if len(t.atoms) > 0 && claims.Survival(t.atoms[0].Value*(1-1e-9)) == claims.Survival(0) {
		t.width = max(t.width, t.atoms[0].Value) // F̄ is flat up to there.
	}
	return t
}

// At gives offset − L(s) and its derivative. For Re s < 0 the tail must be light enough for L
// to exist. Both are NaN where the law cannot be followed far or finely enough.
func (t *Transform) At(s complex128) (value, slope complex128) {
	if t.pareto != nil {
		if value, slope, ok := t.pareto.at(s); ok {
			return value, slope
		}
	}
	if !t.reach(real(s)) {
		return cmplx.NaN(), cmplx.NaN()
	}
	size := modulus(s)
	near := sort.Search(len(t.cells), func(i int) bool { return t.cells[i].to*size > seriesRadius })
	value = complex(t.offset, 0)
	from := 0.0
	if near > 0 { // One power series serves all the cells near zero.
		last := t.cells[near-1]
		from = last.to
		z := times(s, -from)
		sum, sumSlope := horner(last.running[1:termsFor(size*from)], z)
		value = complex(last.remaining, 0) - z*sum
		slope = times(sum+z*sumSlope, from)
	}
	inverse := reciprocal(s)
	left := exp(times(s, -from))
	var far, farSlope complex128
	for _, c := range t.cells[near:] {
		if real(s)*c.from > fadedAt {
			break
		}
		right := left * left
		if c.to != 2*c.from { // Most cells double, which saves an exponential.
			right = exp(times(s, -c.to))
		}
		part, partSlope := c.integral(s, inverse, size, left, right)
		far, farSlope, left = far+part, farSlope+partSlope, right
	}
	return value - far, slope - farSlope
}

// reach adds cells until exp(−rate·x)F̄(x) has died out, and tells whether it has.
func (t *Transform) reach(rate float64) bool {
	if rate*t.end > fadedAt {
		return true
	}
	for len(t.cells) < maxCells && t.end < 1e300 && !math.IsNaN(t.area) {
		if len(t.cells) > 0 {
			beyond := t.cells[len(t.cells)-1].beyond
			if beyond == 0 || rate*t.end > fadedAt {
				return true
			}
			if len(t.atoms) == 0 && beyond*t.end*math.Exp(-min(rate, 0)*t.end) < negligible*t.area {
				return true
			}
			if beyond < 1e-250 && len(t.atoms) == 0 {
				return false
			}
		}
		t.addCell()
	}
	return false
}

// addCell adds the widest cell, up to the usual growth, on which a polynomial fits.
func (t *Transform) addCell() {
	for len(t.kinks) > 0 && t.kinks[0] <= t.end {
		t.kinks = t.kinks[1:]
	}
	var c *cell
	narrowest, shrink := 1e-9*t.end, 2.0
	if t.end == 0 {
		narrowest, shrink = t.finest, 16
	}
	for ; ; t.width /= shrink {
		to := t.end + t.width
		if len(t.kinks) > 0 {
			to = min(to, t.kinks[0])
		}
		inside := sort.Search(len(t.atoms), func(i int) bool { return t.atoms[i].Value >= to })
		if inside < len(t.atoms) && t.atoms[inside].Value == to {
			inside++
		}
		var fits bool
		if c, fits = fitCell(t.claims, t.end, to, t.atoms[:inside]); fits || t.width < narrowest {
			t.atoms = t.atoms[inside:]
			break
		}
	}
	previous := &cell{remaining: t.offset}
	if len(t.cells) > 0 {
		previous = t.cells[len(t.cells)-1]
	}
	t.area += c.accumulate(previous)
	t.cells, t.end = append(t.cells, c), c.to
	t.width = min(2*t.width, t.end*(cellGrowth-1))
}
