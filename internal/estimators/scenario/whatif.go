// Package scenario asks further questions of a stored assessment: what if, why did it change, and the curves behind its charts.
package scenario

import (
	"errors"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// maxFactor bounds a what-if's factors, and its reciprocal those that cannot be zero.
const maxFactor = 1e6

// Scenario is a set of changes to a book. What was not given is nil, and changes nothing.
type Scenario struct {
	AddCapital    float64  `json:"add_capital"`
	PremiumFactor *float64 `json:"premium_factor"`
	RateFactor    *float64 `json:"rate_factor"`
	// SizeFactor scales what the book pays of each claim today, and so any limit that it already has.
	SizeFactor *float64 `json:"size_factor"`
	// Retention is new reinsurance, on the claims after SizeFactor.
	estimators.Retention
	// ReinsurancePrice is an amount a year, and ReinsuranceLoading a margin over the expected claims ceded.
	ReinsurancePrice   *float64 `json:"reinsurance_price"`
	ReinsuranceLoading *float64 `json:"reinsurance_loading"`
	// Target is the chance of ruin for the capital and premium needed, if not the portfolio's own.
	Target *float64 `json:"target"`
}

// Comparison is a book before and after a scenario.
type Comparison struct {
	Before      *estimators.Assessment `json:"before"`
	After       *estimators.Assessment `json:"after"`
	Reinsurance *Reinsurance           `json:"reinsurance"`
	// Notes says how the scenario was read, and why a figure is null, by path.
	Notes map[string]string `json:"notes"`
}

// Reinsurance holds the expected claims that a cover takes over, and its price. Both are amounts a year.
type Reinsurance struct {
	Ceded *float64 `json:"ceded"`
	Price float64  `json:"price"`
}

// WhatIf assesses a scenario on the fitted model and the forecast of a live assessment. A mistake in the scenario is a *FieldError.
func WhatIf(live *estimators.Assessment, s Scenario) (*Comparison, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	today, err := live.StoredModel()
	if err != nil {
		return nil, err
	}
	c := &Comparison{Before: live, Notes: map[string]string{}}
	changed, err := s.change(today)
	if err == nil {
		changed, err = c.reinsure(changed, s, *live.Model.Loading)
	}
	if err != nil {
		return nil, err
	}
	request := engine.Request{Horizons: live.HorizonYears(), Target: valueOr(s.Target, valueOr(live.Target, estimators.DefaultTarget))}
	assess := func(model model.Model) (*estimators.Assessment, error) {
		a, err := estimators.Calc(model, request)
		if err != nil {
			return nil, &estimators.FieldError{Err: fmt.Errorf("these changes together leave no model: %w", err)}
		}
		a.AsOf, a.Events = live.AsOf, live.Events
		return a, nil
	}
	if c.After, err = assess(changed); err != nil {
		return nil, err
	}
	if request.Target != valueOr(live.Target, 0) {
		if c.Before, err = assess(today); err != nil {
			return nil, err
		}
	}
	c.addForecasts(live, &s)
	if valueOr(s.SizeFactor, 1) != 1 {
		c.Notes["size_factor"] = "every payment is scaled, so a limit or a threshold that the portfolio already has moves with the claims"
	}
	if today.Premium < 0 && valueOr(s.PremiumFactor, 1) != 1 {
		c.Notes["premium_factor"] = "the net premium is negative, so the factor scales what the book pays out"
	}
	if live.Periods != nil {
		c.Notes["after.periods"] = "a what-if watches the surplus at all times, and has no figures for reporting dates or their inflation"
	}
	return c, nil
}

func (s *Scenario) check() error {
	var source estimators.Source
	for _, f := range []struct {
		field              string
		value, least, most float64
		like               string
	}{
		{"add_capital", s.AddCapital, -figure.Largest, figure.Largest, "an amount"},
		{"premium_factor", valueOr(s.PremiumFactor, 1), 0, maxFactor, "a factor, such as 1.1 for 10% more,"},
		{"rate_factor", valueOr(s.RateFactor, 1), 1 / maxFactor, maxFactor, "a factor, such as 1.1 for 10% more,"},
		{"size_factor", valueOr(s.SizeFactor, 1), 1 / maxFactor, maxFactor, "a factor, such as 1.1 for 10% more,"},
		{"reinsurance_price", valueOr(s.ReinsurancePrice, 0), 0, figure.Largest, "an amount a year"},
		{"reinsurance_loading", valueOr(s.ReinsuranceLoading, 0), -1, maxFactor, "a margin, such as 0.3 for 30%,"},
	} {
		if !(f.value >= f.least && f.value <= f.most) {
			return source.Refuse(f.field, fmt.Errorf("it must be %s from %g to %g, not %v", f.like, f.least, f.most, f.value))
		}
	}
	switch {
	case s.ReinsurancePrice != nil && s.ReinsuranceLoading != nil:
		return source.Refuse("reinsurance_price", errors.New("give either it or reinsurance_loading"))
	case valueOr(s.ReinsurancePrice, 0) > 0 && s.Retention == estimators.Retention{}:
		return source.Refuse("reinsurance_price", errors.New("there is no cover to pay for; give a limit or a share"))
	case s.Target != nil && figure.CheckTarget(*s.Target) != nil:
		return source.Refuse("target", figure.CheckTarget(*s.Target))
	}
	return s.Check(source)
}

// change applies all of the scenario but reinsurance.
func (s *Scenario) change(m model.Model) (_ model.Model, err error) {
	m.Surplus += s.AddCapital
	m.Premium *= valueOr(s.PremiumFactor, 1)
	if m.Claims, err = model.Scale(m.Claims, valueOr(s.SizeFactor, 1)); err != nil {
		return m, estimators.Source{}.Refuse("size_factor", err)
	}
	m, err = m.Stressed(valueOr(s.RateFactor, 1))
	return m, estimators.Source{}.Refuse("rate_factor", err)
}

func valueOr[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}

// reinsure gives the model net of the scenario's cover and of its price.
func (c *Comparison) reinsure(gross model.Model, s Scenario, ownLoading float64) (net model.Model, err error) {
	if s.Retention == (estimators.Retention{}) {
		return gross, nil
	}
	net = gross
	if s.Limit != nil && gross.Claims.Survival(*s.Limit) == 1 { // Every claim reaches the limit.
		net.Claims, err = law.NewTable([]float64{*s.Limit * valueOr(s.Share, 1)}, []float64{1})
		err = estimators.Source{}.Refuse("limit", err)
	} else {
		net.Claims, err = s.Apply(gross.Claims, estimators.Source{})
	}
	if err != nil {
		return net, err
	}

	ceded := 0.0
	if s.Limit != nil || *s.Share < 1 {
		ceded = math.Inf(1)
		if mean := gross.Claims.Moment(1); !math.IsInf(mean, 1) {
			ceded = gross.Rate * max(mean-net.Claims.Moment(1), 0)
		}
	}
	cover := &Reinsurance{Ceded: figure.IfFinite(ceded)}
	if cover.Ceded == nil {
		c.Notes["reinsurance.ceded"] = figure.InfiniteNote(figure.NoMean)
	}
	payer := "reinsurance_price"
	switch {
	case s.ReinsurancePrice != nil:
		cover.Price = *s.ReinsurancePrice
	case cover.Ceded == nil:
		return net, estimators.Source{}.Refuse(payer, errors.New("the claims ceded have no finite mean to put a loading on; give the cover's price a year"))
	case s.ReinsuranceLoading != nil:
		cover.Price, payer = ceded*(1+*s.ReinsuranceLoading), "reinsurance_loading"
	default:
		cover.Price = ceded * (1 + max(ownLoading, 0))
		c.Notes["reinsurance.price"] = fmt.Sprintf("no price was given, so the cover costs the expected claims ceded plus the book's own loading of %.1f%%", 100*ownLoading)
		if ownLoading <= 0 {
			c.Notes["reinsurance.price"] = "no price was given and the book has no margin, so the cover costs just the expected claims ceded"
		}
	}
	if net.Premium -= cover.Price; net.Premium < 0 && gross.Premium >= 0 {
		return net, estimators.Source{}.Refuse(payer, fmt.Errorf("the cover would cost %.6g a year, more than the premium of %.6g; cede less, or give a lower price",
			cover.Price, gross.Premium))
	}
	c.Reinsurance = cover
	c.Notes["after.model.premium"] = "the premium, and the premium needed, are what is left after the price of the cover"
	return net, nil
}
