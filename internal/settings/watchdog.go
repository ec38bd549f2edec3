package settings

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Watchdog sets the built-in alerts. Each is in years on the wall clock, and 0 is off.
type Watchdog struct {
	// Rejects is how long a rejected event keeps its alert firing.
	Rejects float64
	// Lag is how long an event may wait to be assessed.
	Lag float64
	// Receiver is how long a receiver may take nothing.
	Receiver float64
}

func defaultWatchdog() Watchdog {
	const minute = 1 / (years.Days * 24 * 60)
	return Watchdog{Rejects: 60 * minute, Lag: minute, Receiver: minute}
}

func (w *Watchdog) read(n *yaml.Node) error {
	return mapping(n, keys{"rejects": unlessOff(&w.Rejects), "lag": unlessOff(&w.Lag), "receiver": unlessOff(&w.Receiver)})
}

func unlessOff(target *float64) reader {
	return func(n *yaml.Node) error {
		if *target = 0; strings.EqualFold(n.Value, "off") {
			return nil
		}
		return withUnit(positiveDuration(target))(n)
	}
}

// BuiltInRules are the rules that watch a portfolio's feed and assessments. With no name, they watch the receivers too.
func (s *Settings) BuiltInRules(name string) []alert.Rule {
	rules := []alert.Rule{alert.BuiltIn(alert.Failure, 0)}
	if silence := s.portfolio(name).Silence; silence > 0 {
		rules = append(rules, alert.BuiltIn(alert.Silence, silence))
	}
	if s.Watchdog.Lag > 0 {
		rules = append(rules, alert.BuiltIn(alert.Lag, s.Watchdog.Lag))
	}
	if s.Watchdog.Rejects > 0 {
		rules = append(rules, alert.BuiltIn(alert.Rejects, 0))
	}
	if name == "" && s.Watchdog.Receiver > 0 {
		for _, r := range s.Receivers {
			rule := alert.BuiltIn(alert.Delivery, 0)
			rule.Receiver = r.Name
			rules = append(rules, rule)
		}
	}
	return rules
}
