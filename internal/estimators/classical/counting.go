package classical

import (
	"math"
	"sort"
)

const (
	// mostCounted bounds the expected claims, so that the chance of none does not underflow.
	mostCounted = 700
	// countingSteps bounds the work of counting, at a few milliseconds.
	countingSteps = 3e7
	// mostSizes bounds the sizes of claim that are counted.
	mostSizes = 100
	// tie is the relative gap within which two totals are the same.
	tie = 1e-13
)

// A crossing is a total of claims n above u, with the time t = (n − u)/c at which the premium has paid it off.
type crossing struct {
	before, after poisson // The number of claims up to t, and from t to the horizon.
	left          float64 // The premium from t to the horizon.
	covered       int     // How many totals that pays for.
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

// countClaims gives the outlook exactly when claims have few sizes, by summing over the number
// of claims j and their total n. It declines a book too large for that. By Seal's formula
//
//	ruin = P(S(T) > u + cT) + Σₙ P(S(tₙ) = n)·E(1 − S(T − tₙ)/(c(T − tₙ)))⁺,
//
// and j claims of total n keep the book below zero until min(tₙ, T), with ∫₀ᵗP(N = j) = P(N(t) > j)/λ.
func (s *Solver) countClaims(u, horizonYears float64) (f figures, counted bool) {
	expected := s.rate * horizonYears
	if len(s.atoms) > mostSizes || s.atomMass < 1-1e-12 || expected > mostCounted {
		return f, false
	}
	c, end := s.premium, u+s.premium*horizonYears
	counts := expected + 9*math.Sqrt(expected) + 20
	// The sums stop at a total that is out of reach, or that the premium never pays off.
	highest := min(end, (counts+1)*s.atoms[len(s.atoms)-1].Value)
	amounts, successors := s.possibleTotals(highest, int(countingSteps/(counts*float64(len(s.atoms)+8))))
	if amounts == nil {
		return f, false
	}
	upTo := func(amount float64) int {
		return sort.Search(len(amounts), func(n int) bool { return amounts[n] > amount+tie*math.Abs(amount) })
	}
	top, first := len(amounts)-1, upTo(u)
	crossings := make([]crossing, top+1-first)
	for i, amount := range amounts[first:] {
		left := max(end-amount, 0)
		crossings[i] = crossing{
			before: newPoisson(s.rate * (amount - u) / c), after: newPoisson(s.rate * left / c), left: left, covered: upTo(left),
		}
	}

	// totals is the law of the sum of j claims; held[n] and paid[n] sum its chances and amounts over the first n.
	totals, next := make([]float64, top+1), make([]float64, top+1)
	held, paid := make([]float64, top+2), make([]float64, top+2)
	totals[0] = 1
	whole := newPoisson(expected)
	for j := 0.0; j < counts; j++ {
		for n, p := range totals {
			held[n+1], paid[n+1] = held[n]+p, paid[n]+p*amounts[n]
		}
		inverse, slowing := 1/(j+1), c*(j+1)/s.rate
		var below, cost float64
		for i := range crossings {
			x, n := &crossings[i], first+i
			kept := held[x.covered]
			if x.left > 0 {
				kept -= paid[x.covered] / x.left
			}
			x.staysAbove += x.after.at * kept
			x.atZero += x.before.at * totals[n]
			time := totals[n] * x.before.above
			x.before.advance(inverse)
			x.after.advance(inverse)
			below += time
			cost += time*(amounts[n]-u) - slowing*totals[n]*x.before.above
		}
		beyond, now := 1-held[top+1], whole
		whole.advance(inverse)
		f[ruin].Value += now.at * beyond
		f[timeBelow].Value += (below + beyond*now.above) / s.rate
		if highest == end {
			cost += (j*s.mean-paid[top+1]-u*beyond)*now.above - slowing*beyond*whole.above
		}
		f[recoveryCost].Value += cost / s.rate
		clear(next)
		for i, atom := range s.atoms {
			for n, to := range successors[i] {
				next[to] += atom.Probability * totals[n]
			}
		}
		totals, next = next, totals
	}
	for _, x := range crossings {
		f[ruin].Value += x.atZero * x.staysAbove
	}
	const rounding = 1e-12
	years := horizonYears + 1/s.rate
	f[ruin].Error, f[timeBelow].Error = 10*rounding, 10*rounding*years
	f[recoveryCost].Error = 10 * rounding * years * (math.Abs(u) + min(c*years, highest) + expected*s.mean + s.mean)
	return f, true
}

// possibleTotals lists the sums of claims from 0 to highest in ascending order, or nil if there are more than most.
// successors[i][n] is the place in the list of total n plus a claim of size i, as far as the list goes.
func (s *Solver) possibleTotals(highest float64, most int) (amounts []float64, successors [][]int32) {
	amounts, successors = []float64{0}, make([][]int32, len(s.atoms))
	for len(amounts) <= most {
		last, next := amounts[len(amounts)-1], math.Inf(1)
		for i, atom := range s.atoms {
			n := len(successors[i])
			for ; n < len(amounts) && amounts[n]+atom.Value <= last*(1+tie); n++ {
				successors[i] = append(successors[i], int32(len(amounts)-1))
			}
			if n < len(amounts) {
				next = min(next, amounts[n]+atom.Value)
			}
		}
		if next > highest*(1+tie) {
			return amounts, successors
		}
		amounts = append(amounts, next)
	}
	return nil, nil
}
