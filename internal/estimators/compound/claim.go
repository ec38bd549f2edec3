package compound

import (
	"math"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// Span is the widest step of which every amount of a law is a multiple, or 0 if there is none.
func Span(claims law.Law) (span float64) {
	atoms, _ := law.Breaks(claims)
	mass := 0.0
	for _, atom := range atoms {
		mass += atom.Probability
	}
	if mass < 1-1e-9 || claims.Survival(atoms[len(atoms)-1].Value) > 0 {
		return 0
	}
	amounts := make([]float64, len(atoms))
	for i, atom := range atoms {
		amounts[i] = atom.Value
	}
	return commonStep(amounts)
}

// commonStep is Euclid's algorithm on floats. It gives up under a ten-millionth of the largest amount.
func commonStep(amounts []float64) (step float64) {
	largest := 0.0
	for _, amount := range amounts {
		largest = max(largest, amount)
	}
	step = largest
	for _, amount := range amounts {
		for rest := amount; rest > 5e-8*largest; {
			step, rest = rest, math.Abs(math.Remainder(step, rest))
		}
		step = largest / math.Round(largest/step)
	}
	for _, amount := range amounts {
		if amount > 0 && !divides(step, amount) {
			return 0
		}
	}
	return step
}

func divides(step, amount float64) bool {
	steps := amount / step
	return steps > 0.5 && math.Abs(steps-math.Round(steps)) <= 1e-13*steps
}

// lost is 1 − E exp(−node·Y) at each node, for a claim Y in steps. It is taken from the
// survival function, so that it keeps its precision where it is small.
func (w *window) lost(claims law.Law) []complex128 {
	// A claim as wide as the window takes the total beyond it, so larger ones are capped there.
	return w.lostFrom(meanSurvival(claims, w.step, w.points+1))
}

// lostFrom is Σ mass[k]·(1 − exp(−k·node)), given the sum of the masses above each k.
func (w *window) lostFrom(above []float64) []complex128 {
	spectrum := w.spectrum(above)
	for j, lost := range w.lostInOne {
		spectrum[j] *= lost
	}
	return spectrum
}

// meanSurvival averages F̄ over each step, which gives the survival function on the lattice
// with the same mean (De Vylder and Goovaerts). It stops early where the law ends.
func meanSurvival(claims law.Law, step float64, points int) []float64 {
	atoms, _ := law.Breaks(claims)
	from := make([]float64, len(atoms)+1)
	for i := len(atoms) - 1; i >= 0; i-- {
		from[i] = from[i+1] + atoms[i].Probability
	}
	smooth := func(x float64) float64 {
		if len(atoms) == 0 || x >= atoms[len(atoms)-1].Value {
			return claims.Survival(x)
		}
		return claims.Survival(x) - from[sort.Search(len(atoms), func(i int) bool { return atoms[i].Value > x })]
	}
	means, edges := make([]float64, 0, points), make([]float64, 0, points+stencilReach+1)
	left, next := smooth(0), 0
	for k := 0; k < points && (left > 1e-25 || next < len(atoms)); k++ {
		for len(edges) <= k+1+stencilReach {
			edges = append(edges, smooth(float64(len(edges))*step))
		}
		low, high, right := float64(k)*step, float64(k+1)*step, edges[k+1]
		mean := right
		if noise := 1e-14 * from[next]; left-right > noise {
			tolerance, doubt := 1e-10*left+noise+1e-22, math.Inf(1)
			if k >= stencilReach {
				mean, doubt = stencilMean(edges[k-stencilReach:])
			}
			if !(doubt <= tolerance) {
				mean = adaptiveMean(smooth, low, high, left, smooth((low+high)/2), right, tolerance, 40)
			}
		}
		for ; next < len(atoms) && atoms[next].Value < high; next++ {
			mean += atoms[next].Probability * (atoms[next].Value - low) / step
		}
		means, left = append(means, mean+from[next]), right
	}
	return means
}

// stencilReach is how many steps on each side of its own stencilMean looks at.
const stencilReach = 3

// stencilMean is the mean of a function between the middle two of eight evenly spaced values, and its gap from a rule of six.
func stencilMean(f []float64) (mean, doubt float64) {
	inner, second, third, outer := f[3]+f[4], f[2]+f[5], f[1]+f[6], f[0]+f[7]
	mean = (68323*inner - 9531*second + 1879*third - 191*outer) / 120960
	// The rules are symmetric, so they would both miss a fall in the middle step alone. The seventh difference shows it.
	odd := 35*(f[3]-f[4]) - 21*(f[2]-f[5]) + 7*(f[1]-f[6]) - (f[0] - f[7])
	return mean, math.Abs(mean-(802*inner-93*second+11*third)/1440) + math.Abs(odd)/1000
}

// adaptiveMean is the mean of f from low to high by Simpson's rule, given f at both ends and in the middle.
func adaptiveMean(f func(float64) float64, low, high, left, centre, right, tolerance float64, depth int) float64 {
	middle := (low + high) / 2
	first, third := f((low+middle)/2), f((middle+high)/2)
	whole, halves := (left+4*centre+right)/6, (left+4*first+2*centre+4*third+right)/12
	if depth == 0 || !(math.Abs(halves-whole) > 15*tolerance) {
		return halves + (halves-whole)/15
	}
	return (adaptiveMean(f, low, middle, left, first, centre, 1.5*tolerance, depth-1) +
		adaptiveMean(f, middle, high, centre, third, right, 1.5*tolerance, depth-1)) / 2
}
