package settings_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

func TestARuleWatchesAScenarioWhereItIsDefined(t *testing.T) {
	s, err := settings.Parse([]byte(`
portfolios:
  fire:
    scenarios:
      Storm 1.5: {loss: 200_000_000, layer: 40xs10, reinstatements: 1}
rules:
  - {name: storm, measure: Scenarios.Storm 1.5.RUIN, above: 0.05}
  - {name: typo, measure: scenarios.strom.solvency_ratio, below: 1}
`))
	require.NoError(t, err)
	fire := s.For("fire")
	assert.Equal(t, scenario.Scenario{Loss: 2e8, Layers: []string{"40xs10"}, Reinstatements: new(int64(1))}, fire.Options.Scenarios["Storm 1.5"])
	require.Len(t, fire.Rules, 1)
	assert.Equal(t, "scenarios.Storm 1.5.ruin", fire.Rules[0].Measure)
	assert.Empty(t, s.For("motor").Rules)
	require.Len(t, s.Doubts, 1)
	assert.Regexp(t, "line 8.*typo.*no scenario of that name", s.Doubts[0].Error())
}

func TestAWrongScenarioIsRefusedByItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"a: {loss: -1}":         `line 3: the scenario "a": loss`,
		"a: {los: 1}":           `line 3: unknown key "los"`,
		"a:":                    "changes nothing",
		"<b>: {loss: 1}":        "needs a name",
		"a: {layer: [1xs1, 2]}": "not a cover in excess",
		"{a: &x {loss: 1}, b: *x, c: *x, d: *x, e: *x, f: *x, g: *x, h: *x, i: *x, j: *x, k: *x}": "limit of 10",
	} {
		_, err := settings.Parse([]byte("defaults:\n  scenarios:\n    " + text))
		assert.ErrorContains(t, err, want)
	}
}
