package interest

import (
	"math"
	"sort"
)

// stencil is the number of nodes through which a function is interpolated on each cell.
const stencil = 6

// A mesh is a ladder of surpluses from zero up, on which a function is held by its values.
type mesh struct {
	nodes []float64
	cells []cell
}

// A cell holds the Lagrange polynomials of the nodes from first on, as powers of the share of the cell passed.
type cell struct {
	first int
	basis [stencil][stencil]float64
}

// A layout says where a mesh needs nodes. They grow geometrically from near to far, and crowd within
// width of the pivot: the surplus whose interest just makes up for a loss-making premium.
type layout struct{ near, far, pivot, width float64 }

func (l layout) position(x float64) float64 {
	position := math.Asinh(x/l.near) + 2*math.Atan(x/(20*l.near)) - 0.6*math.Asinh(x/(100*(l.pivot+l.width)))
	if l.pivot > l.width {
		position += 2 * math.Asinh((x-l.pivot)/(2*l.width))
	}
	return position
}

func newMesh(l layout, cells int) *mesh {
	m := &mesh{nodes: make([]float64, cells+1), cells: make([]cell, cells)}
	start, end := l.position(0), l.position(l.far)
	for i := 1; i <= cells; i++ {
		low, high := max(m.nodes[i-1], 1e-6*l.near), l.far
		for range 60 {
			if middle := math.Sqrt(low * high); l.position(middle) < start+(end-start)*float64(i)/float64(cells) {
				low = middle
			} else {
				high = middle
			}
		}
		m.nodes[i] = high
	}
	for j := range m.cells {
		c := &m.cells[j]
		c.first = min(max(j+1-stencil/2, 0), cells+1-stencil)
		share := func(k int) float64 { return (m.nodes[c.first+k] - m.nodes[j]) / (m.nodes[j+1] - m.nodes[j]) }
		for k := range stencil {
			powers := &c.basis[k]
			powers[0] = 1
			for other := range stencil {
				if other == k {
					continue
				}
				root, lower := share(other), 0.0
				for n, coefficient := range powers {
					powers[n], lower = (lower-root*coefficient)/(share(k)-root), coefficient
				}
			}
		}
	}
	return m
}

// at interpolates values at a surplus within the mesh.
func (m *mesh) at(values []float64, x float64) (sum float64) {
	j := min(max(sort.SearchFloat64s(m.nodes, x)-1, 0), len(m.cells)-1)
	c, t := &m.cells[j], (x-m.nodes[j])/(m.nodes[j+1]-m.nodes[j])
	for k, powers := range c.basis {
		weight := 0.0
		for n := stencil - 1; n >= 0; n-- {
			weight = powers[n] + t*weight
		}
		sum += weight * values[c.first+k]
	}
	return sum
}

// A move takes the surplus up or down by a distance that grows with a random amount: a claim, or a wait.
type move struct {
	amounts          *curve
	up               bool
	distance, amount func(float64) float64
}

// change fills row with the weights that give Ef(after the move from node i) − f(node i), which is ±∫f′(x)P(the move
// passes x)dx. The move stops at the ends of the mesh. No difference of near-equal terms arises, however wide the cells.
func (m *mesh) change(row []float64, i int, by move) {
	j, step := i-1, -1
	if by.up {
		j, step = i, 1
	}
	pieces, from := by.amounts.pieces, 0.0
	for ; j >= 0 && j < len(m.cells) && len(pieces) > 0; j += step {
		offset, width := m.nodes[i]-m.nodes[j], m.nodes[j+1]-m.nodes[j]
		farEdge := max(math.Abs(offset), math.Abs(m.nodes[i]-m.nodes[j+1]))
		var moments [stencil]float64
		for len(pieces) > 0 && from < farEdge {
			p := &pieces[0]
			to := by.distance(p.high)
			if to > farEdge {
				to = farEdge
			} else {
				pieces = pieces[1:]
			}
			for k, node := range gauss.nodes {
				y := from + node*(to-from)
				t, term := (offset+float64(step)*y)/width, gauss.weights[k]*(to-from)/width*p.at(by.amount(y))
				for n := 1; n < stencil; n++ {
					moments[n] += float64(n) * term
					term *= t
				}
			}
			from = to
		}
		for k, powers := range &m.cells[j].basis {
			for n := 1; n < stencil; n++ {
				row[m.cells[j].first+k] += float64(step) * powers[n] * moments[n]
			}
		}
	}
}
