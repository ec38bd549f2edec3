package law

import (
	"math"
	"slices"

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
// the tail falls quickly there. It takes each stretch between atoms and kinks by itself.
func partialMoment(of Law, k int, from, to float64) float64 {
	atoms, kinks := Breaks(of)
	edges := append(slices.Clone(kinks), to)
	for _, atom := range atoms {
		edges = append(edges, atom.Value)
	}
	slices.Sort(edges)
	integral := partialIntegral{of: of, k: float64(k), spare: partialCells}
	for _, edge := range edges {
		if edge > from && edge <= to {
			integral.add(from, edge)
			from = edge
		}
	}
	return integral.total
}

// tailMoment is partialMoment with no end. A heavy tail cannot be integrated to its end, but the law's moment holds it all.
func tailMoment(of Law, k int, from float64) float64 {
	whole := of.Moment(k)
	if rest := whole - partialMoment(of, k, 0, from); math.IsInf(whole, 1) || rest > whole/1000 {
		return rest
	}
	return partialMoment(of, k, from, math.Inf(1))
}

type partialIntegral struct {
	of       Law
	k, total float64
	spare    int
}

// add integrates over a stretch where F̄ is smooth, working outward in cells that each span a factor of 16.
func (p *partialIntegral) add(from, to float64) {
	if level := p.of.Survival(from); level == p.of.Survival(math.Nextafter(to, 0)) {
		if level > 0 {
			p.total += level * (math.Pow(to, p.k) - math.Pow(from, p.k))
		}
		return
	}
	if from == 0 {
		// Up to here, all that the integral can hold is under the rounding of the rest.
		from = max(min(to, p.of.Quantile(0.5))*math.Pow(1e-15, 1/p.k), min(to, 1e-300))
		p.total += math.Pow(from, p.k) * p.of.Survival(from)
	}
	for from < min(to, 1e300) {
		next := min(16*from, to)
		before := p.total
		whole, _ := p.gauss(from, next)
		p.refine(from, next, whole)
		// A cell that adds nothing ends the work only if no rare, much larger claims can lie beyond it.
		negligible := 1e-17 * p.total
		if !(p.total-before > negligible) && (!(p.of.Survival(next)*math.Pow(to, p.k) > negligible) || math.Pow(next, p.k) > 1e290) {
			return
		}
		from = next
	}
}

// refine adds the integral from low to high, halving the cell until its halves agree with the whole.
func (p *partialIntegral) refine(low, high, whole float64) {
	middle := low * math.Sqrt(high/low)
	left, leftSeen := p.gauss(low, middle)
	right, rightSeen := p.gauss(middle, high)
	allowed := partialTolerance * (p.total + left + right)
	// A narrow law can fall from 1 to 0 between a cell's edge and its nearest node.
	fall := p.of.Survival(low) - p.of.Survival(math.Nextafter(high, 0))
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
