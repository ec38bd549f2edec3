package laplace

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestExpAgreesWithTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	part := func(digits float64) float64 {
		return (2*random.Float64() - 1) * math.Pow(10, digits-8*random.Float64())
	}
	worst := 0.0
	for range 200_000 {
		z := complex(part(2.84), part(6))
		worst = max(worst, cmplx.Abs(exp(z)-cmplx.Exp(z))/cmplx.Abs(cmplx.Exp(z)))
	}
	assert.Less(t, worst, 7e-16)
	assert.Equal(t, complex128(1), exp(0))
	assert.True(t, cmplx.IsNaN(exp(cmplx.NaN())))
}
