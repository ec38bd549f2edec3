package periods

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

// rates is a quadrature rule over the rate of inflation. Its nodes are shrinks 1/Λ, which are bounded however large the rate.
type rates struct {
	shrinks, weights []float64
	// error is that of the rule in a chance of ruin.
	error  float64
	method string
	// approximate tells that the nodes stand for more rates than they are.
	approximate bool
}

func fixedRate(rate float64) rates {
	return rates{shrinks: []float64{1 / (1 + rate)}, weights: []float64{1}}
}

func (m Model) inflated() bool { return m.Inflation != 0 || m.InflationLaw != nil }

// chooseRates sums over a law of a few rates. For any other it doubles the nodes until ruin on a coarse grid settles.
func (b *book) chooseRates(periods int) {
	const fewRates, mostNodes = 16, 64
	b.rates = fixedRate(b.Inflation)
	if b.InflationLaw == nil {
		return
	}
	if table, ok := b.InflationLaw.(*law.Table); ok && len(table.Atoms()) <= fewRates {
		b.rates = rates{method: ", for each rate of inflation"}
		for _, atom := range table.Atoms() {
			b.rates.shrinks, b.rates.weights = append(b.rates.shrinks, 1/(1+atom.Value)), append(b.rates.weights, atom.Probability)
		}
		return
	}
	g := b.firstGrid(b.window(b.Surplus, periods), periods, nil)
	losses, _, err := b.losses(g, periods)
	if err != nil { // The recursion fails in the same way, and says so.
		return
	}
	walker, known := walk.New(losses), map[float64][]float64{}
	var before []float64
	for degree := 2; degree <= mostNodes; degree *= 2 {
		b.rates = chebyshevRates(b.InflationLaw, degree)
		ruin := make([]float64, periods)
		for i, shrink := range b.rates.shrinks {
			if known[shrink] == nil {
				known[shrink] = b.follow(g, walker, shrink, Request{Periods: periods}, false).ruin
			}
			for n, chance := range known[shrink] {
				ruin[n] += b.rates.weights[i] * chance
			}
		}
		settled := degree > 4
		for n, chance := range before {
			b.rates.error = max(b.rates.error, math.Abs(ruin[n]-chance))
			settled = settled && math.Abs(ruin[n]-chance) <= 3e-6
		}
		if b.rates.error += 1e-7; settled {
			return
		}
		before = ruin
	}
}

// chebyshevRates interpolates at Chebyshev's points. A node's weight is the mean of its Lagrange polynomial under the law.
func chebyshevRates(rate law.Law, degree int) rates {
	const tail, cells = 1e-8, 4096
	low, high := 1/(1+min(rate.Quantile(1-tail), 1e6)), 1/(1+min(rate.Quantile(tail), 1e6))
	if !(high-low > 1e-12) {
		return fixedRate(1/high - 1)
	}
	along := func(part float64) float64 { return low + (high-low)*(1-math.Cos(math.Pi*part))/2 }
	r := rates{approximate: true, weights: make([]float64, degree+1), method: ", with quadrature over the rate of inflation"}
	for j := range degree + 1 {
		r.shrinks = append(r.shrinks, along(float64(j)/float64(degree)))
	}
	terms, below := make([]float64, degree+1), 0.0
	for k := range cells {
		upTo, sum := 1.0, 0.0
		if k < cells-1 {
			upTo = rate.Survival(1/along(float64(k+1)/cells) - 1)
		}
		for j, node := range r.shrinks { // The barycentric form; the middle of a cell is never a node.
			if terms[j] = float64(1-j%2*2) / (along((float64(k)+0.5)/cells) - node); j == 0 || j == degree {
				terms[j] /= 2
			}
			sum += terms[j]
		}
		if math.IsNaN(sum) || math.IsInf(sum, 0) { // Rounding has put it on one; the next cell takes its chance.
			continue
		}
		for j, term := range terms {
			r.weights[j] += (upTo - below) * term / sum
		}
		below = upTo
	}
	return r
}
