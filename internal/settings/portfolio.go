package settings

import (
	"errors"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
)

const maxHorizons = 12

func defaultPortfolio() Portfolio {
	return Portfolio{
		Windows: experience.Windows{Law: 5, Rate: 2},
		Options: estimators.Options{Law: "auto", Horizons: []float64{0.25, 1, 5}},
	}
}

// read lays a mapping of settings over those that p has.
func (p *Portfolio) read(n *yaml.Node) error {
	err := mapping(n, keys{
		"description": text(&p.Description),
		"law": func(n *yaml.Node) error {
			if err := text(&p.Options.Law)(n); err != nil {
				return err
			}
			return estimators.Options{Law: p.Options.Law}.Check()
		},
		"window":      window(&p.Windows.Law),
		"rate_window": window(&p.Windows.Rate),
		"horizons": func(n *yaml.Node) error {
			p.Options.Horizons = nil
			return list(n, maxHorizons, func(item *yaml.Node) error {
				var horizon float64
				err := positiveDuration(&horizon)(item)
				p.Options.Horizons = append(p.Options.Horizons, horizon)
				return err
			})
		},
		"above": amount(&p.Options.Above),
		"limit": amount(&p.Options.Limit),
		"target": func(n *yaml.Node) error {
			if err := amount(&p.Options.Target)(n); err != nil {
				return err
			}
			return estimators.Options{Target: p.Options.Target}.Check()
		},
	})
	if err != nil {
		return err
	}
	return at(n, p.Options.Check())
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

// amount reads a number above zero; null takes back what the defaults set.
func amount(target *float64) reader {
	return func(n *yaml.Node) error {
		if *target = 0; empty(n) {
			return nil
		}
		if err := number(target)(n); err != nil || *target > 0 {
			return err
		}
		return errors.New("it must be above zero")
	}
}
