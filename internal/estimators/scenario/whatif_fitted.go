package scenario

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// fitted gives the fitted model under a scenario, but for its loss and the price of its cover. It prices a limit or a share that stands alone.
func (c *Comparison) fitted(s *Scenario) (model.Model, error) {
	gross, err := c.Before.StoredModel()
	if err != nil {
		return gross, err
	}
	gross.Surplus += s.AddCapital
	gross.Premium *= valueOr(s.PremiumFactor, 1)
	if gross.Claims, err = model.Scale(gross.Claims, valueOr(s.SizeFactor, 1)); err != nil {
		return gross, estimators.Source{}.Refuse("size_factor", err)
	}
	if gross, err = gross.Stressed(valueOr(s.RateFactor, 1)); err != nil {
		return gross, estimators.Source{}.Refuse("rate_factor", err)
	}
	net := gross
	if s.hasBands() {
		c.Notes["after.model.claims"] = "the fitted model pays for the layers and the stop loss and takes no credit for them; read the forecast"
	}
	if s.Retention == (estimators.Retention{}) {
		return net, nil
	}
	if s.Limit != nil && net.Claims.Survival(*s.Limit) == 1 { // Every claim reaches the limit.
		net.Claims, err = law.NewTable([]float64{*s.Limit * valueOr(s.Share, 1)}, []float64{1})
		err = estimators.Source{}.Refuse("limit", err)
	} else {
		net.Claims, err = s.Apply(net.Claims, estimators.Source{})
	}
	if err != nil || s.hasBands() {
		return net, err
	}
	ceded := 0.0
	if s.Limit != nil || *s.Share < 1 {
		ceded = math.Inf(1)
		if mean := gross.Claims.Moment(1); !math.IsInf(mean, 1) {
			ceded = gross.Rate * max(mean-net.Claims.Moment(1), 0)
		}
	}
	return net, c.charge(s, ceded, gross.Premium)
}
