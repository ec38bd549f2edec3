package walk

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// twoSided gains 1, 2, … geometrically and loses 0, 1, … geometrically, held up to the loss last.
func twoSided(gainRatio, lossRatio, lossChance float64, last int) Step {
	step := Step{First: int(-40 / (1 - gainRatio))}
	for k := step.First; k <= last; k++ {
		if k < 0 {
			step.Mass = append(step.Mass, (1-lossChance)*(1-gainRatio)*math.Pow(gainRatio, float64(-k-1)))
		} else {
			step.Mass = append(step.Mass, lossChance*(1-lossRatio)*math.Pow(lossRatio, float64(k)))
		}
	}
	step.Beyond = lossChance * math.Pow(lossRatio, float64(last+1))
	step.Excess = step.Beyond / (1 - lossRatio)
	return step
}

func TestGambler(t *testing.T) {
	for _, win := range []float64{0.9, 0.6, 0.500001} {
		for _, stake := range []int{1, 3} {
			mass := make([]float64, 2*stake+1)
			mass[0], mass[2*stake] = win, 1-win
			ruin, _ := Maximum(Step{First: -stake, Mass: mass}, 200)
			for u, chance := range ruin {
				require.InDelta(t, math.Pow((1-win)/win, float64(u/stake+1)), chance, 1e-11)
			}
		}
	}
}

// With geometric losses of ratio b, ruin from u is (1 − b·z)/(1 − b)·z^−(u+1), where z > 1 solves E z^loss = 1.
func TestMaximumOfGeometricLosses(t *testing.T) {
	for _, lossChance := range []float64{0.01, 0.1, 0.16806} { // The drift ends at 20/119.
		const a, b = 0.95, 0.99
		low, high := 1.0, 1/b
		for range 100 {
			if z := (low + high) / 2; lossChance*b/(1-b*z) < (1-lossChance)/(z-a) {
				low = z
			} else {
				high = z
			}
		}
		ruin, iterationError := Maximum(twoSided(a, b, lossChance, 500), 300)
		assert.Less(t, iterationError, 1e-10)
		for u, chance := range ruin {
			require.InDelta(t, (1-b*low)/(1-b)*math.Pow(low, -float64(u+1)), chance, 1e-10)
		}
	}
}

func TestRecursionsAgree(t *testing.T) {
	const start, steps, window = 7, 6, 1500
	step := twoSided(0.8, 0.85, 0.4, 260)
	walker, alive := New(step), At(start)
	free := Surplus{start, []float64{1}}
	var forward float64
	var later []float64
	var deficits []Surplus // The law of a surplus that is never stopped, below zero.
	var backward [][]float64
	for n := range steps {
		forward += walker.Ruin(alive, 0)
		alive = walker.Forward(alive)
		assert.InDelta(t, 1-forward, alive.Total(), 1e-12)

		backward = append(backward, walker.Backward(later, -window, 2*window))
		later = backward[n][window:]
		assert.InDelta(t, forward, later[start], 1e-12)

		free = Surplus{free.First - step.Last(), walker.gains.times(free.Mass)}
		lastDeficit := sum(free.Mass[:-free.First])
		for i, deficit := range deficits {
			for j, mass := range deficit.Mass {
				lastDeficit += mass * (1 - backward[n-i-1][window+deficit.First+j])
			}
		}
		assert.InDelta(t, forward, lastDeficit, 1e-12)
		deficits = append(deficits, Surplus{free.First, free.Mass[:-free.First]})
	}
}

func TestDeficitOfGeometricLosses(t *testing.T) {
	walker, from := New(twoSided(0.8, 0.9, 0.4, 50)), At(12.5)
	assert.InEpsilon(t, 10, walker.Deficit(from)/walker.Ruin(from, 0), 1e-12)
	assert.InEpsilon(t, math.Pow(0.9, 5), walker.Ruin(from, 5)/walker.Ruin(from, 0), 1e-12)
}
