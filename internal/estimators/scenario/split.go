package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// Change says why the chances of ruin differ between two assessments. A null has its reason in Notes under its JSON path.
type Change struct {
	Ultimate Split          `json:"ultimate"`
	Horizons []HorizonSplit `json:"horizons"`
	// Forecast splits the forecast's chances, as Ultimate and Horizons do the fitted model's.
	Forecast *ForecastChange   `json:"forecast"`
	Notes    map[string]string `json:"notes"`
}

// Split is the change in one chance of ruin, and the parts that add up to it.
type Split struct {
	Before *float64 `json:"before"`
	After  *float64 `json:"after"`
	Change *float64 `json:"change"`
	Parts  *Parts   `json:"parts"`
	// Error is about how far numerical error may move a part.
	Error *float64 `json:"error,omitempty"`
}

// HorizonSplit is the split over a number of years.
type HorizonSplit struct {
	Years float64 `json:"years"`
	Split
}

// Parts holds what each input added to a figure. The waits between claims count with the rate, and interest with the premium.
type Parts struct {
	Surplus float64 `json:"surplus"`
	Rate    float64 `json:"rate"`
	Size    float64 `json:"size"`
	Premium float64 `json:"premium"`
}

// slightError is an error in a chance that misleads nobody, even if the parts are smaller still.
const slightError = 1e-4

// A mix is a model between two others: the inputs that it takes from the later.
type mix = figure.Input

// A move is the step from one model to another, be they fitted models or forecasts.
type move struct {
	// changed marks the inputs that differ. Only its subsets are worked out, so the other parts are exactly zero.
	changed mix
	// sharedError tells that all mixes are solved on the same points, so that they err alike.
	sharedError bool
	// surplus is where a mix starts, and ruin gives its chances: a row for each surplus, and a column for each horizon.
	surplus func(of mix) float64
	ruin    func(of mix, surpluses, horizons []float64) ([][]figure.Figure, error)
}

// A fittedMove is the step from one fitted model to another.
type fittedMove struct {
	move
	from, to model.Model
}

// ends reads a model from each of two assessments.
func ends[M any](before, after *estimators.Assessment, stored func(*estimators.Assessment) (M, error)) (from, to M, err error) {
	if from, err = stored(before); err != nil {
		return from, to, fmt.Errorf("at the start, %w", err)
	}
	if to, err = stored(after); err != nil {
		return from, to, fmt.Errorf("at the end, %w", err)
	}
	return from, to, nil
}

func newFittedMove(before, after *estimators.Assessment) (m *fittedMove, err error) {
	m = &fittedMove{}
	if m.from, m.to, err = ends(before, after, (*estimators.Assessment).StoredModel); err != nil {
		return m, err
	}
	m.changed = model.Differences(m.from, m.to)
	m.surplus = func(of mix) float64 { return m.model(of).Surplus }
	m.ruin = func(of mix, surpluses, horizons []float64) ([][]figure.Figure, error) {
		widest := m.model(of)
		widest.Surplus = slices.Max(surpluses)
		prepared, err := newChances(widest, horizons)
		if err != nil {
			return nil, err
		}
		return prepared.at(surpluses, horizons), nil
	}
	return m, nil
}

func (m *fittedMove) model(of mix) model.Model { return m.from.With(of, m.to) }

// shapley gives each input its effect on a figure, averaged over the 24 orders in which the four could have changed.
// A set of k others comes just before an input in k!(3 − k)! of those orders.
func (m *move) shapley(value func(mix) float64) Parts {
	orders := [...]float64{6, 2, 2, 6}
	part := func(input mix) (sum float64) {
		for others := range figure.ByAll + 1 {
			if others&input == 0 {
				sum += orders[bits.OnesCount(uint(others))] * (value((others|input)&m.changed) - value(others&m.changed))
			}
		}
		return sum / 24
	}
	return Parts{Surplus: part(figure.BySurplus), Rate: part(figure.ByRate), Size: part(figure.BySize), Premium: part(figure.ByPremium)}
}

// ruinBetween gives ruin within each horizon for the mixes strictly between the two ends.
func (m *move) ruinBetween(horizons []float64) map[mix][]figure.Figure {
	ruin := map[mix][]figure.Figure{}
	for shared := mix(0); shared <= figure.ByAll; shared += 2 * figure.BySurplus { // Mixes that differ in surplus alone share a solver.
		var wanted []mix
		var surpluses []float64
		for _, of := range []mix{shared, shared | figure.BySurplus} {
			if of != 0 && of != m.changed && of&^m.changed == 0 {
				wanted, surpluses = append(wanted, of), append(surpluses, m.surplus(of))
			}
		}
		if len(wanted) == 0 {
			continue
		}
		rows, err := m.ruin(shared, surpluses, horizons)
		for i, of := range wanted {
			if err != nil {
				ruin[of] = slices.Repeat([]figure.Figure{figure.Unknown(err.Error())}, len(horizons))
			} else {
				ruin[of] = rows[i]
			}
		}
	}
	return ruin
}

// Explain splits the change in ruin, ever and within each horizon of the later assessment, among the four inputs.
func Explain(before, after *estimators.Assessment) *Change {
	horizons := after.HorizonYears()
	change := &Change{Horizons: make([]HorizonSplit, len(horizons)), Notes: map[string]string{}}
	m, noMove := newFittedMove(before, after)
	var between map[mix][]figure.Figure
	if noMove == nil {
		between = m.ruinBetween(append(horizons, math.Inf(1)))
		if fmt.Sprint(m.from.Waits) != fmt.Sprint(m.to.Waits) {
			change.Notes["parts.rate"] = "the law of the waits between claims changed, and its effect counts with the claim rate"
		}
		if m.from.Interest != m.to.Interest {
			change.Notes["parts.premium"] = "the interest changed, and its effect counts with the premium"
		}
	}
	split := func(path string, column int, horizonYears float64) Split {
		return change.split(path, before.Figure("ruin", horizonYears), after.Figure("ruin", horizonYears), func(s *Split) error {
			if noMove != nil {
				return noMove
			}
			return m.divide(s, between, column)
		})
	}
	change.Ultimate = split("ultimate.", len(horizons), math.Inf(1))
	for i, horizon := range horizons {
		change.Horizons[i] = HorizonSplit{Years: horizon, Split: split(estimators.HorizonPath(i), i, horizon)}
	}
	change.explainForecast(before, after)
	return change
}

// split sets two chances of ruin side by side and has divide find the parts. It notes what is missing under a path.
func (c *Change) split(path string, before, after figure.Figure, divide func(*Split) error) Split {
	s := Split{Before: figure.IfFinite(before.Value), After: figure.IfFinite(after.Value)}
	var missing string
	if s.Before == nil {
		c.Notes[path+"before"], missing = before.Reason, "there is no chance of ruin at the start: "+before.Reason
	}
	if s.After == nil {
		c.Notes[path+"after"], missing = after.Reason, "there is no chance of ruin at the end: "+after.Reason
	}
	if missing != "" {
		c.Notes[path+"change"], c.Notes[path+"parts"] = missing, missing
		return s
	}
	s.Change = new(*s.After - *s.Before)
	if err := divide(&s); err != nil {
		c.Notes[path+"parts"] = err.Error()
	}
	return s
}

// divide sets a split's parts. Its ends are the stored figures, so the parts add up to the change that was shown.
func (m *move) divide(s *Split, between map[mix][]figure.Figure, column int) error {
	if m.changed == 0 && *s.Change != 0 {
		return fmt.Errorf("the model is the same at both ends, so the change of %.2g is numerical error", *s.Change)
	}
	ruin, worst := map[mix]float64{0: *s.Before, m.changed: *s.After}, 0.0
	for of := range figure.ByAll + 1 {
		if figures, ok := between[of]; ok {
			f := figures[column]
			if math.IsNaN(f.Value + f.Error) {
				return fmt.Errorf("ruin is unknown for a model between the two: %s", cmp.Or(f.Reason, "the numerical method does not converge"))
			}
			ruin[of], worst = f.Value, max(worst, f.Error)
		}
	}
	if chances := slices.Collect(maps.Values(ruin)); m.sharedError && worst > 0 {
		worst *= 1 - slices.Min(chances)/slices.Max(chances) // A difference has the relative error of its terms.
	}
	p := m.shapley(func(of mix) float64 { return ruin[of] })
	if largest := max(math.Abs(p.Surplus), math.Abs(p.Rate), math.Abs(p.Size), math.Abs(p.Premium)); worst > max(largest/2, slightError) {
		return fmt.Errorf("the parts are lost in a numerical error of about %.2g; compare assessments that are further apart", worst)
	}
	s.Parts, s.Error = &p, &worst
	return nil
}
