package uncertainty_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/history"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

const (
	bookYears = 4
	opening   = 738_000 * event.Day
)

// book is four years of claims. Each month's rate is drawn afresh, so that counts have the dispersion given.
type book struct {
	claims           law.Law
	rate, dispersion float64
	premium, surplus float64
	// lateRate and lateSize, if set, multiply the rate and the amounts in the last six months.
	lateRate, lateSize float64
	options            estimators.Options
}

func (b book) draw(seed uint64) (claims []history.Claim) {
	random := rand.New(rand.NewPCG(seed, 5))
	for month := range 12 * bookYears {
		mean, size := b.rate/12, 1.0
		if b.dispersion > 1 {
			mean = distuv.Gamma{Alpha: mean / (b.dispersion - 1), Beta: 1 / (b.dispersion - 1), Src: random}.Rand()
		}
		if month >= 12*bookYears-6 && b.lateRate > 0 {
			mean, size = mean*b.lateRate, b.lateSize
		}
		for at := random.ExpFloat64() / mean; at < 1; at += random.ExpFloat64() / mean {
			claims = append(claims, history.Claim{At: opening.AddYears((float64(month) + at) / 12), Total: size * law.Sample(b.claims, random)})
		}
	}
	return claims
}

func (b book) experience(t testing.TB, seed uint64) experience.Experience {
	t.Helper()
	log := events.Lookback{List: b.draw(seed)}
	ledger := &surplus.Ledger{First: opening, Clock: opening.AddYears(bookYears)}
	tally := experience.NewTally(b.options.Above, b.options.Limit)
	require.NoError(t, tally.Slide(t.Context(), experience.Windows{}.Frame(ledger), log))
	e, err := tally.Experience(t.Context(), ledger, 0, b.options.Renewal, log)
	require.NoError(t, err)
	e.Premium, e.Surplus = b.premium, b.surplus
	return e
}

func (b book) assess(t testing.TB, seed uint64) *estimators.Assessment {
	t.Helper()
	e := b.experience(t, seed)
	a := estimators.Assess(e, b.options)
	estimators.AddUncertainty(a, e, b.options)
	return a
}

// priced gives the book a loading, and the surplus at which its true chance of ruin within a year is 2%. It returns the true figures.
func (b *book) priced(t testing.TB, loading float64) *estimators.Assessment {
	t.Helper()
	recorded, err := law.Bound(b.claims, b.options.Above, b.options.Limit)
	require.NoError(t, err)
	model := model.Model{Claims: recorded, Rate: b.rate * b.claims.Survival(b.options.Above), Interest: b.options.Interest}
	model.Premium = (1 + loading) * model.Rate * recorded.Moment(1)
	truth, err := estimators.Calc(model, engine.Request{Horizons: []float64{1}, Target: 0.02})
	require.NoError(t, err)
	model.Surplus = math.Round(*truth.Horizons[0].CapitalNeeded)
	b.premium, b.surplus, b.options.Horizons = model.Premium, model.Surplus, []float64{1}
	truth, err = estimators.Calc(model, engine.Request{Horizons: b.options.Horizons})
	require.NoError(t, err)
	return truth
}

var (
	light = law.Gamma{Shape: 2, Scale: 500}
	heavy = law.Pareto{Shape: 2.5, Scale: 1500}
	skew  = law.Lognormal{MeanLog: 6, SdLog: 1.3}
)
