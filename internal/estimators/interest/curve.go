package interest

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	pieceTerms = 8
	gaussNodes = 6
	// Beyond mostAtoms, atoms within a relative lumpWidth of each other are put together at their mean.
	mostAtoms = 400
	lumpWidth = 0.01
	// mostPieces stops the halving of pieces that a polynomial does not fit.
	mostPieces = 6000
	// negligible is the chance at which a survival function is no longer followed.
	negligible = 1e-30
)

// gauss is the Gauss–Legendre rule on [0, 1].
var gauss = func() (rule struct{ nodes, weights [gaussNodes]float64 }) {
	quad.Legendre{}.FixedLocations(rule.nodes[:], rule.weights[:], 0, 1)
	return rule
}()

// chebyshev are the points of [0, 1] at which a piece meets its function.
var chebyshev = func() (points [pieceTerms]float64) {
	for i := range points {
		points[i] = (1 - math.Cos(math.Pi*(float64(i)+0.5)/pieceTerms)) / 2
	}
	return points
}()

// A piece is a polynomial from low to high, in Newton's form.
type piece struct {
	low, high float64
	terms     [pieceTerms]float64
}

// newPiece passes through the values at the Chebyshev points.
func newPiece(low, high float64, values [pieceTerms]float64) piece {
	for order := 1; order < pieceTerms; order++ {
		for i := pieceTerms - 1; i >= order; i-- {
			values[i] = (values[i] - values[i-1]) / (chebyshev[i] - chebyshev[i-order])
		}
	}
	return piece{low, high, values}
}

func (p *piece) at(x float64) float64 { return p.atShare((x - p.low) / (p.high - p.low)) }

// atShare is the value at a share t of the way from low to high.
func (p *piece) atShare(t float64) float64 {
	value := p.terms[pieceTerms-1]
	for i := pieceTerms - 2; i >= 0; i-- {
		value = p.terms[i] + (t-chebyshev[i])*value
	}
	return value
}

// A curve is a survival function held as polynomials between its jumps and kinks, which are quick to integrate.
type curve struct {
	pieces []piece
	atoms  []law.Atom
	lumped bool
	// index is the power by which a heavy tail falls after the last piece, and beyond its chance there.
	index, beyond float64
}

// newCurve follows a law until its tail is negligible, or up to reach.
func newCurve(of law.Law, reach float64) *curve {
	atoms, kinks := law.Breaks(of)
	c, survival := &curve{atoms: atoms}, of.Survival
	if c.lumped = len(atoms) > mostAtoms; c.lumped {
		c.atoms = lump(atoms)
		before, after := chanceOver(atoms), chanceOver(c.atoms)
		survival = func(x float64) float64 { return of.Survival(x) - before(x) + after(x) }
	}
	edges, end := slices.Clone(kinks), 1e-9*typical(of)
	for ; end < reach && of.Survival(end) > negligible; end *= 2 {
		edges = append(edges, end)
	}
	for _, atom := range c.atoms {
		edges = append(edges, atom.Value)
	}
	edges = slices.DeleteFunc(append(edges, 0, end), func(edge float64) bool { return edge > end })
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for i, edge := range edges[1:] {
		c.fit(survival, edges[i], edge, 20)
	}
	if c.beyond = of.Survival(end); c.beyond > 0 {
		c.index = math.Log2(of.Survival(end/2) / c.beyond)
	}
	return c
}

// typical is the median of the amounts above zero.
func typical(of law.Law) float64 { return max(of.Quantile(1-of.Survival(0)/2), 1e-100) }

func (c *curve) fit(survival func(float64) float64, low, high float64, halvings int) {
	var values [pieceTerms]float64
	for i, t := range chebyshev {
		values[i] = survival(low + t*(high-low))
	}
	p := newPiece(low, high, values)
	miss := func(t float64) float64 { return math.Abs(p.at(low+t*(high-low)) - survival(low+t*(high-low))) }
	tolerance := 1e-9*p.terms[0] + 1e-14
	if low > 0 && halvings > 0 && len(c.pieces) < mostPieces && max(miss(1e-4), miss(0.5), miss(1-1e-4)) > tolerance {
		c.fit(survival, low, (low+high)/2, halvings-1)
		c.fit(survival, (low+high)/2, high, halvings-1)
	} else if p.terms[0] > 0 {
		c.pieces = append(c.pieces, p)
	}
}

func lump(atoms []law.Atom) (lumps []law.Atom) {
	start := math.Inf(-1)
	for _, atom := range atoms {
		if atom.Value > start*(1+lumpWidth) {
			start, lumps = atom.Value, append(lumps, atom)
		} else if last := &lumps[len(lumps)-1]; atom.Probability > 0 {
			last.Probability += atom.Probability
			last.Value += (atom.Value - last.Value) * atom.Probability / last.Probability
		}
	}
	return lumps
}

// chanceOver gives the function that adds up the atoms over an amount.
func chanceOver(atoms []law.Atom) func(float64) float64 {
	sums := make([]float64, len(atoms)+1)
	for i, atom := range slices.Backward(atoms) {
		sums[i] = sums[i+1] + atom.Probability
	}
	return func(x float64) float64 {
		return sums[sort.Search(len(atoms), func(i int) bool { return atoms[i].Value > x })]
	}
}

func (c *curve) find(x float64) int {
	return sort.Search(len(c.pieces), func(i int) bool { return c.pieces[i].high > x })
}

func (c *curve) at(x float64) float64 {
	if i := c.find(x); i < len(c.pieces) && c.pieces[i].low <= x {
		return c.pieces[i].at(x)
	}
	return 0
}

// integral is ∫weight(x)·survival(x)dx from low to high.
func (c *curve) integral(low, high float64, weight func(x float64) float64) (sum float64) {
	for i := c.find(low); i < len(c.pieces) && c.pieces[i].low < high; i++ {
		p := &c.pieces[i]
		from, to := max(p.low, low), min(p.high, high)
		for k, t := range gauss.nodes {
			x := from + t*(to-from)
			sum += gauss.weights[k] * (to - from) * p.at(x) * weight(x)
		}
	}
	return sum
}

// excess gives E(X − x)₊ and E(X − x)₊² at each of the ascending amounts. The second needs a finite variance.
func (c *curve) excess(amounts []float64) (first, second []float64) {
	first, second = make([]float64, len(amounts)), make([]float64, len(amounts))
	var s1, s2 float64
	high := c.pieces[len(c.pieces)-1].high
	if c.index > 1 {
		s1 = high * c.beyond / (c.index - 1)
	}
	if c.index > 2 {
		s2 = 2 * high * s1 / (c.index - 2)
	}
	for i, low := range slices.Backward(amounts) {
		if low < high {
			s2 += 2*(high-low)*s1 + c.integral(low, high, func(x float64) float64 { return 2 * (x - low) })
			s1 += c.integral(low, high, func(float64) float64 { return 1 })
			first[i], second[i], high = s1, s2, low
		}
	}
	return first, second
}
