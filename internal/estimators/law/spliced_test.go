package law

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSplicedTailOfAnyShape(t *testing.T) {
	for _, shape := range []float64{-1.5, -0.3, 0, 0.25, 1, 1.4} {
		text := "spliced:threshold=100,shape=" + spell(shape) + ",scale=60,tail=0.25,values=10/50,weights=2/1"
		claims, err := Parse(text, nil)
		require.NoError(t, err)
		assert.Equal(t, text, claims.String())
		assert.InDelta(t, 0.5, claims.Survival(10), 1e-15)
		assert.InEpsilon(t, 0.05, claims.Survival(claims.Quantile(0.95)), 1e-12)
		assert.Equal(t, shape >= 1, math.IsInf(claims.Moment(1), 1))
		if shape < 1 {
			assert.InEpsilon(t, 17.5+0.25*(100+60/(1-shape)), claims.Moment(1), 1e-14)
		}
		// Given 20 or more, half the claims are 50 and half are in the tail.
		bounded, err := Parse(text+",above=20,limit=130", nil)
		require.NoError(t, err)
		want := 75.0
		for x := 100.0005; x < 130; x += 0.001 {
			want += 0.001 * claims.Survival(x) / 0.5
		}
		assert.InEpsilon(t, want, bounded.Moment(1), 1e-8, text)
	}
}

func TestSplicedFromAFile(t *testing.T) {
	for _, shape := range []float64{-0.3, 0.4, 1.3} {
		random := rand.New(rand.NewPCG(3, 3))
		amounts := make([]float64, 8000)
		for i := range amounts {
			amounts[i] = 50 * (math.Pow(random.Float64(), -shape) - 1) / shape
		}
		read := func(string) ([]float64, error) { return amounts, nil }
		claims, err := Parse("spliced:file=a,b.csv,threshold=20", read)
		require.NoError(t, err)
		assert.Equal(t, "spliced:threshold=20,file=a,b.csv", claims.String())
		assert.InDelta(t, shape, claims.(*Spliced).shape, 0.04*(1+shape))
		assert.InEpsilon(t, 50+20*shape, claims.(*Spliced).scale, 0.08)

		claims, err = Parse("spliced:file=a.csv", read)
		require.NoError(t, err)
		assert.Equal(t, shape > 1, math.IsInf(claims.Moment(1), 1))
		_, err = Parse("spliced:threshold=1e300,file=a.csv", read)
		require.ErrorContains(t, err, "lower it")
	}
}
