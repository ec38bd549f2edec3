package settings_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

func TestPortfoliosBuildOnTheDefaults(t *testing.T) {
	s, err := settings.Parse([]byte(`
portfolios:
  fire: {above: 1000000, limit: 50_000_000, window: all}
defaults: {law: gamma, rate_window: 6mo, horizons: [3mo, 2y]}
rules:
  - {name: insolvent, measure: surplus, below: 0, severity: critical}
  - {name: one-year-ruin, measure: ruin, horizon: 1y, above: 0.005, clear: 0.003, for: 7d, portfolios: [fire]}
`))
	require.NoError(t, err)
	fire, other := s.For("fire"), s.For("other")
	assert.Equal(t, experience.Windows{Law: 0, Rate: 0.5}, fire.Windows)
	assert.Equal(t, experience.Windows{Law: 5, Rate: 0.5}, other.Windows)
	assert.Equal(t, "gamma", fire.Options.Law)
	assert.InDelta(t, 5e7, fire.Options.Limit, 0)
	assert.Equal(t, []float64{0.25, 2, 1}, fire.Options.Horizons, "a watched horizon is added")
	assert.Equal(t, []float64{0.25, 2}, other.Options.Horizons)
	assert.Len(t, fire.AssessmentRules(), 1)
	assert.Len(t, other.Rules, 1)
}

func TestDefaultRulesApplyUnlessTheFileHasRules(t *testing.T) {
	for source, want := range map[string]int{"": 4, "# nothing\n": 4, "defaults: {law: auto}": 4, "rules: []": 0} {
		s, err := settings.Parse([]byte(source))
		require.NoError(t, err)
		assert.Len(t, s.Rules, want, source)
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	const rule = "rules:\n  - {name: a, measure: surplus, below: 0}\n  - "
	for source, want := range map[string]string{
		"defaults:\n  windw: 5y":                                          `line 2: unknown key "windw"`,
		"defaults:\n  window: 5 years":                                    "line 2: window: ",
		"defaults:\n  window: 0":                                          "line 2: window: it must be longer",
		"defaults:\n  law: normal":                                        `line 2: law: "normal"`,
		"defaults:\n  law: auto\n  law: gamma":                            `line 3: "law" is given twice`,
		"defaults:\n  horizons: 1y":                                       "line 2: horizons: expected a list",
		"portfolios:\n  a.b: {}":                                          "line 2: portfolio",
		"portfolios:\n  a: {above: 5, limit: 2}":                          "line 2: ",
		"portfolios:\n  a: {limit: .inf}":                                 "line 2: limit: ",
		"defaults: {reporting: 3mo, interest: 0.03}":                      "reporting is not supported with interest",
		"defaults: {inflation: 0.04, arrivals: renewal}":                  "inflation is not supported with arrivals: renewal",
		"defaults: {reporting: 1h}":                                       "more than 530 dates",
		"defaults: {target: 5}":                                           "line 1: target: 5 is not",
		"defaults: {target: 0.995}":                                       "line 1: target: 0.995 looks like a confidence level; give the chance of ruin, which for that level is 0.005",
		rule + "{name: b, measure: periods.ruin_by_period.3, above: 0.1}": `line 3: the rule "b" can never fire: no portfolio that it covers`,
		"receivers:\n  - {webhook: hunter2}":                              "line 2: webhook: expected a URL",
		"receivers:\n  - {nats: a.>}":                                     "line 2: nats: expected a subject",
		"receivers:\n  - {nats: ruinwatch.events.x}":                      "carry events",
		"receivers:\n  - {nats: a, secret_env: A}":                        "only a webhook",
		"receivers:\n  - {nats: a}\n  - {nats: a}":                        "line 3: nats a is listed twice",
		"receivers:\n  - {name: a}":                                       "needs one of",
		"watchdog: {lag: soon}":                                           "line 1: lag: ",
		rule + "{name: feed-silent, measure: surplus, below: 1}":          "built-in rule",
		"a: [":                      "line 1",
		"rules: []\n---\nrules: []": "one YAML document",
		rule + "{name: a, measure: surplus, below: 1}":                 "line 3: there is another rule",
		rule + "{name: b, measure: surplus}":                           "line 3: a rule needs either",
		rule + "{name: b, measure: ruin, above: 0.1}":                  "line 3: measure \"ruin\" needs a horizon",
		rule + "{name: b, measure: ruins, above: 0.1}":                 "observed.time_below",
		rule + "{name: b, measure: surplus, below: 5, clear: 1}":       "line 3: clear must not be less",
		rule + "{name: b, measure: surplus, below: 5, horizon: 1y}":    "line 3: surplus is observed",
		rule + "{name: b, measure: surplus, below: 5, portfolios: []}": "line 3: portfolios: the list is empty",
	} {
		s, err := settings.Parse([]byte(source))
		if err == nil {
			err = errors.Join(s.Doubts...)
		}
		assert.ErrorContains(t, err, want, source)
	}
}

func TestARuleOnAChanceNeedsLevelsThatAChanceCanCross(t *testing.T) {
	parse := func(rule string) error {
		_, err := settings.Parse([]byte("defaults: {reporting: 3mo}\nrules: [{name: a, " + rule + "}]"))
		return err
	}
	for _, rule := range []string{
		"measure: ruin, horizon: 1y, above: 5", "measure: ultimate.ruin, above: 1", "measure: ultimate.interval.1, below: 0",
		"measure: periods.ruin_by_period.3, above: 0.1, clear: -0.1", "measure: periods.ultimate.ruin, below: 2",
	} {
		require.ErrorContains(t, parse(rule), "; write 0.0", rule)
	}
	for _, rule := range []string{"measure: ultimate.ruin, above: 0, clear: 0", "measure: ultimate.ruin, below: 1", "measure: time_below, horizon: 5y, above: 2"} {
		require.NoError(t, parse(rule), rule)
	}
}

func TestAWaitOfYearsNeedsAUnit(t *testing.T) {
	for _, source := range []string{
		"rules: [{name: a, measure: surplus, below: 0, for: 30}]", "defaults: {silence: 30}", "watchdog: {lag: 30}", "watchdog: {rejects: 30}",
	} {
		_, err := settings.Parse([]byte(source))
		require.ErrorContains(t, err, "write 30d for days", source)
	}
	_, err := settings.Parse([]byte("defaults: {window: 5}\nrules: [{name: a, measure: surplus, below: 0, for: 0.25}]"))
	require.NoError(t, err)
}

func TestARuleThatCanNeverFireIsADoubt(t *testing.T) {
	for _, c := range []struct {
		defaults, rule string
		never          bool
	}{
		{"interest: 0.03", "measure: lundberg_bound", true},
		{"interest: 0.03", "measure: ultimate.de_vylder", true},
		{"interest: 0.03", "measure: premium_needed, horizon: 1y", true},
		{"interest: 0.03", "measure: ultimate.spells", true},
		{"interest: 0.03", "measure: interest.bound1", false},
		{"interest: 0.03", "measure: capital_needed, horizon: 1y", false},
		{"arrivals: renewal", "measure: premium_needed, horizon: 1y", true},
		{"arrivals: renewal", "measure: ultimate.premium_needed", false},
		{"law: pareto", "measure: lundberg_bound", true},
		{"law: pareto, limit: 100", "measure: lundberg_bound", false},
		{"law: gamma", "measure: heavy_tail", true},
		{"law: auto", "measure: periods.ultimate.ruin", true},
		{"reporting: 1w", "measure: ruin, horizon: 20y", false},
	} {
		s, err := settings.Parse([]byte("defaults: {" + c.defaults + "}\nrules:\n- {name: r, above: 0.5, " + c.rule + "}"))
		require.NoError(t, err, c)
		if assert.Equal(t, c.never, len(s.Doubts) > 0, c) && c.never {
			assert.ErrorContains(t, s.Doubts[0], `line 3: the rule "r" can never fire`)
		}
	}
}

func TestSettingsAsPeopleTypeThem(t *testing.T) {
	const plain = "defaults:\n  law: gamma\n  arrivals: poisson\n  forecast:\n    storms: coded\nrules:\n  - name: a\n    measure: surplus\n    below: 0\n    severity: critical\n"
	want, err := settings.Parse([]byte(plain))
	require.NoError(t, err)
	for _, change := range [][]string{
		{"  ", "\t"}, {" ", "\u00a0"}, {"  law", "  description:\n  law"}, {"rules:", "\t\nrules:"},
		{"gamma", "GAMMA", "poisson", "Poisson", "coded", "Coded", "critical", "CRITICAL", "surplus", "Surplus"},
	} {
		got, err := settings.Parse([]byte(strings.NewReplacer(change...).Replace(plain)))
		require.NoError(t, err, change)
		assert.Equal(t, want.For("p"), got.For("p"), change)
	}
	_, err = settings.Parse([]byte(strings.Replace(plain, "  arrivals", "\tarrivals", 1)))
	assert.ErrorContains(t, err, "line 3: the indent has a tab")
}
