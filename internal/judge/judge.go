// Package judge applies rules to an assessment, live and in a backtest. It is the one place that decides what a rule
// may conclude: a rule with no figure is said to be blind, and while the claims are silent no alert resolves.
package judge

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Case is what a portfolio's rules are judged on at one time.
type Case struct {
	Portfolio  string
	Experience *experience.Experience
	// Assessment is nil if it failed, which has an alert of its own.
	Assessment *estimators.Assessment
	// TrustsSilence tells that the portfolio's claims may stop, as in run-off.
	TrustsSilence bool
}

// Read gives what the case shows of a condition's figure.
func (c *Case) Read(condition *alert.Condition) alert.Observation {
	a := c.Assessment
	if a != nil && a.Fit != nil && a.Fit.Claims < condition.MinClaims {
		return alert.Missing(fmt.Sprintf("it waits for %d claims, and the window holds %d", condition.MinClaims, a.Fit.Claims))
	}
	f := a.Figure(condition.Measure, condition.Horizon)
	if math.IsNaN(f.Value) {
		return alert.Missing(f.Reason)
	}
	return alert.Observation{Value: f.Value, Doubted: c.Experience.Unheard && !c.TrustsSilence}
}

// mostNamed bounds the rules that the alert on blind ones names.
const mostNamed = 5

// Rules applies rules, given the alerts that they have open, and with them the built-in rule on those that are blind.
func (c *Case) Rules(rules []alert.Rule, open []alert.Alert) []alert.Change {
	var blind []string
	for i := range rules {
		if reason := c.whyBlind(&rules[i], open); reason != "" {
			blind = append(blind, fmt.Sprintf("%s has no figure: %s.", rules[i].Name, reason))
		}
	}
	count := len(blind)
	if count > mostNamed {
		blind = append(blind[:mostNamed], fmt.Sprintf("So it is with %d more.", count-mostNamed))
	}
	read := func(condition *alert.Condition) alert.Observation {
		switch {
		case condition.Measure != alert.Blind:
			return c.Read(condition)
		case c.Assessment == nil:
			return alert.Missing("the assessment failed")
		}
		return alert.Observation{Value: float64(count), Reason: strings.Join(blind, " ")}
	}
	return alert.Judge(c.Portfolio, append(slices.Clip(rules), alert.BuiltIn(alert.Blind, 0)), open, event.At(c.Experience.AsOf), read)
}

// whyBlind is empty for a rule that has its figure. So it is for one that is only waiting for a young or
// small book, unless it has an alert open, which would then stand for ever with nobody told why.
func (c *Case) whyBlind(rule *alert.Rule, open []alert.Alert) string {
	seen := c.Read(&rule.Condition)
	if seen.Known() {
		return ""
	}
	a := c.Assessment
	waiting := !c.Experience.Mature || a != nil && a.Fit != nil && a.Fit.Claims < rule.MinClaims
	if waiting && !slices.ContainsFunc(open, func(a alert.Alert) bool { return a.Rule == rule.Name && a.State == alert.Firing }) {
		return ""
	}
	return seen.Reason
}
