package alert

import "github.com/ruinwatch/ruinwatch/internal/surplus"

// The measures of the built-in rules, which watch the pipeline and run on the wall clock.
const (
	Silence  = "watchdog.silence"  // years since the last new event
	Rejects  = "watchdog.rejects"  // events rejected lately
	Failure  = "watchdog.failure"  // 1 if the last assessment failed
	Lag      = "watchdog.lag"      // years that an event has waited to be assessed
	Delivery = "watchdog.delivery" // 1 if a receiver is failing
)

// The measures of the built-in rules that watch what is known of a portfolio, on its own clock.
const (
	Blind         = "watchdog.blind" // rules with no figure
	ClaimsSilence = surplus.ClaimsSilence
)

var builtInNames = map[string]string{
	Silence: "feed-silent", Rejects: "events-rejected", Failure: "assessment-failed", Lag: "assessment-lagging",
	Delivery: "receiver-failing",
	Blind:    "rule-blind", ClaimsSilence: "claims-silent",
}

// BuiltIn is the built-in rule on a measure.
func BuiltIn(measure string, above float64) Rule {
	return Rule{Name: builtInNames[measure], Severity: "warning", Condition: Condition{Measure: measure, Above: &above}}
}

// IsBuiltIn reports whether a built-in rule has this name.
func IsBuiltIn(name string) bool {
	for _, taken := range builtInNames {
		if name == taken {
			return true
		}
	}
	return false
}
