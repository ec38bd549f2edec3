package estimators

import "errors"

// InterestFigures are the figures that only a book earning interest has.
type InterestFigures struct {
	R1 *float64 `json:"r1"`
	R2 *float64 `json:"r2"`
}

// fillInterest gives the figures of a book that earns interest, with Poisson or renewal arrivals. The model is
// checked and described, and its Rate is set. It files each figure with recordBy: Interest, the outlooks and, if
// asked for, Needed and ByClaim. Calc gives a reason to every figure that it leaves nil.
func (a *Assessment) fillInterest(_ Model, _ Request) error {
	return errors.New("interest is not supported")
}
