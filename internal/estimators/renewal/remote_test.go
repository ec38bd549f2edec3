package renewal

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// With exponential claims the refined bound is ruin itself.
func TestRemoteRuinKeepsUnderItsBounds(t *testing.T) {
	s := NewSolver(law.Exponential{Mean: 1}, law.Gamma{Shape: 2, Scale: 0.005}, 120)
	for _, surplus := range []float64{10, 70, 400} {
		bound, ever := s.Bounds(surplus).Refined.Value, s.Ruin(surplus, math.Inf(1))
		assert.LessOrEqual(t, ever.Value, bound)
		assert.InDelta(t, bound, ever.Value, ever.Error)
		assert.LessOrEqual(t, s.Ruin(surplus, 50).Value, ever.Value)
	}
	for _, years := range []float64{1, math.Inf(1)} {
		timeBelow, cost := s.Below(400, years)
		assert.Zero(t, timeBelow.Value+cost.Value)
	}
}
