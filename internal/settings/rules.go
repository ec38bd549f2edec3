package settings

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	maxRules          = 1000
	maxRulePortfolios = 10_000
)

var severities = []string{"info", "warning", "critical"}

// defaultRules watch signs and probabilities only, so they suit any currency and size of book.
func defaultRules() []alert.Rule {
	return []alert.Rule{
		{Name: "insolvent", Severity: "critical", Condition: alert.Condition{Measure: "surplus", Below: new(0.0)}},
		{
			Name: "one-year-ruin", Severity: "warning", Formerly: "ruin",
			Condition: alert.Condition{Measure: "forecast.ruin", Horizon: 1, Above: new(0.005), Clear: new(0.003)},
		},
		{
			Name: "one-year-ruin-high", Severity: "critical", Formerly: "ruin",
			Condition: alert.Condition{Measure: "forecast.ruin", Horizon: 1, Above: new(0.05), Clear: new(0.03)},
		},
		{Name: "loss-making", Severity: "warning", Condition: alert.Condition{Measure: "model.loading", Below: new(0.0), Clear: new(0.01), For: 30 / years.Days, MinClaims: 100}},
	}
}

func (s *Settings) readRules(n *yaml.Node) error {
	s.Rules, s.writtenRules = []alert.Rule{}, true
	return list(n, maxRules, func(item *yaml.Node) error {
		rule, err := readRule(item)
		if err == nil && slices.ContainsFunc(s.Rules, func(r alert.Rule) bool { return r.Name == rule.Name }) {
			err = fmt.Errorf("there is another rule named %q", rule.Name)
		}
		if s.Rules = append(s.Rules, rule); err == nil {
			s.doubt(item, s.whyNeverFires(&rule))
		}
		return err
	})
}

// whyNeverFires is nil if some portfolio that the last rule covers may have the figure that it watches.
func (s *Settings) whyNeverFires(rule *alert.Rule) error {
	if rule.OnPath() && rule.Measure != surplus.CoverLeft {
		return nil
	}
	covered := rule.Portfolios
	if len(covered) == 0 {
		covered = append([]string{""}, slices.Sorted(maps.Keys(s.portfolios))...) // No portfolio has that name, so it has the defaults.
	}
	if rule.Measure == surplus.CoverLeft {
		if slices.ContainsFunc(covered, func(name string) bool { return s.portfolio(name).Reinsurance.Limited() }) {
			return nil
		}
		return fmt.Errorf("the rule %q can never fire: no portfolio that it covers has a stop loss, or a layer with reinstatements", rule.Name)
	}
	var reason string
	for _, name := range covered {
		options := s.For(name).Options
		if reason = options.Lacks(rule.Measure, rule.Horizon); reason == "" {
			return nil
		}
	}
	return fmt.Errorf("the rule %q can never fire: no portfolio that it covers has the model that gives %s (%s)", rule.Name, rule.Measure, reason)
}

func readRule(n *yaml.Node) (alert.Rule, error) {
	rule := alert.Rule{Severity: "warning"}
	err := mapping(n, keys{
		"name":       text(&rule.Name),
		"measure":    measure(&rule.Measure),
		"horizon":    positiveDuration(&rule.Horizon),
		"above":      given(&rule.Above, number),
		"below":      given(&rule.Below, number),
		"clear":      given(&rule.Clear, number),
		"for":        withUnit(duration(&rule.For)),
		"min_claims": count(&rule.MinClaims),
		"severity":   keyword(&rule.Severity),
		"portfolios": func(n *yaml.Node) error {
			err := list(n, maxRulePortfolios, func(item *yaml.Node) error {
				rule.Portfolios = append(rule.Portfolios, item.Value)
				return event.CheckPortfolio(item.Value)
			})
			if err == nil && len(rule.Portfolios) == 0 {
				return errors.New("the list is empty; leave it out to cover every portfolio")
			}
			return err
		},
	})
	if err != nil {
		return rule, err
	}
	return rule, checkRule(&rule)
}

const nameRule = "up to 80 letters, digits, spaces and - _ . : %"

func isName(name string) bool {
	foreign := func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune(" -_.:%", c)
	}
	return strings.TrimSpace(name) != "" && !strings.ContainsFunc(name, foreign) && utf8.RuneCountInString(name) <= 80
}

func checkRule(r *alert.Rule) error {
	switch {
	case !isName(r.Name):
		return errors.New("a rule needs a name of " + nameRule)
	case alert.IsBuiltIn(r.Name):
		return fmt.Errorf("%s is the name of a built-in rule; choose another", r.Name)
	case r.Measure == "" || r.Measure == alert.ClaimsSilence:
		return errors.New("a rule needs a measure, such as surplus or ultimate.ruin")
	case (r.Above == nil) == (r.Below == nil):
		return errors.New("a rule needs either above or below")
	case r.Clear != nil && r.Above != nil && *r.Clear > *r.Above:
		return errors.New("clear must not be greater than above")
	case r.Clear != nil && r.Below != nil && *r.Clear < *r.Below:
		return errors.New("clear must not be less than below")
	case !slices.Contains(severities, r.Severity):
		return fmt.Errorf("severity %.40q is unknown; use %s", r.Severity, strings.Join(severities, ", "))
	case r.Measure == surplus.CoverLeft && r.Above != nil:
		return fmt.Errorf("%s is watched for running low; use below", r.Measure)
	case r.OnPath() && r.Horizon != 0:
		return fmt.Errorf("%s is observed on the ledger, and takes no horizon", r.Measure)
	case r.OnPath() && r.MinClaims != 0:
		return fmt.Errorf("%s is exact from the first event, and takes no min_claims", r.Measure)
	case r.OnPath():
		return nil
	}
	if err := estimators.CheckMeasure(r.Measure, r.Horizon != 0); err != nil {
		return fmt.Errorf("measure %w; the ledger has %s", err, strings.Join(ledgerMeasures(), ", "))
	}
	if figure.Describe(r.Measure).Unit.IsChance() {
		return checkChances(r)
	}
	return nil
}

// checkChances refuses a level that would make a rule on a chance fire never or always, or never resolve.
func checkChances(r *alert.Rule) error {
	for _, level := range []*float64{r.Above, r.Below, r.Clear} {
		if level != nil && (*level < 0 || *level > 1) {
			return fmt.Errorf("%s is a chance from 0 to 1, and never reaches %v; write 0.05 for 5%%", r.Measure, *level)
		}
	}
	if r.Above != nil && *r.Above == 1 || r.Below != nil && *r.Below == 0 {
		return fmt.Errorf("%s is never above 1 or below 0, so the rule could not fire; write 0.01 for 1%%", r.Measure)
	}
	return nil
}

func ledgerMeasures() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(surplus.Measures)), func(name string) bool { return name == alert.ClaimsSilence })
}
