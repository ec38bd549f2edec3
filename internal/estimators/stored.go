package estimators

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

// ErrNoModel says that an assessment has no model to start from, as when claims are too few.
var ErrNoModel = errors.New("the assessment has no model")

// StoredModel gives back the model behind an assessment, which may have been through JSON. It reads no file.
func (a *Assessment) StoredModel() (model.Model, error) {
	if a == nil {
		return model.Model{}, fmt.Errorf("%w: none has been made yet", ErrNoModel)
	}
	m, err := a.Model.Open()
	if errors.Is(err, model.ErrPartial) {
		return m, fmt.Errorf("%w: %s", ErrNoModel, cmp.Or(a.Notes["model.loading"], "its claim law is left out"))
	} else if err != nil {
		return m, fmt.Errorf("%w that can be read: %w", ErrNoModel, err)
	}
	return m, nil
}

// GrossModel is StoredModel with its claims as they come, before reinsurance, to set against those that came.
func (a *Assessment) GrossModel() (model.Model, error) {
	m, err := a.StoredModel()
	if err == nil && a.Fit != nil && a.Fit.GrossClaims != "" {
		m.Claims, err = law.Parse(a.Fit.GrossClaims, nil)
	}
	return m, err
}

// Slow reports whether a calculation on the assessment's model takes many times as long as a classical one.
func (a *Assessment) Slow() bool { return a != nil && engine.Of(a.Model.Traits()).Profile().Slow }

// HorizonYears lists the assessment's horizons.
func (a *Assessment) HorizonYears() []float64 {
	horizons := make([]float64, len(a.Horizons))
	for i := range a.Horizons {
		horizons[i] = a.Horizons[i].Years
	}
	return horizons
}
