package estimators

import (
	"errors"
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

// Model is a book: claims of one law arrive at Rate a year (above zero), against Premium a year (not negative).
type Model struct {
	Claims                 law.Law
	Rate, Premium, Surplus float64
}

// Request says which figures to give.
type Request struct {
	// Horizons are in years.
	Horizons []float64
	// Target is the chance of ruin for which to find the capital and the premium needed; 0 is none.
	Target float64
}

const (
	// MaxHorizons is the most horizons in one request.
	MaxHorizons = 100
	// shortestHorizon is the resolution of event times.
	shortestHorizon = 1 / years.Micros
)

// DefaultHorizons are three months, one year and five years.
func DefaultHorizons() []float64 { return []float64{0.25, 1, 5} }

// Check tells whether the request can be answered.
func (r Request) Check() error {
	if len(r.Horizons) > MaxHorizons {
		return fmt.Errorf("there are %d horizons; ask for at most %d", len(r.Horizons), MaxHorizons)
	}
	for _, horizon := range r.Horizons {
		if !(horizon >= shortestHorizon && horizon <= years.Max) {
			return fmt.Errorf("a horizon must be above zero (from a microsecond to %d years), not %v years", years.Max, horizon)
		}
	}
	return nil
}

// PremiumFor is the premium a year that carries a loading over expected claims.
func PremiumFor(claims law.Law, rate, loading float64) (float64, error) {
	mean := claims.Moment(1)
	switch {
	case !(loading >= -1) || math.IsInf(loading, 0):
		return 0, fmt.Errorf("the loading must be a finite number from -1 (no premium) up, such as 0.1 for 10%%, not %v", loading)
	case math.IsInf(mean, 1):
		return 0, errors.New("these claims have no finite mean to put a loading on; give the premium instead")
	}
	expected := rate * mean
	return expected + loading*expected, nil
}

// Calc assesses a model. It fails only for input that is not a model; a figure that does not exist is null with a note.
func Calc(model Model, request Request) (*Assessment, error) {
	if model.Claims == nil {
		return nil, errors.New("the model has no claim law")
	}
	if !(math.Abs(model.Surplus) <= classical.Largest) {
		return nil, fmt.Errorf("the surplus must be a number within ±%g, not %v", classical.Largest, model.Surplus)
	}
	if err := request.Check(); err != nil {
		return nil, err
	}
	solver, err := classical.NewSolver(model.Claims, model.Rate, model.Premium)
	if err != nil {
		return nil, err
	}

	a := newAssessment(request)
	a.Model = ModelFigures{
		Claims: new(model.Claims.String()), Rate: &model.Rate, Premium: &model.Premium,
		Loading: new(solver.Loading()), Surplus: &model.Surplus,
	}
	if mean := model.Claims.Moment(1); math.IsInf(mean, 1) {
		a.Notes["model.claim_mean"] = infinitePrefix + "the claims' tail is so heavy that they have no finite mean"
	} else {
		a.Model.ClaimMean = &mean
	}

	surplus := model.Surplus
	a.AdjustmentCoefficient = a.record("adjustment_coefficient", solver.AdjustmentCoefficient())
	a.LundbergBound = a.record("lundberg_bound", solver.LundbergBound(surplus))
	a.CramerLundberg = a.record("cramer_lundberg", solver.CramerLundberg(surplus))
	a.Ultimate = a.recordOutlook("ultimate.", solver.Ultimate(surplus), solver.DeVylder(surplus, math.Inf(1)))
	for i, horizon := range request.Horizons {
		a.Horizons[i].Outlook = a.recordOutlook(horizonPath(i), solver.Within(surplus, horizon), solver.DeVylder(surplus, horizon))
	}
	return a, nil
}

func (a *Assessment) recordOutlook(prefix string, exact classical.Outlook, deVylder classical.Figure) Outlook {
	return Outlook{
		Ruin:         a.record(prefix+"ruin", exact.Ruin),
		DeVylder:     a.record(prefix+"de_vylder", deVylder),
		TimeBelow:    a.record(prefix+"time_below", exact.TimeBelow),
		RecoveryCost: a.record(prefix+"recovery_cost", exact.RecoveryCost),
	}
}

// record files a figure's error or reason under its path, and returns what its field should hold.
func (a *Assessment) record(path string, figure classical.Figure) *float64 {
	switch {
	case math.IsInf(figure.Value, 1):
		a.Notes[path] = infinitePrefix + figure.Reason
		return nil
	case math.IsNaN(figure.Value):
		a.Notes[path] = figure.Reason
		return nil
	}
	a.Errors[path] = figure.Error
	return &figure.Value
}
