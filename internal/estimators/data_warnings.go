package estimators

import (
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
)

// dataWarnings says where the events were not taken at face value, if that moves a figure by a twentieth or more.
func dataWarnings(e experience.Experience) (warnings []string) {
	if e.StrayYears > e.WindowYears/20 {
		held := "no claim"
		if e.StrayClaims > 0 {
			held = fmt.Sprintf("only %d of the claims", e.StrayClaims)
		}
		warnings = append(warnings, fmt.Sprintf("the %s before claims began in earnest hold %s, so they are set aside and only the last %s count as time observed; "+
			"if an early event has a stray date, void it and send it again", inDays(e.StrayYears), held, inDays(e.WindowYears)))
	}
	return warnings
}
