package uncertainty

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// The independent directions in which an estimate may be wrong.
const (
	ofRate = iota
	ofWeights
	ofShape
	ofScale
	directions
)

const (
	// designSize is how many models stand for all the plausible ones.
	designSize = 55
	// stretch spreads the models along the main direction, so that more of them lie near the interval's ends and beyond.
	stretch = 1.5
)

// scores place a model: each is standard normal.
type scores [directions]float64

type node struct {
	scores scores
	weight float64
}

// design is a lattice rule for the standard normal law, turned so that its first axis, which has
// the finest steps and the weights, lies along main. The rule is fixed, so figures move smoothly with the claims.
func design(main scores) []node {
	generator := [directions]int{1, 9, 14, 16} // Of all generators, this best finds the quantiles of a sum that leans off the first axis.
	// The reflection in this mirror takes the first axis to main, or to its opposite.
	mirror := main[:]
	floats.Scale(1/floats.Norm(mirror, 2), mirror)
	mirror[0] += math.Copysign(1, mirror[0])

	nodes := make([]node, designSize)
	var total float64
	for i := range nodes {
		z := nodes[i].scores[:]
		for axis, step := range generator {
			// The middle node is the centre, and the others pair off about it.
			place := ((i-designSize/2)*step%designSize + designSize + designSize/2) % designSize
			z[axis] = distuv.UnitNormal.Quantile((float64(place) + 0.5) / designSize)
		}
		nodes[i].weight = math.Exp(z[0] * z[0] * (1 - stretch*stretch) / 2)
		total += nodes[i].weight
		z[0] *= stretch
		floats.AddScaled(z, -2*floats.Dot(z, mirror)/floats.Dot(mirror, mirror), mirror)
	}
	for i := range nodes {
		nodes[i].weight /= total
	}
	return nodes
}
