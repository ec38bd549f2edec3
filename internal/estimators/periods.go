package estimators

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/periods"
)

// PeriodFigures holds the figures of a book that is judged at reporting dates. As in an Assessment, a figure
// that is infinite or cannot be computed is nil, with its reason in Notes under its path from here.
type PeriodFigures struct {
	Model PeriodModelFigures `json:"model"`
	// PeriodYears is the length of a period in a portfolio's assessment.
	PeriodYears float64 `json:"period_years,omitempty"`
	// RuinByPeriod is the chance of ruin at each date or an earlier one, and Method says how the dates' figures were found.
	RuinByPeriod []*float64 `json:"ruin_by_period"`
	Method       string     `json:"method"`
	// SurplusByPeriod is the law of the surplus at each date, given no ruin so far. Its quantiles are at SurplusLevels.
	SurplusByPeriod []SurplusLaw `json:"surplus_by_period"`
	SurplusLevels   []float64    `json:"surplus_levels"`
	// The deficit is given ruin by the last date.
	DeficitMean *float64        `json:"deficit_mean"`
	DeficitTail []DeficitChance `json:"deficit_tail,omitempty"`
	// CapitalNeeded is the least starting surplus that keeps ruin by the last date to Target.
	Target        float64  `json:"target"`
	CapitalNeeded *float64 `json:"capital_needed"`

	Ultimate              PeriodUltimate `json:"ultimate"`
	AdjustmentCoefficient *float64       `json:"adjustment_coefficient"`
	LundbergBound         *float64       `json:"lundberg_bound"`

	figure.Footnotes
}

// PeriodModelFigures describes the model behind PeriodFigures. Rates and amounts are a period's, before inflation.
type PeriodModelFigures struct {
	Claims string `json:"claims"`
	// Rate is absent when Claims is the law of a period's total.
	Rate           float64   `json:"rate,omitempty"`
	ExpectedClaims *float64  `json:"expected_claims"`
	Premiums       []float64 `json:"premiums"`
	// Loading is that of the last premium, which goes on for ever.
	Loading      float64 `json:"loading"`
	Surplus      float64 `json:"surplus"`
	RuinAtZero   bool    `json:"ruin_at_zero,omitempty"`
	Inflation    float64 `json:"inflation,omitempty"`
	InflationLaw string  `json:"inflation_law,omitempty"`
}

// SurplusLaw describes the surplus at one date.
type SurplusLaw struct {
	Mean      *float64   `json:"mean"`
	Quantiles []*float64 `json:"quantiles"`
}

// PeriodUltimate holds the figures for all dates, for ever.
type PeriodUltimate struct {
	Ruin          *float64 `json:"ruin"`
	CapitalNeeded *float64 `json:"capital_needed"`
	Method        string   `json:"method"`
	// The deficit is given ruin at any date.
	DeficitMean *float64        `json:"deficit_mean"`
	DeficitTail []DeficitChance `json:"deficit_tail,omitempty"`
}

// Periods assesses a book that is judged at reporting dates. It fails only for input that is not a model.
func Periods(model periods.Model, request periods.Request) (*PeriodFigures, error) {
	result, err := periods.Solve(model, request)
	if err != nil {
		return nil, err
	}
	f := &PeriodFigures{
		Method: result.Method, SurplusLevels: periods.Levels[:], Target: request.Target,
		Footnotes: figure.NewFootnotes(),
	}
	f.describe(model)
	record := func(path string, figure figure.Figure) *float64 {
		value := f.Record(path, figure)
		if value != nil && figure.Reason != "" {
			f.Notes[path] = figure.Reason
		}
		return value
	}
	for i, date := range result.Dates {
		f.RuinByPeriod = append(f.RuinByPeriod, record(fmt.Sprintf("ruin_by_period.%d", i), date.Ruin))
		surplus := SurplusLaw{Mean: record(fmt.Sprintf("surplus_by_period.%d.mean", i), date.Mean)}
		for j, quantile := range date.Quantiles {
			surplus.Quantiles = append(surplus.Quantiles, record(fmt.Sprintf("surplus_by_period.%d.quantiles.%d", i, j), quantile))
		}
		f.SurplusByPeriod = append(f.SurplusByPeriod, surplus)
	}
	deficit := func(path string, d periods.Deficit) (mean *float64, tail []DeficitChance) {
		for i, chance := range d.Tail {
			tail = append(tail, DeficitChance{Over: new(request.Deficits[i]), Chance: record(fmt.Sprintf("%sdeficit_tail.%d.chance", path, i), chance)})
		}
		return record(path+"deficit_mean", d.Mean), tail
	}
	f.DeficitMean, f.DeficitTail = deficit("", result.Deficit)
	f.CapitalNeeded = record("capital_needed", result.Capital)
	f.Ultimate = PeriodUltimate{Ruin: record("ultimate.ruin", result.Ever), CapitalNeeded: record("ultimate.capital_needed", result.CapitalEver), Method: result.MethodEver}
	f.Ultimate.DeficitMean, f.Ultimate.DeficitTail = deficit("ultimate.", result.DeficitEver)
	f.AdjustmentCoefficient = record("adjustment_coefficient", result.Adjustment)
	f.LundbergBound = record("lundberg_bound", result.Lundberg)
	return f, nil
}

func (f *PeriodFigures) describe(model periods.Model) {
	expected := model.Expected()
	f.Model = PeriodModelFigures{
		Claims: model.Claims.String(), Rate: model.Rate, Premiums: model.Premiums, Loading: model.Premium(periods.MaxPeriods)/expected - 1,
		Surplus: model.Surplus, RuinAtZero: model.RuinAtZero, Inflation: model.Inflation,
	}
	if math.IsInf(expected, 1) {
		f.Record("model.expected_claims", figure.Infinite(figure.NoMean))
	} else {
		f.Model.ExpectedClaims = &expected
	}
	if model.InflationLaw != nil {
		f.Model.InflationLaw = model.InflationLaw.String()
	}
	if len(model.Premiums) > 1 {
		f.Notes["model.premiums"] = "the last premium goes on for every later period"
	}
	if model.Surplus < 0 {
		f.Notes["model.surplus"] = "the surplus is below zero now, but it is first checked at the end of the first period"
	}
}
