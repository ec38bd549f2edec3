package fit

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/tail"
)

// bodyGroups is the most groups, of two points each, that stand for the claims under the tail.
const bodyGroups = 4

// Plausible holds the laws that could have given a sample. It assumes no family: the body is the
// observed one with its weights in doubt, and the tail is generalised Pareto with its shape and scale in doubt.
type Plausible struct {
	limit float64
	// points are the body, and then the tail, if there is one, as a single point at its mean.
	points []point
	// pulls say how far one standard error of the mean moves the logarithm of each point's weight.
	pulls []float64
	tail  *tail.Posterior
}

// Plausible describes the sample's estimation error. Claims of too few distinct amounts have no tail.
func (s *Sample) Plausible() *Plausible {
	points := s.amounts()
	p := &Plausible{limit: s.Limit}
	p.tail, _ = tail.Claims{Points: tailPoints(points), Capped: float64(s.Capped), Limit: s.Limit}.Posterior()
	top := point{s.Limit, float64(s.Capped)}
	if p.tail == nil {
		p.points = s.thinned(points)
	} else {
		frame := p.tail.At(0, 0)
		p.points = grouped(points[:frame.Body])
		top = point{s.Limit * (top.weight / frame.Claims), frame.Claims}
		for _, large := range points[frame.Body:] {
			top.amount += large.amount * (large.weight / frame.Claims)
		}
	}
	if top.weight > 0 {
		p.points = append(p.points, top)
	}
	var squares float64
	for _, at := range p.points {
		gap := at.amount/s.Mean - 1
		p.pulls, squares = append(p.pulls, gap), squares+at.weight*gap*gap
	}
	for i := range p.pulls {
		p.pulls[i] /= max(math.Sqrt(squares), 1e-9)
	}
	return p
}

// Law is the law at three independent standard normal scores: of the weight of larger claims against
// smaller, of the tail's shape, and of its scale.
func (p *Plausible) Law(weightScore, shapeScore, scaleScore float64) (law.Law, error) {
	values, weights := make([]float64, len(p.points)), make([]float64, len(p.points))
	var total float64
	for i, at := range p.points {
		values[i], weights[i] = at.amount, at.weight*math.Exp(weightScore*p.pulls[i])
		total += weights[i]
	}
	if p.tail == nil {
		return law.NewTable(values, weights)
	}
	fit, body := p.tail.At(shapeScore, scaleScore), make([]tail.Point, len(values)-1)
	for i := range body {
		body[i] = tail.Point{Amount: min(values[i], fit.Threshold), Weight: weights[i]}
	}
	fit.Share = weights[len(body)] / total
	whole, err := law.NewSpliced(body, fit)
	if err != nil {
		return nil, err
	}
	return law.Bound(whole, 0, p.limit)
}

// grouped merges ascending points over ranges that halve from the largest down. Few points make a law quick to solve.
func grouped(points []point) []point {
	var kept []point
	for groups := 1; len(points) > 0; groups++ {
		from := len(points) - 1
		for from > 0 && (groups == bodyGroups || points[from-1].amount > points[len(points)-1].amount/2) {
			from--
		}
		kept, points = append(kept, merged(points[from:])...), points[:from]
	}
	return kept
}
