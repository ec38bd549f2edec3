package uncertainty_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

var studyBooks = flag.Int("books", 0, "run the full coverage study, with this many books of each kind")

// A kind of book belongs to one group for each of its traits.
type kind struct {
	book
	groups []string
}

func kinds() (all []kind) {
	for i, claims := range []law.Law{light, skew, heavy} {
		for _, rate := range []float64{40, 1000} {
			for _, dispersion := range []float64{1, 5} {
				all = append(all, kind{book{claims: claims, rate: rate, dispersion: dispersion}, []string{
					[]string{"gamma", "lognormal", "pareto"}[i], fmt.Sprint(rate*bookYears, " claims"), fmt.Sprint("dispersion ", dispersion),
				}})
			}
		}
	}
	return append(all,
		kind{book{claims: heavy, rate: 250, options: estimators.Options{Above: 300, Limit: 10_000}}, []string{"above and limit"}},
		kind{book{claims: skew, rate: 250, options: estimators.Options{Law: "empirical"}}, []string{"law: empirical"}})
}

// misses counts the intervals that lie under the truth, and over it.
type misses struct{ books, under, over float64 }

func (m *misses) add(interval *figure.Interval, truth float64) {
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

// The short study holds all the books together to the promise, and the full one each group of them too.
func TestIntervalsCoverTheTruth(t *testing.T) {
	tallies := map[string]*[2]misses{} // Within a year, and ever.
	for i, k := range kinds() {
		truth := k.priced(t, 0.25)
		groups := []string{"all"}
		if *studyBooks > 0 {
			groups = append(groups, k.groups...)
		}
		var own [2]misses
		for seed := range max(*studyBooks, 10) {
			a := k.assess(t, uint64(i<<32+1000+seed))
			add := func(to *[2]misses) {
				to[0].add(a.Horizons[0].Interval, *truth.Horizons[0].Ruin)
				to[1].add(a.Ultimate.Interval, *truth.Ultimate.Ruin)
			}
			add(&own)
			for _, group := range groups {
				if tallies[group] == nil {
					tallies[group] = &[2]misses{}
				}
				add(tallies[group])
			}
		}
		t.Logf("%-40s in a year %v; ever %v", strings.Join(k.groups, ", "), &own[0], &own[1])
	}
	for _, group := range slices.Sorted(maps.Keys(tallies)) {
		m := tallies[group]
		t.Logf("%-16s %5.0f books: in a year %v; ever %v", group, m[0].books, &m[0], &m[1])
		assert.InDelta(t, 0.9, m[0].coverage(), 0.05, group)
		assert.InDelta(t, 0.9, m[1].coverage(), 0.05, group)
	}
}

func BenchmarkUncertainty(b *testing.B) {
	for _, rate := range []float64{50, 250_000} {
		of := book{claims: skew, rate: rate}
		of.priced(b, 0.25)
		of.options.Horizons = engine.DefaultHorizons()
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
