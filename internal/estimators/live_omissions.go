package estimators

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/human"
)

// omissions warns of money that leaves the ledger and has no place in the model, which therefore flatters the book.
func (e Experience) omissions(model Model) []string {
	cost := model.Rate * model.Claims.Moment(1)
	margin := model.Premium - cost
	// An amount a year matters from a tenth of the margin. The floor keeps a book that breaks even from warning of trifles.
	material := max(math.Abs(margin)/10, cost/200)

	var warnings []string
	if e.Withdrawn > material {
		warnings = append(warnings, fmt.Sprintf("capital events have taken out %s a year on average, against an expected margin of %s a year, "+
			"and the forecast assumes that no more is taken; if that goes on, ruin is likelier than shown, so send running expenses as negative premium",
			human.Money(e.Withdrawn), human.Money(margin)))
	}
	return warnings
}
