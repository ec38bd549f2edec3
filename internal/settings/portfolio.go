package settings

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const maxHorizons = 12

func defaultPortfolio() Portfolio {
	return Portfolio{
		Windows: experience.UsualWindows,
		Silence: 7 / years.Days,
		Options: estimators.Options{Law: "auto", Horizons: []float64{0.25, 1, 5}},
	}
}

// read lays a mapping of settings over those that p has.
func (p *Portfolio) read(n *yaml.Node) error {
	err := mapping(n, keys{
		"description": func(n *yaml.Node) error {
			if p.Description = ""; empty(n) {
				return nil
			}
			return text(&p.Description)(n)
		},
		"currency": p.readCurrency,
		"silence":  unlessOff(&p.Silence),
		"claims_silence": func(n *yaml.Node) error {
			if p.TrustsSilence = strings.EqualFold(n.Value, "off"); !p.TrustsSilence && !strings.EqualFold(n.Value, "auto") {
				return fmt.Errorf("%.40q is neither auto nor off", n.Value)
			}
			return nil
		},
		"law": func(n *yaml.Node) error {
			if err := keyword(&p.Options.Law)(n); err != nil {
				return err
			}
			return fit.CheckSetting(p.Options.Law)
		},
		"window": window(&p.Windows.Law),
		"rate_window": func(n *yaml.Node) error {
			err := window(&p.Windows.Rate)(n)
			p.Options.RateWindowSet = p.Windows.Rate != experience.UsualWindows.Rate
			return err
		},
		"forecast":    p.readForecast,
		"reinsurance": p.readReinsurance,
		"floor":       unlessNull(&p.Options.Floor, positive),
		"scenarios":   p.readScenarios,
		"horizons": func(n *yaml.Node) error {
			p.Options.Horizons = nil
			return list(n, maxHorizons, func(item *yaml.Node) error {
				var horizon float64
				err := positiveDuration(&horizon)(item)
				p.Options.Horizons = append(p.Options.Horizons, horizon)
				return err
			})
		},
		"above": unlessNull(&p.Options.Above, positive),
		"limit": unlessNull(&p.Options.Limit, positive),
		"arrivals": func(n *yaml.Node) error {
			if p.Options.Renewal = strings.EqualFold(n.Value, "renewal"); !p.Options.Renewal && !strings.EqualFold(n.Value, "poisson") {
				return fmt.Errorf("%.40q is neither poisson nor renewal", n.Value)
			}
			return nil
		},
		"interest":  unlessNull(&p.Options.Interest, number),
		"reporting": unlessNull(&p.Options.Reporting, positiveDuration),
		"inflation": func(n *yaml.Node) (err error) {
			if p.Options.Inflation, p.Options.InflationLaw = 0, nil; strings.Contains(n.Value, ":") {
				p.Options.InflationLaw, err = law.Parse(n.Value, nil)
				return err
			}
			return unlessNull(&p.Options.Inflation, number)(n)
		},
		"target": func(n *yaml.Node) error {
			if err := unlessNull(&p.Options.Target, number)(n); err != nil || empty(n) {
				return err
			}
			return figure.CheckTarget(p.Options.Target)
		},
	})
	if err != nil {
		return err
	}
	return at(n, p.Options.Check())
}

// readForecast lays assumptions over those that p has. Null takes one back.
func (p *Portfolio) readForecast(n *yaml.Node) error {
	optional := func(target **float64) reader {
		return func(n *yaml.Node) error {
			if *target = nil; empty(n) {
				return nil
			}
			*target = new(0.0)
			return number(*target)(n)
		}
	}
	a := &p.Options.Forecast
	return mapping(n, keys{
		"tail_shape": optional(&a.TailShape), "tail_shape_error": optional(&a.TailShapeError), "largest_loss": optional(&a.LargestLoss),
		"level": optional(&a.Level), "drift": optional(&a.Drift), "dispersion": optional(&a.Dispersion),
		"storms": func(n *yaml.Node) error {
			if a.NoStorms = strings.EqualFold(n.Value, "coded"); !a.NoStorms && !strings.EqualFold(n.Value, "auto") {
				return fmt.Errorf("%.40q is neither auto nor coded", n.Value)
			}
			return nil
		},
	})
}

func window(target *float64) reader {
	return func(n *yaml.Node) error {
		if strings.EqualFold(n.Value, "all") {
			*target = 0
			return nil
		}
		return positiveDuration(target)(n)
	}
}

// unlessNull lets null take back what the defaults set.
func unlessNull(target *float64, read func(*float64) reader) reader {
	return func(n *yaml.Node) error {
		if *target = 0; empty(n) {
			return nil
		}
		return read(target)(n)
	}
}

func positive(target *float64) reader {
	return func(n *yaml.Node) error {
		if err := number(target)(n); err != nil || *target > 0 {
			return err
		}
		return errors.New("it must be above zero")
	}
}
