package interest

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// A discountedWait is the law of a wait W weighed by exp(−qW), for a complex q.
type discountedWait struct {
	// tails are the real and imaginary parts of E[exp(−qW); W > w].
	tails [2]curve
	// lost is 1 − E exp(−qW).
	lost complex128
}

// discountWait uses E[exp(−qW); W > w] = exp(−qw)P(W > w) − q∫exp(−qx)P(W > x)dx over x > w.
// It cuts the law into pieces no wider than step, and drops what lies beyond reach.
func (s *Solver) discountWait(q complex128, step, reach float64) (d discountedWait) {
	var cuts [][2]float64
	for _, p := range s.waits.pieces {
		for low := p.low; low < min(p.high, reach); low += step {
			cuts = append(cuts, [2]float64{low, min(low+step, p.high)})
		}
	}
	for part := range d.tails {
		d.tails[part].pieces = make([]piece, len(cuts))
	}
	for i := len(cuts) - 1; i >= 0; i-- {
		low, high := cuts[i][0], cuts[i][1]
		survival := &s.waits.pieces[s.waits.find(low)]
		weighed := func(w float64) complex128 { return cmplx.Exp(-q*complex(w, 0)) * complex(survival.at(w), 0) }
		lostFrom := func(w float64) (sum complex128) {
			for k, t := range gauss.nodes {
				sum += complex(gauss.weights[k]*(high-w), 0) * weighed(w+t*(high-w))
			}
			return d.lost + q*sum
		}
		var values [2][pieceTerms]float64
		for k, t := range chebyshev {
			w := low + t*(high-low)
			tail := weighed(w) - lostFrom(w)
			values[0][k], values[1][k] = real(tail), imag(tail)
		}
		for part := range d.tails {
			d.tails[part].pieces[i] = newPiece(low, high, values[part])
		}
		d.lost = lostFrom(low)
	}
	return d
}

// transforms gives E exp(−qτ) from each node for each q, where τ is the time of ruin. The qs serve a horizon of so many years.
func (s *Solver) transforms(c *chain, qs []complex128, years float64) [][]complex128 {
	found := make([][]complex128, len(qs))
	if s.Waits == nil {
		for k, q := range qs {
			found[k] = c.poissonTransform(q / complex(s.Rate, 0))
		}
		return found
	}
	var tails []*curve
	lost := make([]complex128, len(qs))
	for k, q := range qs {
		d := s.discountWait(q, years/16, 2*years)
		tails, lost[k] = append(tails, &d.tails[0], &d.tails[1]), d.lost
	}
	waits := s.waitChanges(c.mesh, tails...)
	for k := range qs {
		found[k] = s.renewalTransform(c, waits[2*k:2*k+2], lost[k])
	}
	return found
}

// poissonTransform uses that with exponential waits, discounting takes q/λ of the value after a wait off the change.
func (c *chain) poissonTransform(qPerClaim complex128) []complex128 {
	rows := make([][]complex128, len(c.cells))
	for i := range rows {
		row := make([]complex128, len(rows)+1)
		for j := range rows {
			row[j] = complex(c.change.At(i, j), 0) - qPerClaim*complex(c.wait.At(i, j), 0)
		}
		row[i] -= qPerClaim
		row[len(rows)] = complex(-c.ruinNext[i], 0)
		rows[i] = row
	}
	return eliminate(rows)
}

// renewalTransform solves the chain's equation with the real and imaginary changes over a discounted wait.
func (s *Solver) renewalTransform(c *chain, waits []*mat.Dense, lost complex128) []complex128 {
	var both [2]mat.Dense
	for part := range both {
		both[part].Mul(waits[part], c.claim)
	}
	exceeds := make([]float64, len(c.nodes))
	for i, surplus := range c.nodes {
		exceeds[i] = s.claims.at(surplus)
	}
	kept, rows := 1-lost, make([][]complex128, len(c.cells))
	for i := range rows {
		row, ruinNext := make([]complex128, len(c.nodes)), kept*complex(c.ruinNext[i], 0)
		for j := range row {
			wait := complex(waits[0].At(i, j), waits[1].At(i, j))
			row[j] = wait + kept*complex(c.claim.At(i, j), 0) + complex(both[0].At(i, j), both[1].At(i, j))
			ruinNext += (wait - kept*complex(c.wait.At(i, j), 0)) * complex(exceeds[j], 0)
		}
		row[i] -= lost
		row[0] -= ruinNext
		row[len(rows)] = -ruinNext
		rows[i] = row
	}
	return eliminate(rows)
}

// eliminate solves the equations whose right sides end the rows, by Gauss's method. Gonum has no complex solver.
func eliminate(rows [][]complex128) []complex128 {
	n := len(rows)
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	for k := range rows {
		for i := k + 1; i < n; i++ {
			if size(rows[i][k]) > size(rows[k][k]) {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		pivot, inverse := rows[k][k+1:], 1/rows[k][k]
		for _, row := range rows[k+1:] {
			if factor := row[k] * inverse; size(factor) > 1e-100 {
				cmplxs.AddScaled(row[k+1:], -factor, pivot)
			}
		}
	}
	solution := make([]complex128, n)
	for i := n - 1; i >= 0; i-- {
		sum := rows[i][n]
		for j := i + 1; j < n; j++ {
			sum -= rows[i][j] * solution[j]
		}
		solution[i] = sum / rows[i][i]
	}
	return solution
}
