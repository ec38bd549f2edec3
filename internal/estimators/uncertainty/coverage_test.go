package uncertainty_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

var studyBooks = flag.Int("books", 0, "run the full coverage study, with this many books of each kind")

// kinds are the books of the study, by name.
func kinds() (names []string, books []book) {
	for _, claims := range []struct {
		name string
		law  law.Law
	}{{"gamma", light}, {"lognormal", skew}, {"pareto", heavy}} {
		for _, rate := range []float64{40, 1000} {
			for _, dispersion := range []float64{1, 5} {
				names = append(names, fmt.Sprintf("%s, %.0f claims, dispersion %.0f", claims.name, rate*bookYears, dispersion))
				books = append(books, book{claims: claims.law, rate: rate, dispersion: dispersion})
			}
		}
	}
	return append(names, "pareto, above and limit", "lognormal, law: empirical"), append(books,
		book{claims: heavy, rate: 250, options: estimators.Options{Above: 300, Limit: 10_000}},
		book{claims: skew, rate: 250, options: estimators.Options{Law: "empirical"}})
}

// misses counts the intervals that lie under the truth, and over it.
type misses struct{ books, under, over float64 }

func (m *misses) add(interval *estimators.Interval, truth float64) {
	m.books++
	if interval[1] < truth {
		m.under++
	} else if interval[0] > truth {
		m.over++
	}
}

func (m *misses) coverage() float64 { return 1 - (m.under+m.over)/m.books }

func (m *misses) String() string {
	return fmt.Sprintf("%.1f%% (%.1f%% too low, %.1f%% too high)", 100*m.coverage(), 100*m.under/m.books, 100*m.over/m.books)
}

// The short study holds the books of all kinds together to the promise; the full one holds each kind to it.
func TestIntervalsCoverTheTruth(t *testing.T) {
	var allYear, allEver misses
	names, books := kinds()
	for i, b := range books {
		truth := b.priced(t, 0.25)
		var year, ever misses
		for seed := range max(*studyBooks, 12) {
			a := b.assess(t, uint64(i<<32+seed))
			for _, m := range []*misses{&year, &allYear} {
				m.add(a.Horizons[0].Interval, *truth.Horizons[0].Ruin)
			}
			for _, m := range []*misses{&ever, &allEver} {
				m.add(a.Ultimate.Interval, *truth.Ultimate.Ruin)
			}
		}
		if *studyBooks > 0 {
			t.Logf("%-38s in a year %v; ever %v", names[i], &year, &ever)
			assert.InDelta(t, 0.9, year.coverage(), 0.05, names[i])
			assert.InDelta(t, 0.9, ever.coverage(), 0.05, names[i])
		}
	}
	t.Logf("%-38s in a year %v; ever %v", "all", &allYear, &allEver)
	assert.InDelta(t, 0.9, allYear.coverage(), 0.05)
	assert.InDelta(t, 0.9, allEver.coverage(), 0.05)
}

func BenchmarkUncertainty(b *testing.B) {
	for _, rate := range []float64{50, 250_000} {
		of := book{claims: skew, rate: rate}
		of.priced(b, 0.25)
		of.options.Horizons = estimators.DefaultHorizons()
		e := of.experience(b, 1)
		b.Run(fmt.Sprintf("claims=%.0f/assess", rate*bookYears), func(b *testing.B) {
			for b.Loop() {
				estimators.Assess(e, of.options)
			}
		})
		b.Run(fmt.Sprintf("claims=%.0f/with-uncertainty", rate*bookYears), func(b *testing.B) {
			for b.Loop() {
				estimators.AddUncertainty(estimators.Assess(e, of.options), e, of.options)
			}
		})
	}
}
