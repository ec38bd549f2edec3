package estimators

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Measure gives the figure that an alert rule watches. With horizonYears 0, path is a JSON
// path such as "ultimate.ruin"; otherwise it is a key of that horizon, such as "ruin".
// An infinite figure is +Inf. ok is false when the figure is absent or cannot be computed.
func (a *Assessment) Measure(path string, horizonYears float64) (value float64, ok bool) {
	if a == nil {
		return 0, false
	}
	if horizonYears != 0 {
		// The same duration in two units, 12mo and 365.25d, may differ in its last bit.
		i := slices.IndexFunc(a.Horizons, func(h Horizon) bool { return math.Abs(h.Years-horizonYears) <= 1e-12*h.Years })
		path = horizonPath(i) + path
	}
	for at, figure := range a.figures() {
		switch {
		case at != path:
		case figure != nil:
			return *figure, true
		case a.Infinite(path):
			return math.Inf(1), true
		}
	}
	return 0, false
}

// Watched is Measure for a rule that waits until the fit rests on some number of claims.
func (a *Assessment) Watched(path string, horizonYears float64, minClaims int64) (value float64, ok bool) {
	if a != nil && a.Fit != nil && a.Fit.Claims < minClaims {
		return 0, false
	}
	return a.Measure(path, horizonYears)
}

// CheckMeasure tells whether a rule may watch path, with or without a horizon.
func CheckMeasure(path string, withHorizon bool) error {
	// A portfolio's assessment has a target, but no band or time to exceed: a rule on those could never fire.
	live := Request{Target: 0.5}
	whole, outlook := everyModel(live), newOutlook(live)
	outlook.Uncertainty = &Uncertainty{Interval: &Interval{}}
	whole.Ultimate.Uncertainty = outlook.Uncertainty
	plain := slices.Sorted(maps.Keys(maps.Collect(whole.figures())))
	ofHorizon := slices.Sorted(maps.Keys(maps.Collect(figuresOf(outlook))))
	isPlain, isOfHorizon := slices.Contains(plain, anyDate(path)), slices.Contains(ofHorizon, path)
	switch {
	case withHorizon && isOfHorizon, !withHorizon && isPlain:
		return nil
	case isPlain:
		return fmt.Errorf("%q takes no horizon; remove the horizon, or watch one of %s", path, strings.Join(ofHorizon, ", "))
	case isOfHorizon:
		return fmt.Errorf("%q needs a horizon; add one, or watch ultimate.%s", path, path)
	}
	return fmt.Errorf("%.60q is not a figure of an assessment; use one of %s, or with a horizon one of %s",
		path, strings.Join(plain, ", "), strings.Join(ofHorizon, ", "))
}

// IsChance reports whether a measure that CheckMeasure accepts is a probability, or a bound on one.
func IsChance(measure string) bool {
	key := strings.TrimPrefix(strings.TrimPrefix(anyDate(measure), "periods."), "ultimate.")
	return Trails(key) || strings.HasSuffix(key, ".chance") || slices.Contains([]string{
		"ruin", "ruin_by_period.0", "de_vylder", "cramer_lundberg", "heavy_tail", "not_climbed_out", "target",
		"lundberg_bound", "refined_bound", "interest.bound1", "interest.bound2",
	}, key)
}

// Trails reports whether a measure is one that AddUncertainty gives, a moment after the rest.
func Trails(measure string) bool {
	key := strings.TrimPrefix(measure, "ultimate.")
	return key == "ruin_averaged" || key == "interval.0" || key == "interval.1"
}

// everyModel is an empty assessment with a place for the figures of every model that a portfolio may have.
func everyModel(request Request) *Assessment {
	a := newAssessment(request)
	a.Refined, a.Interest, a.Model.Interest = &Refined{}, &InterestFigures{}, new(0.0)
	a.Aggregate = &AggregateFigures{Quantiles: make([]AggregateQuantile, 1)}
	a.Periods = &PeriodFigures{RuinByPeriod: make([]*float64, 1)}
	return a
}

// anyDate spells the path of a reporting date's ruin as that of the first date.
func anyDate(path string) string {
	const prefix = "periods.ruin_by_period."
	if date, ok := strings.CutPrefix(path, prefix); ok {
		if i, err := strconv.Atoi(date); err == nil && i >= 0 && strconv.Itoa(i) == date {
			return prefix + "0"
		}
	}
	return path
}

func horizonPath(i int) string { return "horizons." + strconv.Itoa(i) + "." }

func (a *Assessment) figures() iter.Seq2[string, *float64] { return figuresOf(*a) }

// figuresOf yields every *float64 within a struct, with its JSON path.
func figuresOf(of any) iter.Seq2[string, *float64] {
	return func(yield func(string, *float64) bool) { walk(reflect.ValueOf(of), "", yield) }
}

func walk(v reflect.Value, prefix string, yield func(string, *float64) bool) bool {
	switch {
	case v.Type() == reflect.TypeFor[*float64]():
		figure, _ := reflect.TypeAssert[*float64](v)
		return yield(strings.TrimSuffix(prefix, "."), figure)
	case v.Type() == reflect.TypeFor[*Interval]():
		ends, _ := reflect.TypeAssert[*Interval](v)
		if ends == nil {
			return yield(strings.TrimSuffix(prefix, "."), nil)
		}
		return yield(prefix+"0", &ends[0]) && yield(prefix+"1", &ends[1])
	case v.Kind() == reflect.Pointer && !v.IsNil():
		return walk(v.Elem(), prefix, yield)
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			if !walk(v.Index(i), prefix+strconv.Itoa(i)+".", yield) {
				return false
			}
		}
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
			if option == "omitempty" && value.IsZero() {
				continue // It was not asked for.
			}
			if !field.Anonymous {
				name += "."
			}
			if field.IsExported() && !walk(value, prefix+name, yield) {
				return false
			}
		}
	}
	return true
}
