package estimators

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/interest"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/renewal"
	"github.com/ruinwatch/ruinwatch/internal/estimators/simulate"
)

func TestExponentialWaitsWithInterestAreAPoissonStream(t *testing.T) {
	model := model.Model{Claims: law.Gamma{Shape: 2, Scale: 1}, Rate: 4, Premium: 9, Surplus: 5, Interest: 0.05}
	poisson, err := Calc(model, engine.Request{})
	require.NoError(t, err)
	model.Waits = law.Exponential{Mean: 0.25}
	waiting, err := Calc(model, engine.Request{})
	require.NoError(t, err)
	require.NotNil(t, poisson.Ultimate.TimeBelow)
	assert.Equal(t, poisson.Ultimate, waiting.Ultimate)
}

// A timedFigure works out one figure from a new solver, so that it bears the whole cost of preparing one.
type timedFigure struct {
	name string
	find func() figure.Figure
}

func first(f, _ figure.Figure) figure.Figure { return f }

func renewalFigures(m model.Model) []timedFigure {
	ever := math.Inf(1)
	solver := func() *renewal.Solver { return renewal.NewSolver(m.Claims, m.Waits, m.Premium) }
	figures := []timedFigure{
		{"ruin", func() figure.Figure { return solver().Ruin(m.Surplus, ever) }},
		{"below", func() figure.Figure { return first(solver().Below(m.Surplus, ever)) }},
		{"capital", func() figure.Figure { return solver().CapitalNeeded(0.005, ever) }},
		{"premium", func() figure.Figure { return solver().PremiumNeeded(0.005, m.Surplus) }},
		{"by-claim", func() figure.Figure { return solver().ByClaim(m.Surplus, int(m.Rate)) }},
		{"ruin-1y", func() figure.Figure { return solver().Ruin(m.Surplus, 1) }},
		{"below-1y", func() figure.Figure { return first(solver().Below(m.Surplus, 1)) }},
		{"capital-1y", func() figure.Figure { return solver().CapitalNeeded(0.005, 1) }},
	}
	if m.Claims.Decay() > 0 {
		figures = append(figures, timedFigure{"bounds", func() figure.Figure { return solver().Bounds(m.Surplus).Refined }})
	}
	return figures
}

func interestFigures(m model.Model) []timedFigure {
	solver := func() *interest.Solver {
		return interest.NewSolver(simulate.Book{
			Claims: m.Claims, Waits: m.Waits, Rate: m.Rate, Premium: m.Premium, Surplus: m.Surplus, Interest: m.Interest,
		})
	}
	figures := []timedFigure{
		{"ruin", func() figure.Figure { return solver().Ruin() }},
		{"capital", func() figure.Figure { return solver().CapitalNeeded(0.005) }},
		{"by-claim", func() figure.Figure { return solver().RuinByClaim(int(m.Rate)) }},
	}
	if m.Waits == nil {
		figures = append(figures, timedFigure{"below", func() figure.Figure { return first(solver().BelowZero()) }})
	}
	if m.Claims.Decay() > 0 {
		figures = append(figures, timedFigure{"bounds", func() figure.Figure { return solver().Bounds().Bound2 }})
	}
	return figures
}

// BenchmarkModels gives the cost of each deterministic figure of renewal arrivals and of interest, in classical assessments
// of the same book. The two take turns, so that both meet the same load. The heap that the process has taken from the system
// bounds the memory it held.
func BenchmarkModels(b *testing.B) {
	for _, c := range []struct {
		name   string
		claims law.Law
		rate   float64
	}{
		{"gamma", law.Gamma{Shape: 2, Scale: 500}, 1e3},
		{"lognormal", law.Lognormal{MeanLog: 7, SdLog: 1.5}, 1e3},
		{"lognormal-million", law.Lognormal{MeanLog: 7, SdLog: 1.5}, 1e6},
	} {
		spread := math.Sqrt(c.rate * c.claims.Moment(2))
		plain := model.Model{Claims: c.claims, Rate: c.rate, Premium: c.rate*c.claims.Moment(1) + spread, Surplus: spread}
		waiting, earning := plain, plain
		waiting.Waits, earning.Interest = law.Weibull{Shape: 0.7, Scale: 1 / (c.rate * math.Gamma(1+1/0.7))}, 0.03
		both := waiting
		both.Interest = earning.Interest
		run := func(model string, figures []timedFigure) {
			for _, figure := range figures {
				b.Run(model+"/"+c.name+"/"+figure.name, func(b *testing.B) { timeFigure(b, plain, figure) })
			}
		}
		run("renewal", renewalFigures(waiting))
		run("interest", interestFigures(earning))
		run("both", interestFigures(both))
	}
}

func timeFigure(b *testing.B, plain model.Model, figure timedFigure) {
	// One classical assessment is too brief to time well.
	const assessments = 20
	var onClassical, onFigure time.Duration
	for b.Loop() {
		start := time.Now()
		for range assessments {
			_, err := Calc(plain, engine.Request{Horizons: engine.DefaultHorizons()})
			require.NoError(b, err)
		}
		onClassical += time.Since(start)
		start = time.Now()
		require.Empty(b, figure.find().Reason)
		onFigure += time.Since(start)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(assessments*float64(onFigure)/float64(onClassical), "x-classical")
	b.ReportMetric(float64(memory.HeapSys)/1e6, "peak-heap-MB")
}
