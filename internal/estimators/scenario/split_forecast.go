package scenario

import (
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
)

// ForecastChange says why the forecast's chances of ruin differ between two assessments.
type ForecastChange struct {
	From     Inputs         `json:"from"`
	To       Inputs         `json:"to"`
	Horizons []HorizonSplit `json:"horizons"`
}

// Inputs has a figure for each part of a forecast's split. A catastrophe counts as one claim.
type Inputs struct {
	Surplus   float64  `json:"surplus"`
	Rate      float64  `json:"rate"`
	ClaimMean *float64 `json:"claim_mean"`
	Premium   float64  `json:"premium"`
}

// A forecastMove is the step from one forecast to another.
type forecastMove struct {
	move
	from, to forecast.Model
}

func newForecastMove(before, after *estimators.Assessment) (m *forecastMove, err error) {
	m = &forecastMove{move: move{sharedError: true}}
	if m.from, m.to, err = ends(before, after, (*estimators.Assessment).StoredForecast); err != nil {
		return nil, err
	}
	m.changed = forecast.Differences(&m.from, &m.to)
	m.surplus = func(of mix) float64 { return m.model(of).Surplus }
	m.ruin = func(of mix, surpluses, horizons []float64) ([][]figure.Figure, error) {
		solver, err := forecast.NewSolver(m.model(of))
		if err != nil {
			return nil, err
		}
		rows := make([][]figure.Figure, len(surpluses))
		for _, years := range horizons {
			for i, surplus := range surpluses {
				rows[i] = append(rows[i], solver.Ruin(surplus, years))
			}
		}
		return rows, nil
	}
	return m, nil
}

func (m *forecastMove) model(of mix) forecast.Model { return m.from.With(of, &m.to) }

// ExplainForecast is Explain without the fitted model, which may be slow.
func ExplainForecast(before, after *estimators.Assessment) *Change {
	change := &Change{Notes: map[string]string{}}
	change.explainForecast(before, after)
	return change
}

func (c *Change) explainForecast(before, after *estimators.Assessment) {
	m, err := newForecastMove(before, after)
	if err != nil {
		c.Notes["forecast"] = err.Error()
		return
	}
	inputs := func(path string, a *estimators.Assessment, of *forecast.Model) Inputs {
		expected := a.Figure("forecast.expected_claims", 0)
		mean := figure.IfFinite(expected.Value / of.Rate)
		if mean == nil {
			c.Notes[path+"claim_mean"] = expected.Reason
		}
		return Inputs{Surplus: of.Surplus, Rate: of.Rate, ClaimMean: mean, Premium: of.Premium}
	}
	horizons := after.HorizonYears()
	c.Forecast = &ForecastChange{
		From: inputs("forecast.from.", before, &m.from), To: inputs("forecast.to.", after, &m.to), Horizons: make([]HorizonSplit, len(horizons)),
	}
	between := m.ruinBetween(horizons)
	for i, years := range horizons {
		split := c.split("forecast."+estimators.HorizonPath(i), before.Figure("forecast.ruin", years), after.Figure("forecast.ruin", years),
			func(s *Split) error { return m.divide(s, between, i) })
		c.Forecast.Horizons[i] = HorizonSplit{Years: years, Split: split}
	}
}
