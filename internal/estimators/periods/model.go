// Package periods gives the chance of ruin when the surplus is checked at reporting dates only:
// Uₙ = u + ΣΛʲ(pⱼ − Xⱼ), with premiums pⱼ, independent totals of claims Xⱼ, and one inflation factor Λ.
package periods

import (
	"errors"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// Model is a book that is judged at the end of each period.
type Model struct {
	// Claims is the law of one claim when Rate claims are expected a period, and of a period's total when Rate is 0.
	Claims law.Law
	Rate   float64
	// Premiums are amounts a period. The last goes on for ever.
	Premiums []float64
	// Surplus is where the book starts. It is not checked there, so one below zero may recover by the first date.
	Surplus float64
	// RuinAtZero counts a surplus of exactly zero as ruin.
	RuinAtZero bool
	// Inflation is the rate a period at which premiums and claims grow, from the first period on.
	Inflation float64
	// InflationLaw, if not nil, is the law of that rate instead. It is drawn once and then holds for ever.
	InflationLaw law.Law
}

// Request says which figures to give.
type Request struct {
	// Periods is the number of dates.
	Periods int
	// Target is the chance of ruin for which to find the capital needed; 0 is none.
	Target float64
	// Deficits asks for the chance, given ruin, of a deficit over each amount.
	Deficits []float64
}

const (
	// MaxPeriods is the most dates in one request, and the most premiums.
	MaxPeriods  = 5000
	maxDeficits = 100
	maxRate     = 1e12
)

func (m Model) check() error {
	switch {
	case m.Claims == nil:
		return errors.New("the model has no claim law")
	case !(m.Rate >= 0 && m.Rate <= maxRate):
		return fmt.Errorf("the rate must be from 0 to %g claims a period, not %v", maxRate, m.Rate)
	case len(m.Premiums) == 0 || len(m.Premiums) > MaxPeriods:
		return fmt.Errorf("give from 1 to %d premiums, not %d", MaxPeriods, len(m.Premiums))
	case !(math.Abs(m.Surplus) <= figure.Largest):
		return fmt.Errorf("the surplus must be a number within ±%g, not %v", figure.Largest, m.Surplus)
	case !(m.Inflation > -1 && m.Inflation <= 1000):
		return fmt.Errorf("inflation must be a rate a period above -1 and at most 1000, such as 0.04 for 4%%, not %v", m.Inflation)
	case m.InflationLaw != nil && m.Inflation != 0:
		return errors.New("give inflation as a fixed rate or as a law, not both")
	}
	for _, premium := range m.Premiums {
		if !(premium >= 0 && premium <= figure.Largest) {
			return fmt.Errorf("a premium must be an amount from 0 to %g, not %v", figure.Largest, premium)
		}
	}
	return nil
}

func (r Request) check() error {
	if err := figure.CheckTarget(r.Target); r.Target != 0 && err != nil {
		return fmt.Errorf("target: %w", err)
	}
	switch {
	case r.Periods < 1 || r.Periods > MaxPeriods:
		return fmt.Errorf("the number of periods must be from 1 to %d, not %d", MaxPeriods, r.Periods)
	case len(r.Deficits) > maxDeficits:
		return fmt.Errorf("there are %d deficits; ask for at most %d", len(r.Deficits), maxDeficits)
	}
	for _, amount := range r.Deficits {
		if !(amount >= 0 && amount <= figure.Largest) {
			return fmt.Errorf("a deficit must be an amount from 0 to %g, not %v", figure.Largest, amount)
		}
	}
	return nil
}

// Premium is that of a period, counted from 0 and before inflation.
func (m Model) Premium(period int) float64 { return m.Premiums[min(period, len(m.Premiums)-1)] }

// Expected is the mean total of a period's claims before inflation, which may be infinite.
func (m Model) Expected() float64 {
	if m.Rate == 0 {
		return m.Claims.Moment(1)
	}
	return m.Rate * m.Claims.Moment(1)
}

func (m Model) lastPremium() float64 { return m.Premiums[len(m.Premiums)-1] }

// Levels are the probabilities at which the surplus at each date is given.
var Levels = [...]float64{0.005, 0.05, 0.25, 0.5, 0.75, 0.95}

// Date holds the figures of one reporting date.
type Date struct {
	// Ruin is the chance of ruin at this date or an earlier one.
	Ruin figure.Figure
	// Mean and Quantiles describe the surplus, given no ruin so far.
	Mean      figure.Figure
	Quantiles [len(Levels)]figure.Figure
}

// Result holds every figure of a model.
type Result struct {
	Dates []Date
	// Deficit is given ruin by the last date, and DeficitEver given ruin at any date.
	Deficit, DeficitEver Deficit
	// Capital keeps ruin by the last date to the target.
	Capital figure.Figure
	// Ever is the chance of ruin at any date at all. Its Reason, when it has a value, is a remark.
	Ever, CapitalEver    figure.Figure
	Adjustment, Lundberg figure.Figure
	Method, MethodEver   string
}
