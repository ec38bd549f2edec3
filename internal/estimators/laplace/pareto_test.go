package laplace

import (
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/tail"
)

func TestTheClosedFormAgreesWithTheCells(t *testing.T) {
	body := []tail.Point{{Amount: 1, Weight: 5}, {Amount: 2.7, Weight: 2}}
	for _, shape := range []float64{0.09, 0.23, 0.4999, 0.73, 0.9999, 1.6} {
		for _, scale := range []float64{0.1, 2, 40} {
			claims, err := law.NewSpliced(body, tail.Fit{Threshold: 3, Shape: shape, Scale: scale, Share: 0.1})
			require.NoError(t, err)
			closed, cells := NewTransform(claims, 1, 0), NewTransform(claims, 1, 0)
			cells.pareto = nil
			served := 0
			for _, size := range []float64{1e-9, 1e-3, 0.099, 0.49, 0.99, 1.99, 3.99, 5} {
				for _, angle := range []float64{0, 0.7, -1.4} {
					s := cmplx.Rect(size/closed.pareto.unit, angle)
					if _, _, ok := closed.pareto.at(s); ok {
						served++
					}
					value, slope := closed.At(s)
					want, wantSlope := cells.At(s)
					assert.Less(t, cmplx.Abs(value/want-1), 1e-10, "shape %v, scale %v, s %v", shape, scale, s)
					assert.Less(t, cmplx.Abs(slope/wantSlope-1), 1e-8, "shape %v, scale %v, s %v", shape, scale, s)
				}
			}
			assert.True(t, served >= 6 || shape == 0.9999, "shape %v, scale %v: %d served", shape, scale, served)
		}
	}
}
