package estimators_test

import (
	"testing"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

// BenchmarkAssess times all that a worker computes for one assessment, from the summary of the claims.
func BenchmarkAssess(b *testing.B) {
	for _, setting := range []string{"auto", "spliced", "empirical", "gamma"} {
		b.Run(setting, func(b *testing.B) {
			o := estimators.Options{Law: setting, Horizons: estimators.DefaultHorizons()}
			e := experienceOf(liveClaims, 2000, o)
			for b.Loop() {
				estimators.Assess(e, o)
			}
		})
	}
}
