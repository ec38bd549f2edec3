package alert

// The measures of the built-in rules, which watch the pipeline and run on the wall clock.
const (
	Silence = "watchdog.silence" // years since the last new event
	Rejects = "watchdog.rejects" // events rejected lately
	Failure = "watchdog.failure" // 1 if the last assessment failed
	Lag     = "watchdog.lag"     // years that an event has waited to be assessed
)

var builtInNames = map[string]string{
	Silence: "feed-silent", Rejects: "events-rejected", Failure: "assessment-failed", Lag: "assessment-lagging",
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
