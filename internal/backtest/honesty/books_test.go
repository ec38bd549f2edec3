package honesty_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/backtest/honesty"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// book is a simulated portfolio whose claims have a mean of 100, and the law that it is assessed with.
type book struct {
	law         string
	years, rate float64
	size        func(*rand.Rand) float64
	// growth is the force a year by which the rate rises.
	growth float64
	// storms is the chance that an arrival brings 60 claims at once.
	storms float64
}

func light(r *rand.Rand) float64 { return 100 * r.ExpFloat64() }

func heavy(r *rand.Rand) float64 { return 100 * math.Exp(1.5*r.NormFloat64()-1.5*1.5/2) }

var books = map[string]book{
	"true-light":  {law: "exponential", years: 6, rate: 120, size: light},
	"true-heavy":  {law: "lognormal", years: 6, rate: 120, size: heavy},
	"true-sparse": {law: "lognormal", years: 10, rate: 12, size: heavy},
	"light-law":   {law: "exponential", years: 10, rate: 120, size: heavy},
	"rising-rate": {law: "exponential", years: 6, rate: 120, size: light, growth: 0.25},
	"clustered":   {law: "exponential", years: 6, rate: 120, size: light, storms: 0.004},
}

// judge backtests the book monthly, with the default windows, a loading of 5% and little capital.
func (b book) judge(t testing.TB, seed uint64) *honesty.Report {
	random, start := rand.New(rand.NewPCG(seed, 6)), event.At(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC))
	var events event.Packed
	add := func(kind event.Type, atYears, amount float64) {
		events.Add(&event.Event{
			Portfolio: "book", ID: strconv.Itoa(events.Len()), Type: kind, Time: start.AddYears(atYears), Amount: decimal.NewFromFloat(amount).Round(4),
		})
	}
	add(event.Capital, 0, 100*math.Sqrt(b.rate))
	add(event.PremiumRate, 0, 105*b.rate)
	for at := random.ExpFloat64() / b.rate; at < b.years; at += random.ExpFloat64() / (b.rate * math.Exp(b.growth*at)) {
		count := 1
		if random.Float64() < b.storms {
			count = 60
		}
		for range count {
			add(event.Claim, at, b.size(random))
		}
	}
	add(event.Tick, b.years, 0)
	setup := backtest.Setup{Windows: experience.Windows{Law: 5, Rate: 2}, Options: estimators.Options{Law: b.law, Horizons: []float64{0.25}}}
	comparison, err := backtest.Run(t.Context(), &events, backtest.Plan{
		EveryYears: 1.0 / 12, Settings: []backtest.Settings{{For: func(string) backtest.Setup { return setup }}},
	})
	require.NoError(t, err)
	return comparison.Runs[0].Portfolios[0].Honesty
}

func TestTrueModelsPassAndWrongOnesFail(t *testing.T) {
	for name, want := range map[string]honesty.Verdict{
		"true-light": honesty.Consistent, "true-heavy": honesty.Consistent,
		"light-law": honesty.TooOptimistic, "rising-rate": honesty.TooOptimistic, "clustered": honesty.TooOptimistic,
	} {
		t.Run(name, func(t *testing.T) {
			report := books[name].judge(t, 1)
			assert.Equal(t, want, report.Fitted.Verdict, report.Sentence)
			assert.Equal(t, 12*int(books[name].years)-1, len(report.Periods)+report.Unforecast)
			assert.Len(t, report.Horizons[0].Windows, len(report.Periods)/3)
		})
	}
}

// BenchmarkVerdicts measures how often each verdict comes, over as many books as -benchtime asks for.
func BenchmarkVerdicts(b *testing.B) {
	for name, book := range books {
		b.Run(name, func(b *testing.B) {
			counts, seed := map[string]float64{}, uint64(100)
			for b.Loop() {
				seed++
				report := book.judge(b, seed)
				counts[string(report.Fitted.Verdict)]++
				for _, check := range report.Checks {
					if check.Verdict == honesty.TooOptimistic || check.Verdict == honesty.TooCautious {
						counts["failed-"+check.Name]++
					}
				}
			}
			for what, count := range counts {
				b.ReportMetric(count, what)
			}
		})
	}
}
