package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Band is the surplus from Low up to, but not including, High. Either may be infinite.
type Band struct{ Low, High float64 }

// Request says which figures to give.
type Request struct {
	// Horizons are in years.
	Horizons []float64
	// Target is the chance of ruin for which to find the capital and the premium needed; 0 is none.
	Target float64
	// Band is a range of surplus to give figures for, or nil.
	Band *Band
	// LongerThan asks for the chance that the time below zero exceeds these years; 0 is none.
	LongerThan float64
	// SpellLaws asks for the laws of the spells' number and lengths, which take inversions of their own.
	SpellLaws bool
	// Deficits asks for the chance that the deficit at ruin is over each amount. With none, the
	// amounts are once and three times the mean deficit.
	Deficits []float64
	// SurplusBefore makes those chances joint with a surplus over this amount just before ruin; 0 is none.
	SurplusBefore float64
	// ByClaim asks for the chance of ruin at or before this claim; 0 is none.
	ByClaim int
	// Rough marks one of many questions behind a curve or a split, whose simulations may be shorter, and whose
	// faint chances may stay lost in their error.
	Rough bool
}

const (
	// MaxHorizons is the most horizons in one request.
	MaxHorizons = 100
	// MaxDeficits is the most amounts of deficit in one request.
	MaxDeficits = 100
	// MaxByClaim is the latest claim by which ruin may be asked for.
	MaxByClaim = 1_000_000_000
	// shortestHorizon is the resolution of event times.
	shortestHorizon = 1 / years.Micros
)

// DefaultHorizons are three months, one year and five years.
func DefaultHorizons() []float64 { return []float64{0.25, 1, 5} }

// SpellCounts are the numbers of spells at which their law is read.
var SpellCounts = [...]int{1, 2, 5, 10}

// spellMultiples times a typical spell are the lengths at which a spell's law is read. LongerThan comes after them.
var spellMultiples = [...]float64{1, 3}

// SpellLengths is at how many lengths a spell's law is read.
func (r Request) SpellLengths() int {
	if r.LongerThan > 0 {
		return len(spellMultiples) + 1
	}
	return len(spellMultiples)
}

// CheckHorizon tells whether figures can be given within so many years.
func CheckHorizon(horizonYears float64) error {
	if !(horizonYears >= shortestHorizon && horizonYears <= years.Max) {
		return fmt.Errorf("a horizon must be above zero (from a microsecond to %d years), not %v years", years.Max, horizonYears)
	}
	return nil
}

// Check tells whether the request can be answered.
func (r Request) Check() error {
	if len(r.Horizons) > MaxHorizons {
		return fmt.Errorf("there are %d horizons; ask for at most %d", len(r.Horizons), MaxHorizons)
	}
	for _, horizon := range r.Horizons {
		if err := CheckHorizon(horizon); err != nil {
			return err
		}
	}
	if err := figure.CheckTarget(r.Target); r.Target != 0 && err != nil {
		return fmt.Errorf("target: %w", err)
	}
	switch {
	case r.LongerThan != 0 && !(r.LongerThan >= shortestHorizon && r.LongerThan <= years.Max):
		return fmt.Errorf("a time below zero must be from a microsecond to %d years, not %v years", years.Max, r.LongerThan)
	case r.ByClaim < 0 || r.ByClaim > MaxByClaim:
		return fmt.Errorf("ruin by a claim needs a count of claims from 1 to %d, not %d", MaxByClaim, r.ByClaim)
	case len(r.Deficits) > MaxDeficits:
		return fmt.Errorf("there are %d deficits; ask for at most %d", len(r.Deficits), MaxDeficits)
	}
	for _, amount := range append([]float64{r.SurplusBefore}, r.Deficits...) {
		if !(amount >= 0 && amount <= figure.Largest) {
			return fmt.Errorf("a deficit, or a surplus before ruin, must be an amount from 0 to %g, not %v", figure.Largest, amount)
		}
	}
	return r.Band.check()
}

func (b *Band) check() error {
	if b == nil {
		return nil
	}
	for _, edge := range []float64{b.Low, b.High} {
		if !(math.Abs(edge) <= figure.Largest) && !math.IsInf(edge, 0) {
			return fmt.Errorf("the edge of a band must be a number within ±%g, not %v", figure.Largest, edge)
		}
	}
	if b.Low >= b.High {
		return fmt.Errorf("a band must run from a lower surplus to a higher, such as -50:-10, not from %v to %v", b.Low, b.High)
	}
	if math.IsInf(b.Low, -1) && math.IsInf(b.High, 1) {
		return errors.New("a band needs at least one edge, such as :0 for all the time below zero")
	}
	return nil
}
