package estimators

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCalcGivesBandsAndTheLawsOfSpells(t *testing.T) {
	for arrivals, figures := range map[string]map[string]float64{
		`"rate": 1, "longer_than": "3y"`: {
			"ultimate.band.picard_cost": 1.2, "ultimate.band.cost": 0,
			// Ruin is exp(−1/60)·2/3, and each further spell has the chance 2/3.
			"ultimate.spells_tail.1.chance":      0.2913990,
			"ultimate.spell_length_tail.0.years": 2, "ultimate.spell_length_tail.2.years": 3,
		},
		// Far above its start a book spends 1/d at each unit of money, whatever the waits.
		`"waits": "gamma:shape=2,scale=0.5", "band": "500:510"`: {"ultimate.band.time": 1, "ultimate.band.picard_cost": 505},
	} {
		var in CalcInput
		require.NoError(t, json.Unmarshal([]byte(`{"claims": "exponential:mean=20", "premium": 30, "surplus": 1, "band": "1:5", "horizon": [1], `+arrivals+`}`), &in))
		a, err := in.Calc(Source{})
		require.NoError(t, err)
		for path, want := range figures {
			got, known := a.Measure(path, 0)
			require.True(t, known, path)
			assert.InDelta(t, want, got, 1e-6*(1+want), path)
		}
	}
}
