package forecast

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// certain is a model with no doubt of its level, and little of its tail.
func certain(sizes law.Law, rate, premium float64) Model {
	m := modelOf(steady(sizes, rate, 5, 1), 1826, premium, Assumptions{})
	m.Dispersion, m.LargestLoss = 1, 20*m.Amounts[0]
	return m
}

func TestAnnualTermsAgreeWithASimulationOfEachClaim(t *testing.T) {
	t.Parallel()
	for name, parts := range map[string][]Part{
		"one reinstatement":   {{Factor: 1, Excess: 30, Cover: 60, Yearly: 120}},
		"used up till spring": {{Factor: 1, Excess: 30, Cover: 400, Yearly: 800, Spent: 800, Renews: 0.5}},
		"ending soon":         {{Factor: 1, Excess: 30, Cover: 2000, Ends: 0.4}},
		"a share and a stop":  {{Factor: 0.8}, {Factor: 1, StopLoss: true, Excess: 600, Cover: 300, Spent: 100, Renews: 0.8}},
	} {
		m := certain(law.Pareto{Shape: 2, Scale: 10}, 60, 620)
		m.Severity = m.Covered(parts...)
		surplus := solved(t, m).CapitalNeeded(0.03, 1).Value
		ruin, _, _ := simulated(m, surplus, 1, 30_000)
		assert.InEpsilon(t, 0.03, ruin, 0.15, name)
	}
}

func TestUsedCoverProtectsNoLonger(t *testing.T) {
	m := certain(law.Pareto{Shape: 2, Scale: 10}, 60, 620)
	gross := capitalOf(t, m)
	m.Severity = m.Covered(Part{Factor: 1, Excess: 50, Cover: 5000, Yearly: 5000})
	after := m.AfterLoss(6000)
	assert.InDelta(t, -1000, after.Surplus, 1e-9)
	assert.Less(t, capitalOf(t, m), gross/2)
	assert.InEpsilon(t, gross, capitalOf(t, after), 0.08)

	m.Floor = 500
	assert.InDelta(t, 0.005, solved(t, m).Ruin(capitalOf(t, m), 1).Value, 1e-5)
	assert.Equal(t, 1.0, solved(t, m).Ruin(499, 1).Value)
}
