package law

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readAmounts(string) ([]float64, error) { return []float64{3, 0, 1.5, 3, -2, 40}, nil }

func TestEveryFamily(t *testing.T) {
	for _, text := range Examples() {
		claims, err := Parse(text, readAmounts)
		require.NoError(t, err)
		assert.Equal(t, text, claims.String())

		var moments [4]float64 // E Xᵏ = ∫k·xᵏ·F̄(x) d ln x.
		const step = 1e-3
		for logX := -20.0; logX < 30; logX += step {
			for k := 1.0; k <= 3; k++ {
				moments[int(k)] += step * k * math.Exp(k*logX) * claims.Survival(math.Exp(logX))
			}
		}
		for k := 1; k <= 3; k++ {
			assert.InEpsilon(t, moments[k], claims.Moment(k), 2e-3, text)
		}
		random := rand.New(rand.NewPCG(1, 1))
		for range 50 {
			p := random.Float64()
			x := claims.Quantile(p)
			below, above := claims.Survival(x*(1-1e-5)), claims.Survival(x*(1+1e-5))
			assert.True(t, above <= 1-p && 1-p <= below, text)
			if smooth, ok := claims.(Continuous); ok {
				assert.InEpsilon(t, (below-above)/(2e-5*x), math.Exp(smooth.LogDensity(x)), 1e-5, text)
			}
		}
	}
}

func TestMistakesShowTheSpelling(t *testing.T) {
	for text, want := range map[string]string{
		"gama:shape=2":               "gamma:shape=2,scale=5",
		"gamma:shape=2":              "scale is missing",
		"gamma:shape=2,rate=1":       `no parameter "rate"`,
		"exponential:mean=NaN":       "finite number",
		"pareto:shape=0,scale=1":     "above zero",
		"table:values=1/2,weights=1": "2 values but 1 weights",
		"empirical:file=claims.csv":  "files cannot be read here",
	} {
		_, err := Parse(text, nil)
		assert.ErrorContains(t, err, want)
	}
}
