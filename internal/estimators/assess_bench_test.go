package estimators_test

import (
	"testing"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/testrig/books"
)

// BenchmarkAssess times all that a worker computes for one assessment, from the summary of the claims.
func BenchmarkAssess(b *testing.B) {
	for _, setting := range []string{"auto", "spliced", "empirical", "gamma"} {
		b.Run(setting, func(b *testing.B) {
			o := estimators.Options{Law: setting, Horizons: engine.DefaultHorizons()}
			e := books.Experience(liveClaims, 2000, o)
			for b.Loop() {
				estimators.Assess(e, o)
			}
		})
	}
}
