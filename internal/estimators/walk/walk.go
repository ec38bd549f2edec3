// Package walk follows a surplus that moves on the whole numbers by independent steps. It is ruined when a step
// leaves it below zero. Where it starts is not checked, so it may start below zero.
package walk

import "math"

// Step is the law of one step's loss, which is negative for a gain: P(loss = First+i) = Mass[i].
type Step struct {
	First int
	Mass  []float64
	// Beyond is the chance of a loss above Last. It ruins any surplus, so Last should reach every surplus that matters.
	Beyond float64
	// Excess is E(loss − Last)⁺, which may be infinite. Only Mean, Maximum and the deficit need it.
	Excess float64
}

// Last is the greatest loss in Mass.
func (s Step) Last() int { return s.First + len(s.Mass) - 1 }

// Mean is the expected loss.
func (s Step) Mean() float64 {
	mean := s.Excess + s.Beyond*float64(s.Last())
	for i, mass := range s.Mass {
		mean += mass * float64(s.First+i)
	}
	return mean
}

// tails gives P(loss > k) and E(loss − k)⁺ as functions of k.
func (s Step) tails() (chance, excess func(k int) float64) {
	// Entry i is for k = First+i−1.
	count := len(s.Mass)
	chances, excesses := make([]float64, count+1), make([]float64, count+1)
	chances[count], excesses[count] = s.Beyond, s.Excess
	for i := count - 1; i >= 0; i-- {
		chances[i] = chances[i+1] + s.Mass[i]
		excesses[i] = excesses[i+1] + chances[i]
	}
	chance = func(k int) float64 { return chances[min(max(k-s.First+1, 0), count)] }
	excess = func(k int) float64 {
		return excesses[min(max(k-s.First+1, 0), count)] + float64(max(s.First-1-k, 0))*chances[0]
	}
	return chance, excess
}

// Surplus is a law of the surplus: P(surplus = First+i) = Mass[i]. Paths that were ruined are missing from it.
type Surplus struct {
	First int
	Mass  []float64
}

// At is a known surplus. One between two whole numbers is shared between them, so that its mean is kept.
func At(surplus float64) Surplus {
	whole := math.Floor(surplus)
	if whole == surplus {
		return Surplus{int(whole), []float64{1}}
	}
	return Surplus{int(whole), []float64{1 - (surplus - whole), surplus - whole}}
}

// Total is the chance that the law holds.
func (s Surplus) Total() float64 { return sum(s.Mass) }

// trimmed leaves out the ends that hold no more than the rounding of a convolution.
func (s Surplus) trimmed() Surplus {
	const negligible = 1e-17
	for len(s.Mass) > 0 && s.Mass[0] < negligible {
		s.First, s.Mass = s.First+1, s.Mass[1:]
	}
	for len(s.Mass) > 0 && s.Mass[len(s.Mass)-1] < negligible {
		s.Mass = s.Mass[:len(s.Mass)-1]
	}
	return s
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
