package model

import (
	"errors"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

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

	Waits      *string  `json:"waits,omitempty"`
	Interest   *float64 `json:"interest,omitempty"`
	Dispersion float64  `json:"dispersion,omitempty"`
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
	s.Loading, s.Dispersion = new(m.Loading()), m.Dispersion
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
	m = Model{Rate: *s.Rate, Premium: *s.Premium, Surplus: *s.Surplus, Dispersion: s.Dispersion}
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
		figure.BySize:    a.Claims.String() != b.Claims.String(),
		figure.ByPremium: a.Premium != b.Premium || a.Interest != b.Interest,
	} {
		if differs {
			inputs |= input
		}
	}
	return inputs
}

// Traits are what sets a model apart from the classical one. Settings tell them before any claim has come.
type Traits struct{ Renewal, Interest bool }

// Traits are the model's.
func (m Model) Traits() Traits { return Traits{Renewal: m.Waits != nil, Interest: m.Interest > 0} }

// Traits are the model's, and need no law to be read.
func (s Stored) Traits() Traits { return Traits{Renewal: s.Waits != nil, Interest: s.Interest != nil} }

// Fields names the inputs, as JSON has them, that give a model these traits.
func (t Traits) Fields() (fields []string) {
	if t.Renewal {
		fields = append(fields, "waits")
	}
	if t.Interest {
		fields = append(fields, "interest")
	}
	return fields
}
