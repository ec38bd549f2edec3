package interest

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

const (
	// On each cell a function is the polynomial of so many terms with its value and two derivatives at both ends.
	terms = 6
	// A node's derivatives come from up to reach nodes on either side, so stencil nodes bear on a cell.
	reach   = 3
	stencil = 2*reach + 2
)

// hermite holds the powers of the polynomial that answers to the value, slope and curvature at each end of [0, 1].
var hermite = [2][3][terms]float64{
	{{1, 0, 0, -10, 15, -6}, {0, 1, 0, -6, 8, -3}, {0, 0, 0.5, -1.5, 1.5, -0.5}},
	{{0, 0, 0, 10, -15, 6}, {0, 0, 0, -4, 7, -3}, {0, 0, 0, 0.5, -1, 0.5}},
}

// A mesh is a ladder of surpluses from zero up, on which a function is held by its values.
type mesh struct {
	nodes []float64
	cells []cell
}

// A cell holds the weight of each node from first on, as powers of the share of the cell passed.
type cell struct {
	first int
	basis [stencil][terms]float64
}

// A layout says where a mesh needs nodes. They grow geometrically from near to far, and crowd within
// width of the pivot: the surplus whose interest just makes up for a loss-making premium.
// A node falls on the anchor, if there is one, since interpolation is poor across a kink.
type layout struct{ near, far, pivot, width, anchor float64 }

// position is the scale on which the nodes are evenly spaced, with its two derivatives.
func (l layout) position(x float64) (position, slope, curvature float64) {
	add := func(weight, centre, scale float64) {
		z := (x - centre) / scale
		position += weight * math.Asinh(z)
		slope += weight / (scale * math.Hypot(1, z))
		curvature -= weight * z / (scale * scale * math.Pow(1+z*z, 1.5))
	}
	add(1, 0, l.near)
	add(-0.7, 0, 30*(l.pivot+l.width))
	if l.pivot > l.width {
		add(2, l.pivot, 2*l.width)
	}
	return position, slope, curvature
}

func newMesh(l layout, cells int) *mesh {
	m := &mesh{nodes: make([]float64, cells+1), cells: make([]cell, cells)}
	position := func(x float64) float64 {
		position, _, _ := l.position(x)
		return position
	}
	start := position(0)
	span := position(l.far) - start
	if before := float64(meshes[0]) * (position(l.anchor) - start) / span; before >= 5 {
		span *= before / math.Floor(before)
	}
	step := span / float64(cells)
	for i := 1; i <= cells; i++ {
		search := root.Search{Low: max(m.nodes[i-1], 1e-6*l.near), High: 1e30 * l.far, Guess: 1.2 * m.nodes[i-1]}
		m.nodes[i] = crossing(search, func(x float64) float64 { return position(x) - start - step*float64(i) })
	}
	for j := range m.cells {
		m.cells[j].first = min(max(j-reach, 0), cells+1-stencil)
		m.join(j, 0, l, step)
		m.join(j, 1, l, step)
	}
	return m
}

// join adds to cell j the terms of one of its ends. Both cells at a node share its derivatives, so claims and premium
// cancel as they should in a large book. The nodes used lean the way the surplus drifts, which keeps the equations
// stable where cells are wide; for the same reason there are fewer towards the far end.
func (m *mesh) join(j, end int, l layout, step float64) {
	c, node, last := &m.cells[j], j+end, len(m.cells)
	low := max(node-reach+1, 0)
	if m.nodes[node] < l.pivot {
		low = max(node-reach, 0)
	}
	high := low + 2*reach - 1
	if high > last {
		low, high = min(2*node+1-last, last-1), last
	}
	// Differences are taken along the even scale, and turned into derivatives by the share of the cell.
	_, pace, bend := l.position(m.nodes[node])
	width := m.nodes[j+1] - m.nodes[j]
	pace, bend = pace*width/step, bend*width*width/step
	for k := low; k <= high; k++ {
		value, slope, curvature := 1.0, 0.0, 0.0 // Of node k's Lagrange polynomial, at this end.
		for other := low; other <= high; other++ {
			if root, gap := float64(other-node), float64(k-other); other != k {
				value, slope, curvature = -root*value/gap, (value-root*slope)/gap, (2*slope-root*curvature)/gap
			}
		}
		slope, curvature = slope*pace, curvature*pace*pace+slope*bend
		for n := range terms {
			c.basis[k-c.first][n] += value*hermite[end][0][n] + slope*hermite[end][1][n] + curvature*hermite[end][2][n]
		}
	}
}

// at interpolates values at a surplus within the mesh.
func (m *mesh) at(values []float64, x float64) (sum float64) {
	j := min(max(sort.SearchFloat64s(m.nodes, x)-1, 0), len(m.cells)-1)
	c, t := &m.cells[j], (x-m.nodes[j])/(m.nodes[j+1]-m.nodes[j])
	for k, powers := range c.basis {
		weight := 0.0
		for n := terms - 1; n >= 0; n-- {
			weight = powers[n] + t*weight
		}
		sum += weight * values[c.first+k]
	}
	return sum
}

// leastWith is the least surplus at which falling values are at most the target.
func (m *mesh) leastWith(values []float64, target float64) float64 {
	if values[0] <= target {
		return 0
	}
	node := 1
	for node < len(m.cells) && values[node] > target {
		node++
	}
	return crossing(root.Search{Low: m.nodes[node-1], High: m.nodes[node]}, func(x float64) float64 { return target - m.at(values, x) })
}

// crossing is NaN if the search fails, which leaves the figure unresolved.
func crossing(search root.Search, f func(float64) float64) float64 {
	found, err := search.Find(f)
	if err != nil {
		return math.NaN()
	}
	return found.At
}

// A move takes the surplus up or down by a distance that grows with a random amount: a claim, or a wait.
type move struct {
	// amounts are one or more survival functions, cut into the same pieces.
	amounts          []*curve
	up               bool
	distance, amount func(float64) float64
}

// change fills row i of a matrix for each law with the weights that give Ef(after the move from node i) − f(node i),
// which is ±∫f′(x)P(the move passes x)dx. The move stops at the ends of the mesh.
// No difference of near-equal terms arises, however wide the cells.
func (m *mesh) change(into []*mat.Dense, i int, by move) {
	j, step := i-1, -1
	if by.up {
		j, step = i, 1
	}
	pieces, next := by.amounts[0].pieces, 0
	moments := make([][terms]float64, len(into))
	for ; j >= 0 && j < len(m.cells) && next < len(pieces); j += step {
		// Lengths run from the cell's near edge, since a cell may be tiny beside its distance.
		edge, width := max(m.nodes[j]-m.nodes[i], m.nodes[i]-m.nodes[j+1]), m.nodes[j+1]-m.nodes[j]
		clear(moments)
		for from := 0.0; next < len(pieces) && from < width; {
			current, p := next, &pieces[next]
			to := max(by.distance(p.high)-edge, from)
			if to > width {
				to = width
			} else {
				next++
			}
			for k, node := range gauss.nodes {
				y := from + node*(to-from)
				t, weight := y/width, gauss.weights[k]*(to-from)/width
				if !by.up {
					t = 1 - t
				}
				share := min(max((by.amount(edge+y)-p.low)/(p.high-p.low), 0), 1)
				for l, amounts := range by.amounts {
					term, sums := weight*amounts.pieces[current].atShare(share), &moments[l]
					for n := 1; n < terms; n++ {
						sums[n] += term
						term *= t
					}
				}
			}
			from = to
		}
		for l := range moments {
			row, sums := into[l].RawRowView(i)[m.cells[j].first:], &moments[l]
			for n := 1; n < terms; n++ {
				for k := range stencil {
					row[k] += float64(step*n) * sums[n] * m.cells[j].basis[k][n]
				}
			}
		}
	}
}
