// Package model says what a model of a book is, and how it is stored.
package model

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

// Model is a book: claims of one law arrive at Rate a year (above zero), against Premium a year.
type Model struct {
	Claims                 law.Law
	Rate, Premium, Surplus float64
	// Waits is the law of the years between claims, or nil for Poisson arrivals. With it Rate
	// is not read: it is 1/mean wait. The first wait starts now, as if just after a claim.
	Waits law.Law
	// Interest is the force of interest a year that the surplus earns; 0 is none.
	Interest float64
	// Dispersion is the variance of claim counts over their mean, where that was seen to be clearly more than
	// the arrivals explain, and otherwise 0. It widens total claims, and is no part of the figures of ruin.
	Dispersion float64
	// Terms are the reinsurance that is not in the law of Claims, or nil.
	Terms *simulate.AnnualTerms
}

// MaxInterest is the highest force of interest a year. More is likelier a percentage than a rate.
const MaxInterest = 1

// RateOf is the claims a year that waits of this law give.
func RateOf(waits law.Law) (float64, error) {
	mean := waits.Moment(1)
	switch {
	case math.IsInf(mean, 1):
		return 0, errors.New("the waits have no finite mean, so there is no claim rate; give a law with a lighter tail")
	case !(mean >= 1/figure.Largest && mean <= figure.Largest):
		return 0, fmt.Errorf("the mean wait must be above zero (from %g to %g years), not %v", 1/figure.Largest, figure.Largest, mean)
	}
	return 1 / mean, nil
}

// PremiumFor is the premium a year that carries a loading over expected claims.
func PremiumFor(claims law.Law, rate, loading float64) (float64, error) {
	mean := claims.Moment(1)
	switch {
	case !(loading >= -1) || math.IsInf(loading, 0):
		return 0, fmt.Errorf("the loading must be a finite number from -1 (no premium) up, such as 0.1 for 10%%, not %v", loading)
	case math.IsInf(mean, 1):
		return 0, errors.New("these claims have no finite mean to put a loading on; give the premium instead")
	}
	expected := rate * mean
	return expected + loading*expected, nil
}

// Checked gives the model with its rate set, or why it is not one.
func (m Model) Checked() (Model, error) {
	var err error
	switch {
	case m.Claims == nil:
		err = errors.New("the model has no claim law")
	case !(math.Abs(m.Surplus) <= figure.Largest):
		err = fmt.Errorf("the surplus must be a number within ±%g, not %v", figure.Largest, m.Surplus)
	case m.Premium < -figure.Largest:
		err = fmt.Errorf("the premium must be a number within ±%g, not %v", figure.Largest, m.Premium)
	case !(m.Interest >= 0 && m.Interest <= MaxInterest):
		err = fmt.Errorf("interest must be a force from 0 to %d a year, such as 0.03 for 3%%, not %v", MaxInterest, m.Interest)
	case m.Waits != nil:
		m.Rate, err = RateOf(m.Waits)
	}
	return m, err
}

// ExpectedClaims is an amount a year, and may be +Inf.
func (m Model) ExpectedClaims() float64 { return m.Rate * m.Claims.Moment(1) }

// Loading is the premium's margin over expected claims: −1 when claims have no mean.
func (m Model) Loading() float64 {
	// The conversion forbids a fused multiply-add, so that a premium equal to the claims has a loading of exactly zero.
	switch expected := float64(m.ExpectedClaims()); {
	case math.IsInf(expected, 1):
		return -1
	case math.Abs(m.Premium-expected) < 1e-15*m.Premium:
		return 0
	default:
		return (m.Premium - expected) / expected
	}
}

// ArrivalDispersion is the variance over the mean of the counts that the arrivals give. For renewal counts
// over a long time that is the waits' squared coefficient of variation.
func (m Model) ArrivalDispersion() float64 {
	if m.Waits == nil {
		return 1
	}
	return m.Waits.Moment(2)*m.Rate*m.Rate - 1
}

// CountDispersion is that of the counts behind total claims. Counts steadier than Poisson ones get no credit for it.
func (m Model) CountDispersion() float64 { return max(m.Dispersion, m.ArrivalDispersion(), 1) }

// With gives the model with some of its inputs taken from another.
func (m Model) With(inputs figure.Input, other Model) Model {
	if inputs&figure.BySurplus != 0 {
		m.Surplus = other.Surplus
	}
	if inputs&figure.ByRate != 0 {
		m.Rate, m.Waits, m.Dispersion = other.Rate, other.Waits, other.Dispersion
	}
	if inputs&figure.BySize != 0 {
		m.Claims, m.Terms = other.Claims, other.Terms
	}
	if inputs&figure.ByPremium != 0 {
		m.Premium, m.Interest = other.Premium, other.Interest
	}
	return m
}

// Stressed gives the model with its claims so many times as frequent.
func (m Model) Stressed(rateFactor float64) (_ Model, err error) {
	if m.Rate *= rateFactor; m.Waits != nil {
		m.Waits, err = Scale(m.Waits, 1/rateFactor)
	}
	return m, err
}

// Scale keeps an exponential law in its family, by which the solvers know their closed forms and Poisson arrivals.
func Scale(of law.Law, factor float64) (law.Law, error) {
	if exponential, ok := of.(law.Exponential); ok {
		return law.Exponential{Mean: factor * exponential.Mean}, nil
	}
	return law.Scale(of, factor)
}

// Stored is a model as JSON shows and keeps it: the whole of it, or the parts that are known.
type Stored struct {
	// Claims is the law as law.Parse reads it.
	Claims    *string  `json:"claims"`
	ClaimMean *float64 `json:"claim_mean"`
	Rate      *float64 `json:"rate"`
	Premium   *float64 `json:"premium"`
	// Loading is there only when the whole model is.
	Loading *float64 `json:"loading"`
	Surplus *float64 `json:"surplus"`

	Waits      *string               `json:"waits,omitempty"`
	Interest   *float64              `json:"interest,omitempty"`
	Dispersion float64               `json:"dispersion,omitempty"`
	Terms      *simulate.AnnualTerms `json:"annual_terms,omitempty"`
}

// Known shows the parts of a model that cannot be assessed as a whole.
func (m Model) Known() Stored {
	s := Stored{Rate: figure.IfFinite(m.Rate), Premium: figure.IfFinite(m.Premium), Surplus: figure.IfFinite(m.Surplus)}
	if m.Claims != nil {
		s.Claims, s.ClaimMean = new(m.Claims.String()), figure.IfFinite(m.Claims.Moment(1))
	}
	return s
}

// Store gives what Open gives back.
func (m Model) Store() Stored {
	s := m.Known()
	s.Loading, s.Dispersion, s.Terms = new(m.Loading()), m.Dispersion, m.Terms
	if m.Waits != nil {
		s.Waits = new(m.Waits.String())
	}
	if m.Interest > 0 {
		s.Interest = &m.Interest
	}
	return s
}

// ErrPartial says that only parts of a model were stored.
var ErrPartial = errors.New("only parts of the model are known")

// Open gives the model back. It reads no file.
func (s Stored) Open() (m Model, err error) {
	if s.Claims == nil || s.Rate == nil || s.Premium == nil || s.Surplus == nil || s.Loading == nil {
		return m, ErrPartial
	}
	m = Model{Rate: *s.Rate, Premium: *s.Premium, Surplus: *s.Surplus, Dispersion: s.Dispersion, Terms: s.Terms}
	if s.Interest != nil {
		m.Interest = *s.Interest
	}
	if m.Claims, err = law.Parse(*s.Claims, nil); err == nil && s.Waits != nil {
		m.Waits, err = law.Parse(*s.Waits, nil)
	}
	return m, err
}

// Differences are the inputs in which two models differ.
func Differences(a, b Model) (inputs figure.Input) {
	for input, differs := range map[figure.Input]bool{
		figure.BySurplus: a.Surplus != b.Surplus,
		figure.ByRate:    a.Rate != b.Rate || fmt.Sprint(a.Waits) != fmt.Sprint(b.Waits),
		figure.BySize:    a.Claims.String() != b.Claims.String() || !reflect.DeepEqual(a.Terms, b.Terms),
		figure.ByPremium: a.Premium != b.Premium || a.Interest != b.Interest,
	} {
		if differs {
			inputs |= input
		}
	}
	return inputs
}

// Traits are what sets a model apart from the classical one. Settings tell them before any claim has come, but for Draining,
// which is a premium below zero.
type Traits struct{ Renewal, Interest, Draining, Annual bool }

// Traits are the model's.
func (m Model) Traits() Traits {
	return Traits{Renewal: m.Waits != nil, Interest: m.Interest > 0, Draining: m.Premium < 0, Annual: m.Terms != nil}
}

// Traits are the model's, and need no law to be read.
func (s Stored) Traits() Traits {
	return Traits{Renewal: s.Waits != nil, Interest: s.Interest != nil, Draining: s.Premium != nil && *s.Premium < 0, Annual: s.Terms != nil}
}

// Fields names the inputs, as JSON has them, that give a model these traits.
func (t Traits) Fields() (fields []string) {
	if t.Renewal {
		fields = append(fields, "waits")
	}
	if t.Interest {
		fields = append(fields, "interest")
	}
	if t.Draining {
		fields = append(fields, "premium")
	}
	if t.Annual {
		fields = append(fields, "reinstatements", "stop_loss")
	}
	return fields
}
