package settings

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
)

// maxScenarios bounds those of one portfolio. Each is solved again with every assessment.
const maxScenarios = 10

// readScenarios takes the place of those that p has.
func (p *Portfolio) readScenarios(n *yaml.Node) error {
	p.Options.Scenarios = map[string]estimators.Scenario{}
	return entries(n, func(name, value *yaml.Node) error {
		switch {
		case !isName(name.Value):
			return errors.New("a scenario needs a name of " + nameRule)
		case len(p.Options.Scenarios) == maxScenarios:
			return fmt.Errorf("there are more scenarios than the limit of %d", maxScenarios)
		}
		s, err := readScenario(value)
		if err == nil {
			err = s.Check()
		}
		if p.Options.Scenarios[name.Value] = s; err != nil && !errors.As(err, &lineError{}) {
			return fmt.Errorf("the scenario %q: %w", name.Value, err)
		}
		return err
	})
}

func readScenario(n *yaml.Node) (s scenario.Scenario, err error) {
	if len(n.Content) == 0 {
		return s, errors.New("it changes nothing; give the fields of a what-if, such as {loss: 1000000}")
	}
	layer := func(n *yaml.Node) error {
		s.Layers = append(s.Layers, "")
		return text(&s.Layers[len(s.Layers)-1])(n)
	}
	err = mapping(n, keys{
		"loss": number(&s.Loss), "add_capital": number(&s.AddCapital), "target": given(&s.Target, number),
		"premium_factor": given(&s.PremiumFactor, number), "rate_factor": given(&s.RateFactor, number), "size_factor": given(&s.SizeFactor, number),
		"limit": given(&s.Limit, number), "share": given(&s.Share, number), "stop_loss": given(&s.StopLoss, text),
		"reinsurance_price": given(&s.ReinsurancePrice, number), "reinsurance_loading": given(&s.ReinsuranceLoading, number),
		"reinstatements": given(&s.Reinstatements, count), "per": keyword(&s.Per),
		"layer": func(n *yaml.Node) error {
			if n.Kind == yaml.SequenceNode {
				return list(n, scenario.MaxLayers, layer)
			}
			return layer(n)
		},
	})
	return s, err
}

// given reads a value that is nil unless its key is there.
func given[T any](target **T, read func(*T) reader) reader {
	return func(n *yaml.Node) error {
		*target = new(T)
		return read(*target)(n)
	}
}

// measure reads a rule's measure in any case, but for the name of a scenario, which is its owner's text.
func measure(target *string) reader {
	return func(n *yaml.Node) error {
		err := keyword(target)(n)
		if _, key, ok := figure.CutScenario(*target); ok {
			*target = figure.ScenarioPath(n.Value[strings.Index(n.Value, ".")+1:strings.LastIndex(n.Value, ".")]) + key
		}
		return err
	}
}
