package estimators

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// Calc assesses a model. It fails only for input that is not a model, or a request that the
// model's engine does not support; a figure that does not exist is null with a note.
func Calc(m model.Model, request engine.Request) (*Assessment, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}
	return solve(m, request, everyFigure)
}

func everyFigure(string) bool { return true }

// solve gives the figures whose keys are wanted. A horizon that cannot be had costs only its own figures.
func solve(m model.Model, request engine.Request, wanted func(key string) bool) (*Assessment, error) {
	m, err := m.Checked()
	if err != nil {
		return nil, err
	}
	solver := engine.For(m)
	if option := engine.Unsupported(solver, request); option != "" {
		return nil, &UnsupportedError{Option: option, Model: solver.Profile().Departure}
	}
	a := newAssessment(request, solver)
	request.Horizons = nil
	for i := range a.Horizons {
		if checkHorizon(i, a.Horizons[i].Years) == nil {
			request.Horizons = append(request.Horizons, a.Horizons[i].Years)
		}
	}
	solution, err := solver.Prepare(m, request)
	if err != nil {
		return nil, err
	}
	maps.Copy(a.Notes, solver.Profile().Remarks)
	fill := func(part any, prefix string, at engine.Point, obstacle error) {
		figure.Each(part, func(path string, field **float64) {
			entry := figure.Find(path)
			if *field != nil || !wanted(entry.Key) {
				return
			}
			if obstacle != nil {
				a.Notes[prefix+path] = obstacle.Error()
				return
			}
			at.Index = indexIn(path)
			if answer := solution.Figure(entry.Key, at); entry.Given {
				*field = &answer.Value
			} else {
				*field = a.RecordBy(prefix+path, answer.Method, answer.Figure)
			}
		})
	}
	ever := engine.Point{Surplus: m.Surplus, Years: engine.Ever}
	fill(&a.Ultimate, "ultimate.", ever, nil)
	for i := range a.Horizons {
		h := &a.Horizons[i]
		fill(h, HorizonPath(i), engine.Point{Surplus: m.Surplus, Years: h.Years}, checkHorizon(i, h.Years))
	}
	fill(&a.Measures, "", ever, nil)
	if a.Model = m.Store(); a.Model.ClaimMean == nil {
		a.Record("model.claim_mean", figure.Infinite(figure.NoMean))
	}
	return a, nil
}

func checkHorizon(index int, horizonYears float64) error {
	if index >= engine.MaxHorizons {
		return fmt.Errorf("only the first %d horizons are worked out", engine.MaxHorizons)
	}
	return engine.CheckHorizon(horizonYears)
}

// indexIn is the place in its list of the figure at a path.
func indexIn(path string) int {
	for step := range strings.SplitSeq(path, ".") {
		if step[0] >= '0' && step[0] <= '9' {
			index, _ := strconv.Atoi(step) // figure.Each wrote it.
			return index
		}
	}
	return 0
}

// UnsupportedError is a request for a figure that the model's engine does not give.
type UnsupportedError struct {
	// Option is the part of the request, spelt as its flag, and Model what rules it out.
	Option, Model string
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("%s is not supported with %s", e.Option, e.Model)
}
