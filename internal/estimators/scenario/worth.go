package scenario

import (
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/forecast"
)

// TreatyWorth is what one treaty adds to those listed before it, in the forecast of the coming year.
type TreatyWorth struct {
	Treaty             string   `json:"treaty"`
	ExpectedRecoveries *float64 `json:"expected_recoveries"`
	// Price is its part in the price of the cover, which goes by the expected recoveries.
	Price float64 `json:"price"`
	// CapitalSaved is the fall in the one-year capital once Price is paid. At BreakEvenPrice there is none.
	CapitalSaved   *float64 `json:"capital_saved"`
	BreakEvenPrice *float64 `json:"break_even_price"`
}

// A purchase is a treaty, between the book without it and the book with it.
type purchase struct {
	treaty
	without, with     *forecast.Solver
	recoveries, price float64
}

// purchases adds treaties to a book one by one.
func purchases(gross forecast.Model, treaties []treaty) (all []purchase, err error) {
	for i, t := range treaties {
		p, before := purchase{treaty: t}, covered(gross, treaties[:i])
		if t.annual() {
			before.Severity = before.Stepwise()
		}
		if i > 0 && (!t.annual() || treaties[i-1].annual()) {
			p.without = all[i-1].with
		} else if p.without, err = forecast.NewSolver(before); err != nil {
			return nil, noModel(err)
		}
		if p.with, err = forecast.NewSolver(covered(gross, treaties[:i+1])); err != nil {
			return nil, noModel(err)
		}
		p.recoveries = max(p.without.ExpectedClaims().Value-p.with.ExpectedClaims().Value, 0)
		all = append(all, p)
	}
	return all, nil
}

// buy prices a scenario's treaties by what the forecast expects them to pay.
func (c *Comparison) buy(gross forecast.Model, treaties []treaty, s *Scenario) (err error) {
	if c.purchases, err = purchases(gross, treaties); err != nil {
		return err
	}
	var ceded float64
	for _, p := range c.purchases {
		ceded += p.recoveries
	}
	if err := c.charge(s, ceded, gross.Premium); err != nil {
		return err
	}
	for i := range c.purchases {
		p := &c.purchases[i]
		if p.price = c.Reinsurance.Price / float64(len(treaties)); ceded > 0 {
			p.price = c.Reinsurance.Price * p.recoveries / ceded
		}
	}
	return nil
}

// addWorth values the treaties that were bought, given the premium that is left after them.
func (c *Comparison) addWorth(netPremium, target float64) {
	notes := figure.Footnotes{Errors: map[string]float64{}, Notes: c.Notes}
	premium := netPremium + c.Reinsurance.Price
	for i, p := range c.purchases {
		p.without.SetPremium(premium)
		before := p.without.CapitalNeeded(target, 1)
		p.with.SetPremium(premium - p.price)
		saved, breakEven := before.Minus(p.with.CapitalNeeded(target, 1)), before
		if figure.IfFinite(before.Value) != nil {
			least := p.with.PremiumToMeet(target, before.Value)
			breakEven = figure.Figure{Value: max(premium-least.Value, 0), Reason: least.Reason}
		}
		path := fmt.Sprintf("treaties.%d.", i)
		c.Treaties = append(c.Treaties, TreatyWorth{
			Treaty: p.name, ExpectedRecoveries: &p.recoveries, Price: p.price,
			CapitalSaved: notes.Record(path+"capital_saved", saved), BreakEvenPrice: notes.Record(path+"break_even_price", breakEven),
		})
		premium -= p.price
	}
}
