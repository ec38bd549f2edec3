package classical

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// A search finds the amount at which a falling chance meets a target. It takes secant steps on
// ln(−ln chance) against ln amount, which is nearly straight for light and heavy tails alike.
type search struct {
	target float64
	at     float64 // ln amount.
	slope  float64
	spread float64 // The error in at.
}

const (
	searchSteps = 60
	// widestLog keeps amounts within the solver's range.
	widestLog = 88
)

// run goes on from where the search stands until a step is under the precision, and tells whether it got there.
func (s *search) run(precision float64, chance func(amount float64) figure.Figure) bool {
	goal := math.Log(-math.Log(s.target))
	low, high, stride := math.Inf(-1), math.Inf(1), min(1/s.slope, 1)
	lastAt, lastMiss := 0.0, math.NaN()
	for range searchSteps {
		f := chance(math.Exp(s.at))
		if math.IsNaN(f.Value) {
			return false
		}
		miss := math.NaN() // A chance lost in its error shows only which way to go.
		if noise := max(2*f.Error, 1e-300); f.Value > noise && f.Value < 1-noise {
			miss = math.Log(-math.Log(f.Value)) - goal
		}
		blur := f.Error / (-s.target * math.Log(s.target))
		if secant := (miss - lastMiss) / (s.at - lastAt); secant > 0 && !math.IsInf(secant, 0) && math.Abs(miss-lastMiss) > 10*blur {
			s.slope = secant
		}
		step := -miss / s.slope
		if math.Abs(miss) <= max(precision*min(s.slope, 1), blur) {
			s.at, s.spread = s.at+step, math.Abs(step)+1.5*blur/s.slope
			return true
		}
		if f.Value > s.target {
			low = s.at
		} else {
			high = s.at
		}
		if high-low < precision/10 { // The chance jumps over the target here.
			s.at, s.spread = high, high-low+1.5*blur/s.slope
			return true
		}
		crawling := math.Abs(miss) > 0.7*math.Abs(lastMiss)
		lastAt, lastMiss = s.at, miss
		switch next := s.at + step; {
		case !math.IsInf(high-low, 0) && (crawling || !(next > low && next < high)):
			s.at = (low + high) / 2
		case math.IsInf(high-low, 0) && !(math.Abs(step) < 2*stride):
			stride *= 2
			s.at += math.Copysign(stride, f.Value-s.target)
		default:
			s.at = next
		}
		if math.Abs(s.at) > widestLog {
			if s.at = math.Copysign(widestLog, s.at); s.at == lastAt {
				return false
			}
		}
	}
	return false
}
