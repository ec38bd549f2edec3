package estimators

import (
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/human"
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
	// Monthly payments are never more than a month ahead.
	if e.PaidForYears-e.ExposureYears > max(e.ExposureYears/20, 0.1) {
		warnings = append(warnings, fmt.Sprintf("premium of %s has no `until`, and is taken to pay for %s, of which %s have passed; "+
			"the surplus already holds all of it, and so flatters the book; send each premium with the `until` to which it runs",
			human.Money(e.PaidAhead), inDays(e.PaidForYears), inDays(e.ExposureYears)))
	}
	return warnings
}
