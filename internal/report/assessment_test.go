package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

var everyFigure = engine.Request{Horizons: []float64{1}, Target: 0.005, Band: &engine.Band{Low: -50, High: -10}, LongerThan: 1}

// written is an assessment's page with single spaces between its cells.
func written(t *testing.T, a *estimators.Assessment) string {
	var text strings.Builder
	require.NoError(t, Assessment(&text, a))
	assert.NotContains(t, text.String(), "NaN")
	return strings.Join(strings.Fields(text.String()), " ")
}

func TestAssessmentOfEachState(t *testing.T) {
	for _, c := range []struct {
		premium, surplus float64
		shows            []string
	}{
		// ψ(u) = 0.8·exp(−u/50), and the deficit is exponential with mean 10.
		{12.5, 0, []string{"Ever 80% 80% within", "Ever 253.8 2,000", "Deficit given ruin, mean 10 over 10 36.79%", "Spells below zero 4 "}},
		{12.5, -5, []string{"Not climbed out", "Time to climb out, mean 2 years", "which no premium undoes"}},
		{12.5, 5000, []string{"Ever < "}},
		{9, 10, []string{"infinite [1] infinite [1]", "Ever infinite [1]", "[1] The premium does not exceed expected claims."}},
	} {
		a, err := estimators.Calc(model.Model{Claims: law.Exponential{Mean: 10}, Rate: 1, Premium: c.premium, Surplus: c.surplus}, everyFigure)
		require.NoError(t, err)
		text := written(t, a)
		for _, want := range c.shows {
			assert.Contains(t, text, want)
		}
	}
}

func TestAssessmentWithNoModel(t *testing.T) {
	text := written(t, estimators.Unassessed(model.Stored{}, everyFigure, "too few claims"))
	assert.Contains(t, text, "Spells below zero none [1]")
	assert.True(t, strings.HasSuffix(text, "[1] Too few claims."), text)
}
