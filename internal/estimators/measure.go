package estimators

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/fit"
	"github.com/ruinwatch/ruinwatch/internal/estimators/reserve"
)

// HorizonPath starts the JSON path of each figure of the horizon at an index.
func HorizonPath(i int) string { return "horizons." + strconv.Itoa(i) + "." }

// SameHorizon allows for the same duration in two units, 12mo and 365.25d, which may differ in its last bit.
func SameHorizon(a, b float64) bool { return math.Abs(a-b) <= 1e-12*a }

// Path is the JSON path of what a rule names. With horizonYears 0 that is a path already, such as "ultimate.ruin";
// otherwise it is a key of that horizon, such as "ruin". A horizon of +Inf is the ultimate one.
func (a *Assessment) Path(measure string, horizonYears float64) string {
	switch {
	case horizonYears == 0:
		return measure
	case math.IsInf(horizonYears, 1):
		return "ultimate." + measure
	}
	horizon := HorizonPath(slices.IndexFunc(a.Horizons, func(h Horizon) bool { return SameHorizon(h.Years, horizonYears) }))
	if key, ok := strings.CutPrefix(measure, forecastPath); ok {
		return forecastPath + horizon + key
	}
	return horizon + measure
}

// Figure gives what a rule names, as Path reads it, with its error or the reason that it is missing.
func (a *Assessment) Figure(measure string, horizonYears float64) figure.Figure {
	if a == nil {
		return figure.Unknown("there is no assessment yet")
	}
	path := a.Path(measure, horizonYears)
	switch value, found := figure.At(a, path); {
	case value != nil:
		return figure.Figure{Value: *value, Error: a.Errors[path]}
	case a.Infinite(path):
		return figure.Infinite(a.Reason(path))
	case !found && strings.Contains(path, HorizonPath(-1)):
		return figure.Unknown("this horizon was not among its settings")
	}
	// A part that is missing as a whole has one reason for all its figures.
	for a.Notes[path] == "" && strings.Contains(path, ".") {
		path = path[:strings.LastIndex(path, ".")]
	}
	return figure.Unknown(cmp.Or(a.Notes[path], "this portfolio's model has no such figure"))
}

// Measure is the value of a Figure. An infinite one is +Inf, and ok is false for one that is missing.
func (a *Assessment) Measure(measure string, horizonYears float64) (value float64, ok bool) {
	if value = a.Figure(measure, horizonYears).Value; math.IsNaN(value) {
		return 0, false
	}
	return value, true
}

// watchable lists what a rule may name, without a horizon and with one: the figures that a portfolio's
// assessment has a place for, under any model. It has a target, but no band or time to exceed.
var watchable = sync.OnceValues(func() (plain, ofHorizon []string) {
	a := layout(engine.Request{Target: DefaultTarget, Horizons: []float64{1}})
	a.Model.Interest, a.Forecast = new(0.0), newForecast([]float64{1})
	a.Scenarios = map[string]*ScenarioFigures{figure.AnyScenario: {}}
	a.Reserved = &Reserved{ReserveOf(&reserve.Estimate{})}
	a.Aggregate = &AggregateFigures{Quantiles: make([]AggregateQuantile, 1)}
	a.Periods = &PeriodFigures{RuinByPeriod: make([]*float64, 1)}
	for _, o := range a.outlooks() {
		o.Uncertainty = &Uncertainty{Interval: &figure.Interval{}}
	}
	figure.Each(a, func(path string, _ **float64) {
		if before, after, ok := strings.Cut(path, HorizonPath(0)); ok {
			ofHorizon = append(ofHorizon, before+after)
		} else {
			plain = append(plain, path)
		}
	})
	slices.Sort(plain)
	slices.Sort(ofHorizon)
	return plain, ofHorizon
})

const ruinByDate = "periods.ruin_by_period."

// CheckMeasure tells whether a rule may watch a measure, with or without a horizon.
func CheckMeasure(measure string, withHorizon bool) error {
	plain, ofHorizon := watchable()
	_, key, _ := figure.CutScenario(measure)
	isPlain, isOfHorizon := slices.Contains(plain, measure) || slices.Contains(plain, figure.ScenarioPath(figure.AnyScenario)+key) || figure.KeyOf(measure) == ruinByDate+"0", slices.Contains(ofHorizon, measure)
	switch {
	case withHorizon && isOfHorizon, !withHorizon && isPlain:
		return nil
	case isPlain:
		return fmt.Errorf("%q takes no horizon; remove the horizon, or watch one of %s", measure, strings.Join(ofHorizon, ", "))
	case isOfHorizon && slices.Contains(plain, "ultimate."+measure):
		return fmt.Errorf("%q needs a horizon; add one, or watch ultimate.%s", measure, measure)
	case isOfHorizon:
		return fmt.Errorf("%q needs a horizon, such as horizon: 1y", measure)
	}
	return fmt.Errorf("%.60q is not a figure of an assessment; use one of %s, or with a horizon one of %s",
		measure, strings.Join(plain, ", "), strings.Join(ofHorizon, ", "))
}

// Lacks says why assessments under these settings never have a figure that CheckMeasure accepts. It is empty if they may.
func (o *Options) Lacks(measure string, horizonYears float64) string {
	entry := figure.Describe(measure)
	if horizonYears != 0 {
		index := slices.IndexFunc(o.Horizons, func(h float64) bool { return SameHorizon(h, horizonYears) })
		if err := checkHorizon(index, horizonYears); err != nil {
			return err.Error()
		}
	}
	switch tail := fit.TailOf(o.Law, o.Limit > 0); {
	case entry.Tail == figure.LightTail && tail == figure.HeavyTail:
		return "law: " + o.Law + " has a heavy tail, and so no adjustment coefficient; a limit brings it back"
	case entry.Tail == figure.HeavyTail && tail == figure.LightTail:
		return "this is a figure of a heavy tail, and these claims have a light one"
	}
	switch group, _, _ := strings.Cut(entry.Key, "."); {
	case o.LacksScenario(measure):
		return "there is no scenario of that name; define it under scenarios"
	case group == "periods" && !o.hasDates():
		return "there are no reporting dates; set reporting or inflation"
	case group == "periods" && indexIn(measure) >= o.dates(o.Horizons):
		return fmt.Sprintf("the horizons reach only %d reporting dates, which are counted from 0", o.dates(o.Horizons))
	case entry.Key == "model.interest" && o.Interest == 0:
		return "no interest is set"
	case group == "periods" || group == "forecast" || group == "scenarios" || group == "reserve" || group == "aggregate" || entry.Given && entry.Scope == figure.Whole || entry.Trailing:
		return ""
	}
	return engine.Of(o.traits()).Lacks(entry.Key, horizonYears != 0)
}
