package estimators

import (
	"errors"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// Model is a book: claims of one law arrive at Rate a year (above zero), against Premium a year (not negative).
type Model struct {
	Claims                 law.Law
	Rate, Premium, Surplus float64
	// Waits is the law of the years between claims, or nil for Poisson arrivals. With it Rate
	// is not read: it is 1/mean wait. The first wait starts now, as if just after a claim.
	Waits law.Law
	// Interest is the force of interest a year that the surplus earns; 0 is none.
	Interest float64
}

// MaxInterest is the highest force of interest a year. More is likelier a percentage than a rate.
const MaxInterest = 1

// RateOf is the claims a year that waits of this law give.
func RateOf(waits law.Law) (float64, error) {
	mean := waits.Moment(1)
	switch {
	case math.IsInf(mean, 1):
		return 0, errors.New("the waits have no finite mean, so there is no claim rate; give a law with a lighter tail")
	case !(mean >= 1/figure.Largest && mean <= figure.Largest):
		return 0, fmt.Errorf("the mean wait must be above zero (from %g to %g years), not %v", 1/figure.Largest, figure.Largest, mean)
	}
	return 1 / mean, nil
}

// checked gives the model with its rate set, or why it is not one.
func (m Model) checked() (Model, error) {
	var err error
	switch {
	case m.Claims == nil:
		err = errors.New("the model has no claim law")
	case !(math.Abs(m.Surplus) <= figure.Largest):
		err = fmt.Errorf("the surplus must be a number within ±%g, not %v", figure.Largest, m.Surplus)
	case !(m.Interest >= 0 && m.Interest <= MaxInterest):
		err = fmt.Errorf("interest must be a force from 0 to %d a year, such as 0.03 for 3%%, not %v", MaxInterest, m.Interest)
	case m.Waits != nil:
		m.Rate, err = RateOf(m.Waits)
	}
	return m, err
}

// departure names what sets the model apart from the classical one, and is empty if nothing does.
func (m Model) departure() string {
	switch {
	case m.Waits != nil && m.Interest > 0:
		return "renewal arrivals and interest"
	case m.Waits != nil:
		return "renewal arrivals"
	case m.Interest > 0:
		return "interest"
	}
	return ""
}

// UnsupportedError is a request for a figure that only the classical model gives.
type UnsupportedError struct {
	// Option is the part of the request, spelt as its flag, and Model what rules it out.
	Option, Model string
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("%s is not supported with %s: it needs Poisson arrivals and no interest", e.Option, e.Model)
}

// supports refuses the first part of a request that the model cannot answer.
func (m Model) supports(request Request) error {
	var option string
	switch {
	case m.departure() == "":
		return nil
	case request.Band != nil:
		option = "band"
	case request.LongerThan > 0:
		option = "longer-than"
	case len(request.Deficits) > 0:
		option = "deficit"
	case request.SurplusBefore > 0:
		option = "surplus-before"
	default:
		return nil
	}
	return &UnsupportedError{Option: option, Model: m.departure()}
}

// describe shows the model in its assessment.
func (a *Assessment) describe(model Model, loading float64) {
	a.Model = ModelFigures{
		Claims: new(model.Claims.String()), Rate: &model.Rate, Premium: &model.Premium, Loading: &loading, Surplus: &model.Surplus,
	}
	if mean := model.Claims.Moment(1); math.IsInf(mean, 1) {
		a.Notes["model.claim_mean"] = infinitePrefix + "the claims' tail is so heavy that they have no finite mean"
	} else {
		a.Model.ClaimMean = &mean
	}
	if model.Waits != nil {
		a.Model.Waits = new(model.Waits.String())
	}
	if model.Interest > 0 {
		a.Model.Interest = &model.Interest
	}
}
