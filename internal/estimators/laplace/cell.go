package laplace

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	order = 12
	// fitTolerance bounds a cell's last two Legendre coefficients, relative to F̄ there.
	fitTolerance = 1e-8
)

// A cell holds F̄ between two amounts as a polynomial plus a step for each atom inside.
// It integrates both against exp(−sx) exactly, however fast that oscillates.
type cell struct {
	from, to float64
	beyond   float64        // F̄(to).
	smooth   [order]float64 // F̄ less the steps, at the Gauss nodes.
	steps    *cluster       // Nil without atoms.

	// The polynomial's derivatives at each end, in the variable that runs from −1 to 1.
	atLeft, atRight [order]float64
	terms           int          // How many of them may differ from zero.
	local           *powerSeries // Of the polynomial, in y = (x − from)/width; made on first use.

	running   powerSeries // Of F̄ from 0 to the end of this cell, in y = x/to.
	remaining float64     // The transform's offset less ∫F̄ over the same range.
}

// gauss holds the Gauss–Legendre rule on [0, 1] and what turns its values into a Legendre series.
var gauss = func() (g struct {
	node, weight [order]float64
	project      [order][order]float64 // [n][i]: the share of node i in coefficient n.
	derivative   [order][order]float64 // [n][k]: the k-th derivative of Pₙ at 1.
},
) {
	quad.Legendre{}.FixedLocations(g.node[:], g.weight[:], 0, 1)
	for i, y := range g.node {
		below, p := 0.0, 1.0
		for n := range order {
			k := float64(n)
			g.project[n][i] = (2*k + 1) * g.weight[i] * p
			below, p = p, ((2*k+1)*(2*y-1)*p-k*below)/(k+1)
		}
	}
	for n := range order {
		g.derivative[n][0] = 1
		for k := 1; k <= n; k++ {
			g.derivative[n][k] = g.derivative[n][k-1] * float64((n+k)*(n-k+1)) / float64(2*k)
		}
	}
	return g
}()

// fitCell fits a cell, and tells whether its polynomial is close enough.
func fitCell(claims law.Law, from, to float64, atoms []law.Atom) (*cell, bool) {
	c := &cell{from: from, to: to, beyond: claims.Survival(to)}
	if len(atoms) > 0 {
		c.steps = &cluster{atoms: atoms}
	}
	highest, stepped, next := 0.0, 0.0, len(atoms)-1
	for i, y := range gauss.node { // The nodes descend.
		x := from + y*(to-from)
		for ; next >= 0 && atoms[next].Value > x; next-- {
			stepped += atoms[next].Probability
		}
		highest = claims.Survival(x)
		c.smooth[i] = highest - stepped
	}
	misfit := 0.0
	for n := range order {
		coefficient := 0.0
		for i, value := range c.smooth {
			coefficient += gauss.project[n][i] * (value - c.smooth[0])
		}
		switch {
		case n == 0:
			coefficient += c.smooth[0]
		case n >= order-2:
			misfit += math.Abs(coefficient)
		}
		if math.Abs(coefficient) < 1e-14*highest { // Rounding, which high derivatives would magnify.
			continue
		}
		c.terms = n + 1
		for k := range n + 1 {
			term := coefficient * gauss.derivative[n][k]
			c.atRight[k] += term
			c.atLeft[k] += term * float64(1-2*((n+k)&1))
		}
	}
	// A narrow law may fall between the outermost node and an end, unseen by the nodes.
	leftEnd := claims.Survival(from) - stepped
	for _, atom := range atoms[:next+1] {
		leftEnd -= atom.Probability
	}
	misfit = max(misfit, math.Abs(leftEnd-c.atLeft[0]), math.Abs(c.beyond-c.atRight[0]))
	return c, misfit <= fitTolerance*highest || highest+leftEnd < 1e-280
}

// accumulate continues the running sums of the cell before, and returns this cell's ∫F̄.
func (c *cell) accumulate(previous *cell) float64 {
	width, start := c.to-c.from, c.from/c.to
	c.running.integrate(&c.smooth, width, start)
	if c.steps != nil {
		for _, atom := range c.steps.atoms { // ∫yᵏ/k! from start to end is (endᵏ⁺¹ − startᵏ⁺¹)/(k+1)!.
			end := atom.Value / c.to
			high, low := atom.Probability*atom.Value, atom.Probability*c.from
			for k := range c.running {
				c.running[k] += (high - low) * inverseFactorial[k+1]
				high, low = high*end, low*start
			}
		}
	}
	area, shrink := c.running[0], 1.0
	c.remaining = previous.remaining - area
	for k := range c.running {
		c.running[k] += previous.running[k] * shrink
		shrink *= start
	}
	return area
}

// integral is ∫exp(−sx)F̄ over the cell, and its derivative in s.
// It is handed 1/s, |s| and exp(−sx) at both ends, which neighbours share.
func (c *cell) integral(s, inverse complex128, size float64, left, right complex128) (value, slope complex128) {
	width := c.to - c.from
	if size*width <= seriesRadius {
		if c.local == nil {
			c.local = new(powerSeries)
			c.local.integrate(&c.smooth, width, 0)
		}
		sum, sumSlope := horner(c.local[:termsFor(size*width)], times(s, -width))
		value, slope = left*sum, -left*(times(sum, c.from)+times(sumSlope, width))
	} else { // By parts: ∫p·exp(−sx) = −exp(−sx)·Σ p⁽ᵏ⁾/sᵏ⁺¹.
		z := times(inverse, 2/width)
		a, aSlope := horner(c.atLeft[:c.terms], z)
		b, bSlope := horner(c.atRight[:c.terms], z)
		value = (left*a - right*b) * inverse
		slope = (right*(times(b, c.to)+bSlope*z*inverse) - left*(times(a, c.from)+aSlope*z*inverse) - value) * inverse
	}
	if c.steps != nil { // The step of an atom at x gives (exp(−s·from) − exp(−sx))/s.
		sum, sumSlope := c.steps.sum(s, size)
		atStart := times(left, c.steps.mass())
		steps := (atStart - sum) * inverse
		value += steps
		slope -= (times(atStart, c.from) + sumSlope + steps) * inverse
	}
	return value, slope
}
