package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

// scenarioGrid sets the last assessment's scenarios side by side.
func scenarioGrid(a *estimators.Assessment) *grid {
	g := &grid{Head: []string{"Scenario", "Solvency ratio", "Ruin within a year"}, Left: 1}
	if a == nil {
		return g
	}
	for _, name := range slices.Sorted(maps.Keys(a.Scenarios)) {
		ruin, chance := a.Figure(figure.ScenarioPath(name)+"ruin", 0), noFigure
		if ruin.Reason == "" {
			chance = human.Probability(ruin.Value, ruin.Error)
		} else {
			g.Note = strings.TrimSpace(fmt.Sprintf("%s %s has no figures: %s.", g.Note, name, ruin.Reason))
		}
		g.add(name, writeRatio(a.Figure(figure.ScenarioPath(name)+"solvency_ratio", 0).Value), chance)
	}
	return g
}
