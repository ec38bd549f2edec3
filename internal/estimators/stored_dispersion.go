package estimators

import "strings"

// CountDispersion is the variance of the count over its mean that the assessment's aggregate was made with.
// The model is the one that StoredModel gave.
func (a *Assessment) CountDispersion(model Model) float64 {
	// Only the note records that the counts seen took the place of the model's.
	if a.Fit != nil && strings.HasPrefix(a.Notes["aggregate"], "claim counts vary") {
		return a.Fit.Dispersion
	}
	return max(model.dispersion(), 1)
}
