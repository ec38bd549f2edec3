package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// family is a family of package law, by its name there, and the way to fit it.
type family struct {
	name string
	fit  func(*Sample) (estimate, error)
	// tail is that of every member, or AnyTail if it depends on the parameters.
	tail figure.Tail
}

var families = []family{
	{"exponential", exponential, figure.LightTail},
	{"gamma", gamma, figure.LightTail},
	{"weibull", weibull, figure.AnyTail},
	{"lognormal", lognormal, figure.HeavyTail},
	{"pareto", pareto, figure.HeavyTail},
	{"halfnormal", halfnormal, figure.LightTail},
	{"mixexp", mixexp, figure.LightTail},
	{"burr", burr, figure.HeavyTail},
	{"loggamma", loggamma, figure.HeavyTail},
	{"benktander1", benktander1, figure.HeavyTail},
	{"benktander2", benktander2, figure.HeavyTail},
}

// estimate is one member of a family. The parameters are in the claims' currency;
// the log-likelihood and ln F̄ take amounts in units of the sample's mean.
type estimate struct {
	parameters  []parameter // A name that repeats is a list.
	tied        int         // How many of the parameters follow from the others.
	free        []float64   // Where a search found it.
	logLik      float64
	logSurvival func(x float64) float64
}

type parameter struct {
	name  string
	value float64
}

// Result is one family's fit by maximum likelihood.
type Result struct {
	Family string
	// Note says why the family could not be fitted. The fields below it are then unset.
	Note string
	// Law is the law of a recorded claim, with the sample's threshold and limit.
	Law law.Law
	// Parameters are those of the family before the threshold and the limit. Each is a float64 or a list of them.
	Parameters                        map[string]any
	LogLik, AIC, BIC, AndersonDarling float64
	// Mean is the mean of Law, to set beside the sample's. It may be +Inf.
	Mean float64

	parameters []parameter
}

// Families names the families that can be fitted.
func Families() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// TailOf is the kind of tail that every law fitted under a setting has, or AnyTail if that depends on the claims.
func TailOf(setting string, limited bool) figure.Tail {
	if limited || setting == Empirical {
		return figure.LightTail
	}
	if at := slices.IndexFunc(families, func(f family) bool { return f.name == setting }); at >= 0 {
		return families[at].tail
	}
	return figure.AnyTail
}

// FitAll fits every family, and ranks them by AIC with the failures last.
func (s *Sample) FitAll() []Result {
	results := make([]Result, len(families))
	for i, f := range families {
		results[i] = s.Fit(f.name)
	}
	rank := func(r Result) float64 {
		if r.Law == nil {
			return math.Inf(1)
		}
		return r.AIC
	}
	slices.SortStableFunc(results, func(a, b Result) int { return cmp.Compare(rank(a), rank(b)) })
	return results
}

// Fit fits one of Families.
func (s *Sample) Fit(name string) Result {
	result, err := s.fit(name)
	if err != nil {
		return Result{Family: name, Note: err.Error()}
	}
	return result
}

func (s *Sample) fit(name string) (Result, error) {
	at := slices.IndexFunc(families, func(f family) bool { return f.name == name })
	switch {
	case at < 0:
		return Result{}, fmt.Errorf("there is no such family; use one of %s", strings.Join(Families(), ", "))
	case s.Count == 0:
		return Result{}, errNoClaims
	case s.Count == s.Capped:
		return Result{}, errors.New("every claim is at the limit")
	}
	best, err := families[at].fit(s)
	if err != nil {
		return Result{}, err
	}
	result := Result{Family: name, Parameters: map[string]any{}, LogLik: best.logLik - s.uncapped()*math.Log(s.Mean), parameters: best.parameters}
	estimated := float64(len(best.parameters) - best.tied)
	result.AIC, result.BIC = 2*estimated-2*result.LogLik, math.Log(float64(s.Count))*estimated-2*result.LogLik
	for _, p := range best.parameters {
		if first, repeats := result.Parameters[p.name].(float64); repeats {
			result.Parameters[p.name] = []float64{first, p.value}
		} else {
			result.Parameters[p.name] = p.value
		}
	}
	result.Law, err = s.lawOf(name, best.parameters, 1)
	if err == nil {
		result.Mean = result.Law.Moment(1)
		result.AndersonDarling = s.andersonDarling(best.logSurvival)
	}
	if err != nil || !finite(result.LogLik+result.AndersonDarling) || math.IsNaN(result.Mean) {
		return Result{}, fmt.Errorf("the best fit (%s) is too extreme to compute with", spell(best.parameters, 1))
	}
	return result, nil
}

// lawOf is the law of a recorded claim, when the family's amounts are multiplied by factor.
func (s *Sample) lawOf(family string, parameters []parameter, factor float64) (law.Law, error) {
	whole, err := law.Parse(family+":"+spell(parameters, factor), nil)
	if err != nil {
		return nil, err
	}
	return law.Bound(whole, s.Above, s.Limit)
}

func spell(parameters []parameter, factor float64) string {
	var text strings.Builder
	for i, p := range parameters {
		switch p.name {
		case "mean", "means", "scale", "min":
			p.value *= factor
		case "meanlog":
			p.value += math.Log(factor)
		}
		if i > 0 && p.name == parameters[i-1].name {
			text.WriteString("/")
		} else {
			text.WriteString("," + p.name + "=")
		}
		text.WriteString(strconv.FormatFloat(p.value, 'g', -1, 64))
	}
	return text.String()[1:]
}

var errNoClaims = errors.New("there are no claims")

// varied is the check of a family with a shape: the claims must show one.
func (s *Sample) varied() error {
	if s.variation() < 1e-6 {
		return errors.New("the claims are all equal, or within a millionth of it, so they show no shape")
	}
	return nil
}
