package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// DeVylder approximates the chance of ruin by that of the model with exponential claims whose
// surplus has the same first three moments. The horizon may be +Inf. The figure's error
// is that of the computation, not the gap to the true chance.
func (s *Solver) DeVylder(surplus, horizonYears float64) figure.Figure {
	if math.IsInf(s.m3, 1) {
		return figure.Unknown("the approximation needs a finite third moment, and the claims' tail is too heavy for one")
	}
	ultimate := math.IsInf(horizonYears, 1)
	if surplus < 0 || ultimate && s.drift <= 0 {
		return figure.Figure{Value: 1}
	}
	// μ̃ = m₃/(3m₂), λ̃ = λm₂/(2μ̃²), c̃ = d + λ̃μ̃.
	mean := s.m3 / (3 * s.m2)
	rate := s.rate * s.m2 / (2 * mean * mean)
	premium := s.drift + rate*mean
	if ultimate {
		value := rate * mean / premium * math.Exp(-surplus*s.drift/(mean*premium))
		return figure.Figure{Value: value, Error: 1e-12 * value}
	}
	if premium < -1e-12*rate*mean {
		return figure.Unknown("the book loses so much that the approximating model would need a negative premium")
	}
	if s.deVylder == nil {
		var err error
		if s.deVylder, err = NewSolver(law.Exponential{Mean: mean}, rate, max(premium, 0)); err != nil {
			return figure.Unknown("the approximating model is out of range: " + err.Error())
		}
	}
	return s.deVylder.Within(surplus, horizonYears).Ruin
}
