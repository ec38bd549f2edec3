package estimators

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/periods"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	// maxLiveDates bounds the reporting dates of an assessment: ten years of weeks.
	maxLiveDates = 530
	// liveQuantile is the quantile of next year's total claims that every assessment gives.
	liveQuantile = 0.995
)

// addPeriods gives the figures at reporting dates, which are counted from the clock.
func (a *Assessment) addPeriods(model model.Model, m *Models, request engine.Request) (err error) {
	span := cmp.Or(m.Reporting, 1)
	a.Periods, err = Periods(periods.Model{
		Claims: model.Claims, Rate: model.Rate * span, Premiums: []float64{model.Premium * span}, Surplus: model.Surplus,
		Inflation: math.Expm1(span * math.Log1p(m.Inflation)), InflationLaw: m.InflationLaw,
	}, periods.Request{Periods: m.dates(request.Horizons), Target: request.Target})
	if err == nil {
		a.Periods.PeriodYears = span
		a.Adopt("periods.", &a.Periods.Footnotes, "surplus_by_period.") // Those errors run to hundreds.
		if longest := slices.Max(append([]float64{1}, request.Horizons...)); m.datesTo(longest) > maxLiveDates {
			a.Notes["periods"] = fmt.Sprintf("the reporting dates stop short of the horizon of %s, which would take more than %d",
				years.Format(longest), maxLiveDates)
		}
	}
	return err
}

// addAggregate gives next year's total claims.
func (a *Assessment) addAggregate(m model.Model) (err error) {
	points := quickPoints
	switch {
	case m.Dispersion > 0:
		a.Notes["aggregate"] = fmt.Sprintf("claim counts vary %.3g times as much as Poisson ones, so they are taken as negative binomial", m.Dispersion)
	case m.Waits != nil:
		points = finePoints
		a.Notes["aggregate"] = fmt.Sprintf("renewal counts vary %.3g times as much as Poisson ones; they are approximated by negative "+
			"binomial counts if that is more, and by Poisson counts, which err on the high side, if it is less", m.ArrivalDispersion())
	}
	if a.Aggregate, err = collective(m.Claims, m.Rate, m.CountDispersion(), []float64{liveQuantile}, points); err == nil {
		a.Adopt("aggregate.", &a.Aggregate.Footnotes, "")
	}
	return err
}
