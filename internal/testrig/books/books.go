// Package books simulates the experience of portfolios, for tests.
package books

import (
	"math/rand/v2"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/daybook"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Experience is two years of a book whose premium is 20% over the claims that it saw.
func Experience(claims law.Law, count int, o estimators.Options) experience.Experience {
	random := rand.New(rand.NewPCG(1, 2))
	summary := fit.NewSummary(o.Above, o.Limit)
	asOf, days, dates := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC), daybook.New(o.Limit), rand.New(rand.NewPCG(3, 4))
	for summary.Count() < int64(count) {
		amount := law.Sample(claims, random)
		summary.Add(amount)
		days.Count(int64(event.At(asOf)/event.Day)-dates.Int64N(730), amount, "", 1)
	}
	return experience.Experience{
		Daybook: days.Record(), WindowYears: 2,
		AsOf: asOf, Events: int64(count) + 5, Surplus: 30_000,
		Premium: 1.2 * summary.Sample().Mean * float64(count) / 2, ExposureYears: 2, RateClaims: int64(count),
		SetApart: 3, Claims: summary,
	}
}
