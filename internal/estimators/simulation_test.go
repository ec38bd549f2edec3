package estimators_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

const (
	simulatedPaths = 30_000
	simulatedRate  = 3.0
	simulatedYears = 1.5
	// allowedErrors is in standard errors: over some 300 comparisons, chance passes it once in 500 seeds.
	allowedErrors = 4.5
)

// simulatedBook follows one book along paths of gross claims. It applies its terms to each claim itself,
// and so shares nothing with the solver or with the wrappers of a law.
type simulatedBook struct {
	above, limit, share float64
	model               model.Model

	surplus                       float64
	ruin, timeBelow, recoveryCost pathAverage
}

// pathAverage collects a figure along the present path, and its mean over the finished ones.
type pathAverage struct{ present, sum, squares float64 }

func (a *pathAverage) finish() {
	*a = pathAverage{sum: a.sum + a.present, squares: a.squares + a.present*a.present}
}

func (a *pathAverage) check(t *testing.T, figure *float64, name string, model model.Model) {
	t.Helper()
	require.NotNil(t, figure, "%s of %+v", name, model)
	mean := a.sum / simulatedPaths
	standardError := math.Sqrt((a.squares/simulatedPaths - mean*mean) / simulatedPaths)
	assert.Less(t, standardError, 0.06*mean, "the simulation is too rough to test %s of %+v", name, model)
	assert.InDelta(t, mean, *figure, allowedErrors*standardError+1e-12, "%s of %+v", name, model)
}

// earn lets premium flow for a time without claims.
func (b *simulatedBook) earn(years float64) {
	if deficit := -b.surplus; deficit > 0 {
		below := min(years, deficit/b.model.Premium)
		b.ruin.present = 1
		b.timeBelow.present += below
		b.recoveryCost.present += below * (deficit - b.model.Premium*below/2)
	}
	b.surplus += b.model.Premium * years
}

func (b *simulatedBook) pay(gross float64) {
	if gross < b.above {
		return
	}
	if b.limit > 0 {
		gross = min(gross, b.limit)
	}
	b.surplus -= b.share * gross
}

func simulatePaths(gross law.Law, books []*simulatedBook) {
	random := rand.New(rand.NewPCG(3, 3))
	for range simulatedPaths {
		for _, book := range books {
			book.surplus = book.model.Surplus
		}
		for left := simulatedYears; left > 0; {
			wait, claim := min(random.ExpFloat64()/simulatedRate, left), 0.0
			if left -= wait; left > 0 {
				claim = law.Sample(gross, random)
			}
			for _, book := range books {
				book.earn(wait)
				book.pay(claim)
			}
		}
		for _, book := range books {
			book.ruin.finish()
			book.timeBelow.finish()
			book.recoveryCost.finish()
		}
	}
}

// newSimulatedBook sets the surplus in mean claims. A threshold thins the arrivals.
func newSimulatedBook(t *testing.T, gross law.Law, above, limit, share, loading, surplus float64) *simulatedBook {
	t.Helper()
	recorded, err := law.Bound(gross, above, 0)
	require.NoError(t, err)
	kept, err := law.Retain(recorded, limit, share)
	require.NoError(t, err)
	rate, size := simulatedRate*gross.Survival(math.Nextafter(above, -1)), kept.Moment(1)
	if math.IsInf(size, 1) {
		size = kept.Quantile(0.8)
	}
	model := model.Model{Claims: kept, Rate: rate, Premium: (1 + loading) * rate * size, Surplus: surplus * size}
	return &simulatedBook{above: above, limit: limit, share: share, model: model}
}

func TestSimulatedPathsAgreeWithCalc(t *testing.T) {
	readFile := func(string) ([]float64, error) { return []float64{1.5, 3, 3, 7, 11, 19.25, 40}, nil }
	for _, text := range append(law.Examples(), "weibull:shape=0.6,scale=0.002", "pareto:shape=0.8,scale=1000000000") {
		t.Run(text, func(t *testing.T) {
			t.Parallel()
			gross, err := law.Parse(text, readFile)
			require.NoError(t, err)
			above, limit := gross.Quantile(0.4), 0.95*gross.Quantile(0.93)
			books := []*simulatedBook{
				newSimulatedBook(t, gross, 0, 0, 1, 0.15, 2),
				newSimulatedBook(t, gross, 0, 0, 1, 0.3, -0.7),
				newSimulatedBook(t, gross, 0, limit, 1, 0.1, 1.3),
				newSimulatedBook(t, gross, 0, 0, 0.6, -0.2, 3),
				newSimulatedBook(t, gross, above, 0, 1, 0.2, 0),
				newSimulatedBook(t, gross, above, limit, 0.35, 0, 1.7),
			}
			simulatePaths(gross, books)
			for _, book := range books {
				assessment, err := estimators.Calc(book.model, engine.Request{Horizons: []float64{simulatedYears}})
				require.NoError(t, err)
				exact := assessment.Horizons[0]
				book.ruin.check(t, exact.Ruin, "ruin", book.model)
				book.timeBelow.check(t, exact.TimeBelow, "time below zero", book.model)
				if math.IsInf(book.model.Claims.Moment(1), 1) {
					assert.True(t, assessment.Infinite("horizons.0.recovery_cost"))
				} else {
					book.recoveryCost.check(t, exact.RecoveryCost, "recovery cost", book.model)
				}
			}
		})
	}
}
