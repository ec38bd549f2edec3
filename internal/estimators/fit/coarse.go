package fit

import "math"

// coarseWidth is the widest group of a coarse sample, in deviations of ln x and in ln x itself.
const coarseWidth = 0.3

// coarsen returns fewer points for the searches that make hundreds of passes over them.
// Each group of neighbours becomes two points with its first three moments.
func (s *Sample) coarsen() []point {
	if len(s.points) <= fewPoints {
		return s.points
	}
	_, spread := s.logMoments()
	ratio := math.Exp(coarseWidth * min(spread, 1))
	kept := []point{s.points[0]} // The laws with a min rest on the smallest claim.
	for rest := s.points[1:]; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].amount <= ratio*rest[0].amount {
			size++
		}
		kept, rest = append(kept, merged(rest[:size])...), rest[size:]
	}
	return kept
}

// inStages maximises the likelihood that over gives for the coarse points. For claims held one by one
// it then climbs on to their own maximum; for a summary it takes their likelihood where it stands.
func (l likelihood) inStages(s *Sample, over func([]point) func(free []float64) estimate) (estimate, error) {
	l.at = over(s.coarse)
	rough, err := l.maximise(s)
	if err != nil || len(s.coarse) == len(s.points) {
		return rough, err
	}
	l.start, l.at = rough.free, over(s.points)
	if s.exact {
		return l.maximise(s)
	}
	return l.at(l.start), nil
}

// logarithms returns the points with ln x for each amount x.
func logarithms(points []point) []point {
	logs := make([]point, len(points))
	for i, p := range points {
		logs[i] = point{math.Log(p.amount), p.weight}
	}
	return logs
}

// logMoments returns the mean of ln x under the limit, and the deviation of all claims about it.
func (s *Sample) logMoments() (centre, spread float64) {
	centre = s.sum(math.Log) / s.uncapped()
	for _, p := range logarithms(s.withCapped()) {
		spread += p.weight * (p.amount - centre) * (p.amount - centre)
	}
	return centre, math.Sqrt(spread / float64(s.Count))
}
