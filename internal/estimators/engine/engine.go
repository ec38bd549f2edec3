// Package engine is the one way to the solvers. An engine declares the figures that it gives, and For picks
// the engine of a model. A new kind of model is one file here, and a case in Of.
package engine

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// Engine gives the figures of one kind of model.
type Engine interface {
	// Profile says what the engine is for, and what it costs.
	Profile() Profile
	// Lacks says why the engine never gives the figure with a key of the catalogue, within a horizon or else
	// for ever. It is empty for a figure that the engine declares.
	Lacks(key string, within bool) string
	// Prepare makes a checked model ready for questions, at surpluses up to about its own.
	Prepare(m model.Model, r Request) (Solution, error)
}

// Profile describes an engine.
type Profile struct {
	// Departure names what sets its models apart from the classical one, and is empty if nothing does.
	Departure string
	// Slow tells that a figure takes many times as long as a classical one, and SlowHorizons that each further horizon does too.
	Slow, SlowHorizons bool
	// Remarks stand beside the figures that they are about, by path.
	Remarks map[string]string
}

// Solution is a prepared model. It keeps what it has worked out, and is not safe for concurrent use.
type Solution interface {
	// Figure gives the figure with a key of the catalogue. One that the engine lacks is unknown, with that reason.
	Figure(key string, at Point) Answer
}

// Point is where a figure is asked for.
type Point struct {
	// Years is the horizon: Ever for a figure that has none.
	Surplus, Years float64
	// Index is the place of a figure in its list.
	Index int
}

// Ever is the horizon with no end.
var Ever = math.Inf(1)

func (p Point) within() bool { return !math.IsInf(p.Years, 1) }

func (p Point) ever() Point { return Point{Surplus: p.Surplus, Years: Ever} }

// Answer is a figure with the method behind it.
type Answer struct {
	figure.Figure
	Method string
}

// The methods that several engines share.
const (
	byFormula   = "formula"
	byRoot      = "root"
	byTransform = "transform"
	// BySimulation is the method whose error is one standard error.
	BySimulation = "simulation"
)

// Of picks the engine for models with these traits.
func Of(t model.Traits) Engine {
	switch {
	case t.Annual:
		return withAnnualTerms
	case t.Draining:
		return withDrain
	case t.Interest && t.Renewal:
		return withInterest.named("renewal arrivals and interest")
	case t.Interest:
		return withInterest
	case t.Renewal:
		return withRenewal
	}
	return withPoisson
}

// For picks the engine of a model.
func For(m model.Model) Engine {
	if _, poisson := m.Waits.(law.Exponential); poisson && m.Interest == 0 && m.Premium >= 0 && m.Terms == nil {
		return withExponentialWaits
	}
	return Of(m.Traits())
}

// Solve prepares a model with its engine.
func Solve(m model.Model, r Request) (Solution, error) {
	m, err := m.Checked()
	if err != nil {
		return nil, err
	}
	return For(m).Prepare(m, r)
}

// A table is an engine that lists how it gets each figure from a prepared state.
type table[State any] struct {
	profile Profile
	prepare func(model.Model, Request) (State, error)
	figures map[string]func(State, Point) Answer
	// withheld says why there is no figure with a key, and everOnly why there is none within a horizon.
	withheld, everOnly map[string]string
}

func (t table[State]) named(departure string) Engine {
	t.profile.Departure = departure
	return t
}

func (t table[State]) Profile() Profile { return t.profile }

func (t table[State]) Lacks(key string, within bool) string {
	switch {
	case t.figures[key] == nil && t.withheld[key] != "":
		return t.withheld[key]
	case t.figures[key] == nil && t.profile.Departure == "":
		return "this is no figure of the classical model"
	case t.figures[key] == nil:
		return "this is a figure of the classical model, and does not hold with " + t.profile.Departure
	case within:
		return t.everOnly[key]
	}
	return ""
}

func (t table[State]) Prepare(m model.Model, r Request) (Solution, error) {
	state, err := t.prepare(m, r)
	return &solution[State]{t, state}, err
}

type solution[State any] struct {
	table table[State]
	state State
}

func (s *solution[State]) Figure(key string, at Point) Answer {
	if reason := s.table.Lacks(key, at.within()); reason != "" {
		return Answer{Figure: figure.Unknown(reason)}
	}
	return s.table.figures[key](s.state, at)
}

// remembered works a function out once for each argument.
func remembered[In comparable, Out any](work func(In) Out) func(In) Out {
	known := map[In]Out{}
	return func(in In) Out {
		out, ok := known[in]
		if !ok {
			out = work(in)
			known[in] = out
		}
		return out
	}
}

// Unsupported names, as its flag, the first part of a request that an engine cannot answer at all. It is empty if there is none.
func Unsupported(e Engine, r Request) (option string) {
	for _, part := range []struct {
		option, key string
		asked       bool
	}{
		{"band", "band.time", r.Band != nil},
		{"longer-than", "longer_than", r.LongerThan > 0},
		{"deficit", "deficit_tail.0.chance", len(r.Deficits) > 0},
		{"surplus-before", "deficit_tail.0.chance", r.SurplusBefore > 0},
	} {
		if part.asked && e.Lacks(part.key, false) != "" {
			return part.option
		}
	}
	return ""
}

// roughSteps is the budget of a simulation behind a rough request.
const roughSteps = 1_000_000

// bookOf is a model as the simulator takes it. Exponential waits are a Poisson stream.
func bookOf(m model.Model) simulate.Book {
	book := simulate.Book{Claims: m.Claims, Waits: m.Waits, Rate: m.Rate, Premium: m.Premium, Surplus: m.Surplus, Interest: m.Interest, Terms: m.Terms}
	if _, poisson := m.Waits.(law.Exponential); poisson {
		book.Waits = nil
	}
	return book
}
