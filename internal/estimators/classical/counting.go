package classical

import "math"

const (
	// mostCounted bounds the expected claims, so that the chance of none does not underflow.
	mostCounted = 700
	// countingSteps bounds the work of counting, at a few milliseconds.
	countingSteps = 3e7
)

// A crossing is a total of claims n above u, with the time t = (n − u)/c at which the premium has paid it off.
type crossing struct {
	before, after poisson // The number of claims up to t, and from t to the horizon.
	atZero        float64 // P(S(t) = n).
	staysAbove    float64 // The chance of no ruin from zero in the time left.
}

// poisson walks through the law of a count N, from j = 0 up.
type poisson struct{ mean, at, above float64 } // E N, P(N = j) and P(N > j).

func newPoisson(mean float64) poisson { return poisson{mean, math.Exp(-mean), -math.Expm1(-mean)} }

// advance goes from j to j + 1, given 1/(j + 1).
func (p *poisson) advance(inverse float64) {
	if p.at *= p.mean * inverse; p.at < 1e-305 {
		p.at = 0
	}
	p.above -= p.at
}

// countClaims gives the outlook exactly when every claim is a multiple of one amount, by summing over the
// number of claims j and their total n. It declines a book too large for that. In units of that amount,
//
//	ruin = P(S(T) > u + cT) + Σₙ P(S(tₙ) = n)·E(1 − S(T − tₙ)/(c(T − tₙ)))⁺  (Seal's formula),
//
// and j claims of total n keep the book below zero until min(tₙ, T), with ∫₀ᵗP(N = j) = P(N(t) > j)/λ.
func (s *Solver) countClaims(surplus, horizonYears float64) (f figures, counted bool) {
	span, expected := s.lattice.span, s.rate*horizonYears
	if s.lattice.coherence < 1 || expected > mostCounted {
		return f, false
	}
	u, c, mean := snap(surplus/span), s.premium/span, s.mean/span
	end := snap(u + c*horizonYears)
	counts := expected + 9*math.Sqrt(expected) + 20
	// The sums stop at a total that is out of reach, or that the premium never pays off.
	highest := min(end, counts*s.atoms[len(s.atoms)-1].Value/span+1)
	if highest < 0 || counts*(highest+1)*float64(len(s.atoms)+8) > countingSteps {
		return f, false
	}
	top, first := int(highest), int(min(max(math.Floor(u)+1, 0), math.Floor(highest)+1))
	crossings := make([]crossing, top+1-first)
	for i := range crossings {
		n := float64(first + i)
		crossings[i] = crossing{before: newPoisson(s.rate * (n - u) / c), after: newPoisson(s.rate * (end - n) / c)}
	}
	last := int(math.Floor(min(end, 1e15)))

	// totals is the law of the sum of j claims; held[n] and paid[n] sum its P and nP over the totals below n.
	totals, next := make([]float64, top+1), make([]float64, top+1)
	held, paid := make([]float64, top+2), make([]float64, top+2)
	totals[0] = 1
	whole := newPoisson(expected)
	for j := 0.0; j < counts; j++ {
		for n, p := range totals {
			held[n+1], paid[n+1] = held[n]+p, paid[n]+p*float64(n)
		}
		inverse, slowing := 1/(j+1), c*(j+1)/s.rate
		var below, cost float64
		for i := range crossings {
			x, n := &crossings[i], first+i
			within := min(last-n, top) + 1
			kept := held[within]
			if left := end - float64(n); left > 0 {
				kept -= paid[within] / left
			}
			x.staysAbove += x.after.at * kept
			x.atZero += x.before.at * totals[n]
			time := totals[n] * x.before.above
			x.before.advance(inverse)
			x.after.advance(inverse)
			below += time
			cost += time*(float64(n)-u) - slowing*totals[n]*x.before.above
		}
		beyond, now := 1-held[top+1], whole
		whole.advance(inverse)
		f[ruin].Value += now.at * beyond
		f[timeBelow].Value += (below + beyond*now.above) / s.rate
		if highest == end {
			cost += (j*mean-paid[top+1]-u*beyond)*now.above - slowing*beyond*whole.above
		}
		f[recoveryCost].Value += cost * span / s.rate
		s.addClaim(next, totals)
		totals, next = next, totals
	}
	for _, x := range crossings {
		f[ruin].Value += x.atZero * x.staysAbove
	}
	const rounding = 1e-12
	years := horizonYears + 1/s.rate
	f[ruin].Error, f[timeBelow].Error = 10*rounding, 10*rounding*years
	f[recoveryCost].Error = rounding * years * (math.Abs(surplus) + s.premium*years + counts*s.mean)
	return f, true
}

// addClaim sets next to the law of a total with one more claim.
func (s *Solver) addClaim(next, totals []float64) {
	clear(next)
	for _, atom := range s.atoms {
		if size := math.Round(atom.Value / s.lattice.span); size < float64(len(next)) {
			shifted := next[int(size):]
			for n, p := range totals[:len(shifted)] {
				shifted[n] += atom.Probability * p
			}
		}
	}
}

// snap takes a number within rounding of a whole one to be that one.
func snap(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) <= 1e-13*math.Abs(x) {
		return whole
	}
	return x
}
