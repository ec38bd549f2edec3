// Package forecast says what to expect of a real book, whose tail is not known, whose level drifts, and whose claims
// come in storms. Given a tail and a level a book is a classical model; the forecast is the mean over all of those.
package forecast

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Model is all that a forecast assumes. It is stored whole with each assessment, and is never changed in place.
type Model struct {
	// Surplus is where the book starts, and Premium what it earns a year. Either may be negative.
	Surplus float64 `json:"surplus"`
	Premium float64 `json:"premium"`
	// Floor is the surplus below which the book is ruined.
	Floor float64 `json:"floor,omitempty"`
	// Horizons are those of the assessment. No figure of a longer one falls short of theirs.
	Horizons []float64 `json:"horizons"`
	Frequency
	Severity
	// The reserve, which is already off the surplus, proves ReserveShort too low one time in 20, and ReserveOver too high as often.
	ReserveShort float64 `json:"reserve_short,omitempty"`
	ReserveOver  float64 `json:"reserve_over,omitempty"`
	// Inflation is a rate a year at which claims and premium grow, while the surplus does not.
	Inflation float64 `json:"inflation,omitempty"`
}

// Frequency is how often losses come. A loss is a claim, or all the claims of one catastrophe.
type Frequency struct {
	// Rate is the losses a year at the book's present level, as far as that is known.
	Rate float64 `json:"rate"`
	// LevelError is the standard deviation of the present level's logarithm, and Drift that of its change over a year.
	LevelError float64 `json:"level_error"`
	Drift      float64 `json:"drift"`
	// Dispersion is the variance of the cost of ordinary claims, from month to month, over what Poisson counts would give.
	Dispersion float64 `json:"dispersion"`
}

// Severity is how large losses are.
type Severity struct {
	// Amounts are the losses seen, largest first, in groups of Counts.
	Amounts []float64 `json:"amounts"`
	Counts  []float64 `json:"counts"`
	// Censored is an amount that stands for itself or any more, as it was all that the book paid.
	Censored float64 `json:"censored,omitempty"`
	// TailShape and TailShapeError are the mean and the standard deviation of the prior on the tail's shape.
	TailShape      float64 `json:"tail_shape"`
	TailShapeError float64 `json:"tail_shape_error"`
	// LeastTail is a law, as law.Parse reads it, than which the tail is nowhere lighter.
	LeastTail string `json:"least_tail,omitempty"`
	// LargestLoss is the most that one loss can be.
	LargestLoss float64 `json:"largest_loss"`
	// Catastrophes counts the losses that are of several claims, and LargestCatastrophe is the largest of them.
	Catastrophes       int     `json:"catastrophes"`
	LargestCatastrophe float64 `json:"largest_catastrophe,omitempty"`
	// Kinds are those of the largest losses, where they differ, and Lines those of a group.
	Kinds []Kind `json:"kinds,omitempty"`
	Lines []Line `json:"lines,omitempty"`
	// Kept turns a loss into what the book pays of it, by each of these in turn.
	Kept []Part `json:"kept,omitempty"`
}

func (s *Severity) kept(loss float64) float64 { return s.keptOf(loss, nil) }

// Scaled gives the severity with every payment so many times as large.
func (s Severity) Scaled(factor float64) Severity {
	if factor != 1 {
		s.Kept = append(slices.Clip(s.Kept), Part{Factor: factor})
	}
	return s
}

// Limited gives the severity when the book pays at most a limit of each claim, and whether that is credited.
// It is not if a catastrophe has cost more, since a limit on each of its claims does not cap their sum.
func (s Severity) Limited(limit float64) (_ Severity, credited bool) {
	if s.kept(s.LargestCatastrophe) > limit {
		return s, false
	}
	s.Kept = append(slices.Clip(s.Kept), Part{Factor: 1, Excess: limit})
	return s, true
}

// With gives the model with some of its inputs taken from another.
func (m Model) With(inputs figure.Input, other *Model) Model {
	if inputs&figure.BySurplus != 0 {
		m.Surplus, m.Floor, m.ReserveShort, m.ReserveOver = other.Surplus, other.Floor, other.ReserveShort, other.ReserveOver
	}
	if inputs&figure.ByRate != 0 {
		m.Frequency = other.Frequency
	}
	if inputs&figure.BySize != 0 {
		m.Severity, m.Inflation = other.Severity, other.Inflation
	}
	if inputs&figure.ByPremium != 0 {
		m.Premium = other.Premium
	}
	return m
}

// Differences are the inputs in which two models differ.
func Differences(a, b *Model) (inputs figure.Input) {
	for input := figure.BySurplus; input < figure.ByAll; input *= 2 {
		if !reflect.DeepEqual(a.With(input, b), *a) {
			inputs |= input
		}
	}
	return inputs
}

// check refuses a model that is beyond the arithmetic, or was damaged in storage.
func (m *Model) check() error {
	if len(m.Amounts) == 0 || len(m.Amounts) != len(m.Counts) {
		return errors.New("the forecast's model holds no losses")
	}
	if slices.ContainsFunc(m.Kinds, func(k Kind) bool { return len(k.Split) != len(m.Lines) }) ||
		slices.ContainsFunc(m.Kept, func(p Part) bool { return !(p.Factor >= 1/figure.Largest && p.Factor <= figure.Largest) }) {
		return errors.New("the forecast's model has lines or treaties that make no sense")
	}
	for name, value := range map[string]float64{"rate of losses": m.Rate, "largest loss seen": m.Amounts[0], "error of the tail's shape": m.TailShapeError} {
		if !(value >= 1/figure.Largest && value <= figure.Largest) {
			return fmt.Errorf("the %s must be from %g to %g, not %v", name, 1/figure.Largest, figure.Largest, value)
		}
	}
	if !(max(math.Abs(m.Surplus), math.Abs(m.Premium)) <= figure.Largest) {
		return fmt.Errorf("the surplus and the premium must be within ±%g", figure.Largest)
	}
	return nil
}
