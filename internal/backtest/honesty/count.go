package honesty

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// trials are events that each had a stated chance, such as breaches or ruins.
type trials struct {
	// low and high are the chances with the allowance for estimation error.
	stated, low, high []float64
	happened          int
	years             float64
}

func (t *trials) add(chance float64, a allowance, spanYears float64, happened bool) {
	low, high := a.bounds(chance)
	t.stated, t.low, t.high = append(t.stated, chance), append(t.low, low), append(t.high, high)
	t.years += spanYears
	if happened {
		t.happened++
	}
}

// test is the exact test of how many happened.
func (t *trials) test(name, title string) finding {
	f := finding{Check: Check{Name: name, Title: title, Trials: len(t.stated), Predicted: new(sum(t.stated)), Observed: new(float64(t.happened))}}
	counts := countLaw(t.stated)
	f.allowed = sides{optimistic: atLeast(countLaw(t.high), t.happened), cautious: atMost(countLaw(t.low), t.happened)}
	shortfall := 0.0
	if !t.powerful(counts) {
		n := float64(len(t.stated))
		shortfall = trialsNeeded(*f.Predicted/n, n) / n
	}
	f.decide(sides{optimistic: atLeast(counts, t.happened), cautious: atMost(counts, t.happened)}, t.years, shortfall)
	return f
}

// powerful reports whether the test would probably fail forecasts that understate each risk by the material factor.
func (t *trials) powerful(counts []float64) bool {
	critical, tail := len(counts), 0.0
	for critical > 0 && tail+counts[critical-1] <= level/2 {
		critical--
		tail += counts[critical]
	}
	worse := make([]float64, len(t.stated))
	for i, chance := range t.stated {
		worse[i] = riskier(chance)
	}
	return atLeast(countLaw(worse), critical) >= power
}

// riskier is a chance once its hazard has been multiplied by the material factor.
func riskier(chance float64) float64 { return -math.Expm1(material * math.Log1p(-chance)) }

// trialsNeeded is how many trials of one chance, more than there have been, give the test its power. It may be +Inf.
func trialsNeeded(chance, have float64) float64 {
	const rare, most = 1e-4, 1e6
	if chance < rare { // Only the expected count matters then.
		return max(trialsNeeded(rare, 0)*rare/chance, have+1)
	}
	for n := have + 1; n < most && chance < 1-rare; n = math.Ceil(1.03 * n) {
		stated := distuv.Binomial{N: n, P: chance}
		passes := math.Floor(stated.Mean())
		for passes < n && stated.Survival(passes) > level/2 {
			passes++
		}
		if (distuv.Binomial{N: n, P: riskier(chance)}).Survival(passes) >= power {
			return n
		}
	}
	return math.Inf(1)
}

// countLaw gives the chance of each count of independent events (the Poisson binomial law), up to where it vanishes.
func countLaw(chances []float64) []float64 {
	const vanishing = 1e-30
	counts, first := []float64{1}, 0
	for _, chance := range chances {
		if counts[len(counts)-1] > vanishing {
			counts = append(counts, 0)
		}
		for k := len(counts) - 1; k > first; k-- {
			counts[k] += chance * (counts[k-1] - counts[k])
		}
		if counts[first] *= 1 - chance; counts[first] < vanishing {
			counts[first] = 0
			first++
		}
	}
	return counts
}

func atLeast(counts []float64, k int) float64 { return sum(counts[min(k, len(counts)):]) }

func atMost(counts []float64, k int) float64 { return sum(counts[:min(k+1, len(counts))]) }

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
