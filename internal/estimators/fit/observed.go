package fit

import "github.com/ruinwatch/ruinwatch/internal/estimators/law"

const (
	// fewPoints is the size up to which the observed law keeps every point.
	fewPoints = 100
	// A group of neighbouring claims is no wider than maxWidth of its amounts (or of
	// the mean, if that is more), and its share of the claims times its width in
	// means is at most maxArea. That area bounds the change in any stop-loss premium.
	maxWidth = 0.25
	maxArea  = 0.002
)

// Observed returns the law of the claims themselves, as a table short enough to
// store with every assessment. In a large sample each group of neighbours becomes
// two points, which keeps the first three moments.
func (s *Sample) Observed() (law.Law, error) {
	if s.Count == 0 {
		return nil, errNoClaims
	}
	points := s.amounts()
	if len(points) > fewPoints {
		points = s.thinned(points)
	}
	if s.Capped > 0 {
		points = append(points, point{s.Limit, float64(s.Capped)})
	}
	values, weights := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		values[i], weights[i] = p.amount, p.weight
	}
	return law.NewTable(values, weights)
}

// amounts returns the points of the claims under the limit, in their own currency.
func (s *Sample) amounts() []point {
	points := make([]point, 0, len(s.points)+1)
	for _, c := range s.cells {
		points = append(points, c.points...)
	}
	return points
}

func (s *Sample) thinned(points []point) []point {
	var kept []point
	for len(points) > 0 {
		size, weight := 1, points[0].weight
		for ; size < len(points); size++ {
			weight += points[size].weight
			width := points[size].amount - points[0].amount
			if width > maxWidth*max(points[0].amount, s.Mean) || weight/float64(s.Count)*width/s.Mean > maxArea {
				break
			}
		}
		kept = append(kept, merged(points[:size])...)
		points = points[size:]
	}
	return kept
}

// merged returns at most two points with the group's weight and first three moments.
func merged(group []point) []point {
	if len(group) <= 2 {
		return group
	}
	// Amounts are measured across the group, from 0 to 1, so that no power overflows.
	low, width := group[0].amount, group[len(group)-1].amount-group[0].amount
	var weight, mean, variance, third float64
	for _, p := range group {
		weight += p.weight
		mean += p.weight * (p.amount - low) / width
	}
	mean /= weight
	for _, p := range group {
		gap := (p.amount-low)/width - mean
		variance += p.weight / weight * gap * gap
		third += p.weight / weight * gap * gap * gap
	}
	pair := twoPoints(weight, mean, variance, third)
	for i := range pair {
		pair[i].amount = low + width*max(pair[i].amount, 0)
	}
	return pair[:]
}
