package report

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

func TestScenariosStandSideBySide(t *testing.T) {
	a := &estimators.Assessment{Footnotes: figure.NewFootnotes(), Scenarios: map[string]*estimators.ScenarioFigures{
		"storm": {Ruin: new(0.02), SolvencyRatio: new(0.999)}, "cover": {},
	}}
	a.Notes["scenarios.cover.ruin"] = "it is too dear"
	assert.Regexp(t, `cover +unknown .*\n *storm +0.99 +2(\.0+)?%\n+cover has no figures: it is too dear`, scenarioGrid(a).text())
	assert.Empty(t, scenarioGrid(nil).text())
}
