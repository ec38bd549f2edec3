package estimators

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// ErrNoModel says that an assessment has no model to start from, as when claims are too few.
var ErrNoModel = errors.New("the assessment has no model")

// StoredModel gives back the model behind an assessment, which may have been through JSON. It reads no file.
func (a *Assessment) StoredModel() (Model, error) {
	if a == nil {
		return Model{}, fmt.Errorf("%w: none has been made yet", ErrNoModel)
	}
	m := a.Model
	if m.Claims == nil || m.Rate == nil || m.Premium == nil || m.Surplus == nil || m.Loading == nil {
		return Model{}, fmt.Errorf("%w: %s", ErrNoModel, cmp.Or(a.Notes["model.loading"], "its claim law is left out"))
	}
	model := Model{Rate: *m.Rate, Premium: *m.Premium, Surplus: *m.Surplus}
	if m.Interest != nil {
		model.Interest = *m.Interest
	}
	var err error
	if model.Claims, err = law.Parse(*m.Claims, nil); err == nil && m.Waits != nil {
		model.Waits, err = law.Parse(*m.Waits, nil)
	}
	if err != nil {
		return Model{}, fmt.Errorf("%w that can be read: %w", ErrNoModel, err)
	}
	return model, nil
}

func (a *Assessment) horizonYears() []float64 {
	horizons := make([]float64, len(a.Horizons))
	for i := range a.Horizons {
		horizons[i] = a.Horizons[i].Years
	}
	return horizons
}

// storedRuin gives the chance of ruin within a horizon, which may be +Inf, or why the assessment has none.
func (a *Assessment) storedRuin(horizonYears float64) (ruin *float64, reason string) {
	if math.IsInf(horizonYears, 1) {
		return a.Ultimate.Ruin, a.Notes["ultimate.ruin"]
	}
	i := slices.IndexFunc(a.Horizons, func(h Horizon) bool { return math.Abs(h.Years-horizonYears) <= 1e-12*h.Years })
	if i < 0 {
		return nil, "this horizon was not among its settings"
	}
	return a.Horizons[i].Ruin, a.Notes[horizonPath(i)+"ruin"]
}
