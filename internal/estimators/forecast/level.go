package forecast

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	// monthDays is whole weeks, which hide the pattern of weekdays.
	monthDays  = 28
	monthYears = monthDays / years.Days
	mostMonths = 130
	// steadyOdds is the log-odds, before the claims are seen, of each discount against the next lower.
	steadyOdds = 0.3
)

var (
	// discounts are how much of its weight the past keeps each month, and dispersions how many times
	// Poisson's the variance of a month is.
	discounts   = [...]float64{0.75, 0.85, 0.92, 0.96, 0.985, 0.999}
	dispersions = [...]float64{1, 1.6, 2.6, 4.5, 8, 16, 40, 100, 400, 2000}
)

// A month holds the cost of its losses, each capped where the tail starts, in units that make it vary as a Poisson count would.
// Its years are its exposure, as time at the book's present size.
type month struct{ cost, years float64 }

// level is where a book stands against its mean over the window.
type level struct{ mean, variance, drift, dispersion float64 }

// followLevel runs a discounted gamma–Poisson filter over the months, oldest first, under each discount and dispersion,
// and averages the results by how well each foresaw the next month (Harvey and Fernandes, 1989).
func followLevel(months []month) level {
	var cost, span float64
	for _, m := range months {
		cost, span = cost+m.cost, span+m.years
	}
	var fits [len(discounts) * len(dispersions)]level
	var logLiks [len(fits)]float64
	best := math.Inf(-1)
	for i := range fits {
		fits[i], logLiks[i] = filter(months, cost/span, discounts[i%len(discounts)], dispersions[i/len(discounts)])
		logLiks[i] += steadyOdds * float64(i%len(discounts))
		best = max(best, logLiks[i])
	}
	var sum level
	var total float64
	for i, f := range fits {
		w := math.Exp(logLiks[i] - best)
		sum = level{sum.mean + w*f.mean, sum.variance + w*f.mean*f.mean*(1+f.variance), sum.drift + w*f.drift, sum.dispersion + w*f.dispersion}
		total += w
	}
	mean := sum.mean / total
	return level{mean * span / cost, math.Log(sum.variance / total / (mean * mean)), sum.drift / total, sum.dispersion / total}
}

// filter gives the cost a year, its relative variance now and what a year adds to that, and the log-likelihood of the months.
func filter(months []month, overall, discount, dispersion float64) (_ level, logLik float64) {
	// The past before the first month counts as one loss at the overall rate, and is never quite forgotten:
	// a long quiet spell does not make the level zero.
	const prior = 1
	shape, exposure, rate := 0.0, 0.0, overall/dispersion
	for i, m := range months {
		shape, exposure = discount*shape, discount*exposure
		a, b, count := shape+prior, exposure+prior/rate, m.cost/dispersion
		if i > 0 {
			logLik += lgamma(a+count) - lgamma(a) - lgamma(count+1) - a*math.Log1p(m.years/b) - count*math.Log1p(b/m.years)
			if count > 0 {
				logLik -= math.Log(dispersion)
			}
		}
		shape, exposure = shape+count, exposure+m.years
	}
	shape, exposure = shape+prior, exposure+prior/rate
	return level{dispersion * shape / exposure, 1 / shape, (1/discount - 1) / shape / monthYears, dispersion}, logLik
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
