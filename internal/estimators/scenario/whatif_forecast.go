package scenario

import (
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
)

// addForecasts gives both sides a forecast, if the live assessment has one. The cover has the same price as in the fitted model.
func (c *Comparison) addForecasts(live *estimators.Assessment, s *Scenario) {
	gross, err := live.StoredForecast()
	if err != nil {
		c.Notes["after.forecast"] = err.Error()
		return
	}
	if c.Before != live {
		c.Before.AddForecast(gross)
	}
	gross.Surplus += s.AddCapital
	gross.Premium *= valueOr(s.PremiumFactor, 1)
	gross.Rate *= valueOr(s.RateFactor, 1)
	gross.Severity = gross.Scaled(valueOr(s.SizeFactor, 1))
	if c.Reinsurance == nil {
		c.After.AddForecast(gross)
		return
	}

	net := gross
	net.Premium -= c.Reinsurance.Price
	if s.Limit != nil {
		var credited bool
		if net.Severity, credited = net.Limited(*s.Limit); !credited {
			c.Notes["limit"] = "the forecast pays for the limit and takes no credit for it: a catastrophe has cost more, and a limit on each claim does not cap their sum"
		}
	}
	net.Severity = net.Scaled(valueOr(s.Share, 1))
	c.After.AddForecast(net)
	// A cover that costs less than it pays out looks like income.
	if solver, err := forecast.NewSolver(gross); err == nil {
		if ceded := solver.ExpectedClaims().Value - c.After.Figure("forecast.expected_claims", 0).Value; ceded > c.Reinsurance.Price {
			c.Notes["after.forecast.premium"] = fmt.Sprintf("the forecast expects the cover to pay %.3g a year, more than its price of %.3g, so a real quote is likely to be higher",
				ceded, c.Reinsurance.Price)
		}
	}
}
