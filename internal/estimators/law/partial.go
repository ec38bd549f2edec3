package law

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	partialNodes     = 12
	partialTolerance = 1e-13
	partialCells     = 4000 // The most cells that one integral may halve.
)

// partialRule is Gauss's rule on [0, 1], with its nodes descending.
var partialRule = func() (rule struct{ nodes, weights [partialNodes]float64 }) {
	quad.Legendre{}.FixedLocations(rule.nodes[:], rule.weights[:], 0, 1)
	return rule
}()

// partialMoment is ∫k·xᵏ⁻¹F̄(x)dx from one amount to another, which may be +Inf if
// the tail falls quickly there. It works outward in cells that each span a factor of 16.
func partialMoment(of Law, k int, from, to float64) float64 {
	integral := partialIntegral{of: of, k: float64(k), spare: partialCells}
	if from == 0 {
		// Up to here, all that the integral can hold is under the rounding of the rest.
		from = max(min(to, of.Quantile(0.5))*math.Pow(1e-15, 1/integral.k), min(to, 1e-300))
		integral.total = math.Pow(from, integral.k) * of.Survival(from)
	}
	for from < min(to, 1e300) {
		next := min(16*from, to)
		before := integral.total
		whole, _ := integral.gauss(from, next)
		integral.refine(from, next, whole)
		if !(integral.total-before > 1e-17*before) && of.Survival(next) < 0.5 {
			break
		}
		from = next
	}
	return integral.total
}

type partialIntegral struct {
	of       Law
	k, total float64
	spare    int
}

// refine adds the integral from low to high, halving the cell until its halves agree with the whole.
func (p *partialIntegral) refine(low, high, whole float64) {
	middle := low * math.Sqrt(high/low)
	left, leftSeen := p.gauss(low, middle)
	right, rightSeen := p.gauss(middle, high)
	allowed := partialTolerance * (p.total + left + right)
	// A narrow law can fall from 1 to 0 between a cell's edge and its nearest node.
	fall := p.of.Survival(low) - p.of.Survival(high)
	missed := leftSeen+rightSeen < fall/2 && fall*p.k*math.Pow(high, p.k)*(1-low/high) > allowed
	if p.spare--; p.spare > 0 && (missed || math.Abs(left+right-whole) > allowed) {
		p.refine(low, middle, left)
		p.refine(middle, high, right)
		return
	}
	p.total += left + right
}

// gauss integrates over ln x, and also returns how far F̄ falls between the outer nodes.
func (p *partialIntegral) gauss(low, high float64) (sum, seen float64) {
	width := math.Log1p((high - low) / low)
	var survivals [partialNodes]float64
	for i, node := range partialRule.nodes {
		x := low * math.Exp(width*node)
		if survivals[i] = p.of.Survival(x); survivals[i] > 0 {
			sum += partialRule.weights[i] * math.Pow(x, p.k) * survivals[i]
		}
	}
	return p.k * width * sum, math.Abs(survivals[0] - survivals[partialNodes-1])
}
