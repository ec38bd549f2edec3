package scenario

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

func TestPartsThatAreLostInNumericalErrorAreWithheld(t *testing.T) {
	m := move{changed: figure.BySurplus | figure.ByPremium}
	for numericalError, withheld := range map[float64]bool{1e-6: false, 1e-3: true} {
		between := []figure.Figure{{Value: 0.1001, Error: numericalError}}
		s := Split{Before: new(0.1), After: new(0.1002), Change: new(0.0002)}
		err := m.divide(&s, map[mix][]figure.Figure{figure.BySurplus: between, figure.ByPremium: between}, 0)
		if assert.Equal(t, withheld, s.Parts == nil); withheld {
			assert.ErrorContains(t, err, "numerical error")
		}
	}
}
