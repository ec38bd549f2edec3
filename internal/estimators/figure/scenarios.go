package figure

import "strings"

const scenarios = "scenarios."

// AnyScenario stands for a scenario's name in the catalogue's keys.
const AnyScenario = "*"

// ScenarioPath starts the JSON path of each figure of a named scenario.
func ScenarioPath(name string) string { return scenarios + name + "." }

// CutScenario splits such a path into the name, which may hold dots, and the figure's key.
func CutScenario(path string) (name, key string, ok bool) {
	rest, ok := strings.CutPrefix(path, scenarios)
	dot := strings.LastIndex(rest, ".")
	if !ok || dot < 1 {
		return "", "", false
	}
	return rest[:dot], rest[dot+1:], true
}
