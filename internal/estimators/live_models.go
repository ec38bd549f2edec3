package estimators

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/periods"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	// maxLiveDates bounds the reporting dates of an assessment: ten years of weeks.
	maxLiveDates = 530
	// liveQuantile is the quantile of next year's total claims that every assessment gives.
	liveQuantile = 0.995
)

// Models are a portfolio's settings for the models beyond the classical one. The zero value has none.
type Models struct {
	// Renewal fits the waits between claims, in place of Poisson arrivals.
	Renewal bool
	// Interest is a force a year.
	Interest float64
	// Reporting is the years between reporting dates. With inflation it is a year, unless set.
	Reporting float64
	// Inflation is a rate a year, and InflationLaw the law that it is drawn from instead.
	Inflation    float64
	InflationLaw law.Law
}

// Slow reports whether an assessment takes many times as long as a classical one.
func (m *Models) Slow() bool { return m.Renewal || m.Interest != 0 || m.hasDates() }

func (m *Models) hasDates() bool {
	return m.Reporting != 0 || m.Inflation != 0 || m.InflationLaw != nil
}

// Gives reports whether assessments under these settings have the figure at a path that CheckMeasure accepts.
func (o *Options) Gives(path string) bool {
	switch group, _, _ := strings.Cut(path, "."); {
	case group == "periods":
		date, _ := strconv.Atoi(strings.TrimPrefix(path, "periods.ruin_by_period.")) // 0 for its other figures
		return o.hasDates() && date < o.dates(o.Horizons)
	case group == "interest" || path == "model.interest":
		return o.Interest != 0
	case path == "refined_bound":
		return o.Renewal
	}
	return true
}

// dates is how many reporting dates reach the longest horizon.
func (m *Models) dates(horizons []float64) int {
	longest := slices.Max(append([]float64{1}, horizons...))
	return int(min(math.Ceil(longest/cmp.Or(m.Reporting, 1)-1e-9), math.MaxInt32))
}

func (m *Models) check(horizons []float64) error {
	dated := "reporting"
	if m.Reporting == 0 {
		dated = "inflation"
	}
	switch {
	case !(m.Interest >= 0 && m.Interest <= MaxInterest):
		return fmt.Errorf("interest: %v is not a force from 0 to %d a year, such as 0.03 for 3%%", m.Interest, MaxInterest)
	case !(m.Inflation > -1 && m.Inflation <= 1):
		return fmt.Errorf("inflation: %v is not a rate a year above -1 and up to 1, such as 0.04 for 4%%", m.Inflation)
	case !m.hasDates():
		return nil
	case m.Renewal:
		return fmt.Errorf("%s is not supported with arrivals: renewal, as a period's total needs Poisson counts", dated)
	case m.Interest != 0:
		return fmt.Errorf("%s is not supported with interest, as the model of reporting dates earns none", dated)
	case m.InflationLaw != nil && cmp.Or(m.Reporting, 1) != 1:
		return errors.New("inflation drawn from a law is not supported with reporting other than 1y; give a fixed rate")
	case m.dates(horizons) > maxLiveDates:
		return fmt.Errorf("reporting: %s gives more than %d dates within the longest horizon", years.Format(m.Reporting), maxLiveDates)
	}
	return nil
}

// addPeriods gives the figures at reporting dates, which are counted from the clock.
func (a *Assessment) addPeriods(model Model, m *Models, request Request) (err error) {
	span := cmp.Or(m.Reporting, 1)
	a.Periods, err = Periods(periods.Model{
		Claims: model.Claims, Rate: model.Rate * span, Premiums: []float64{model.Premium * span}, Surplus: model.Surplus,
		Inflation: math.Expm1(span * math.Log1p(m.Inflation)), InflationLaw: m.InflationLaw,
	}, periods.Request{Periods: m.dates(request.Horizons), Target: request.Target})
	if err == nil {
		a.Periods.PeriodYears = span
		a.adopt("periods.", a.Periods.Errors, a.Periods.Notes)
	}
	return err
}

// addAggregate gives next year's total claims.
func (a *Assessment) addAggregate(model Model, seen uncertainty.Dispersion) (err error) {
	quantiles := []float64{liveQuantile}
	switch dispersion := model.dispersion(); {
	case model.overdispersed(seen):
		a.Aggregate, err = collective(model.Claims, model.Rate, seen.Ratio, quantiles, quickPoints)
		a.Notes["aggregate"] = fmt.Sprintf("claim counts vary %.3g times as much as Poisson ones, so they are taken as negative binomial", seen.Ratio)
	case model.Waits == nil:
		a.Aggregate, err = Aggregate(model.Claims, model.Rate, quantiles)
	default:
		a.Aggregate, err = AggregateCollective(model.Claims, model.Rate, max(dispersion, 1), quantiles)
		a.Notes["aggregate"] = fmt.Sprintf("renewal counts vary %.3g times as much as Poisson ones; they are approximated by negative "+
			"binomial counts if that is more, and by Poisson counts, which err on the high side, if it is less", dispersion)
	}
	if err == nil {
		a.adopt("aggregate.", a.Aggregate.Errors, a.Aggregate.Notes)
	}
	return err
}

// adopt files a part's errors and notes under their paths in the whole, where readers and rules look for them.
// The errors of the surplus at each date, which run to hundreds, stay with the part.
func (a *Assessment) adopt(prefix string, estimates map[string]float64, notes map[string]string) {
	for path, estimate := range estimates {
		if !strings.HasPrefix(path, "surplus_by_period.") {
			a.Errors[prefix+path] = estimate
		}
	}
	for path, note := range notes {
		a.Notes[prefix+path] = note
	}
}
