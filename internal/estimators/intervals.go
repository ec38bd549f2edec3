package estimators

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/engine"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
	"github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty"
)

// NotYet is the note on the figures that Assess leaves to AddUncertainty.
const NotYet = "still being worked out"

var errNotYet = errors.New(NotYet)

// outlooks yields each outlook with the prefix of its paths, the ultimate one last.
func (a *Assessment) outlooks() iter.Seq2[string, *Outlook] {
	return func(yield func(string, *Outlook) bool) {
		for i := range a.Horizons {
			if !yield(HorizonPath(i), &a.Horizons[i].Outlook) {
				return
			}
		}
		yield("ultimate.", &a.Ultimate.Outlook)
	}
}

// withoutUncertainty makes every interval and averaged chance null, for one reason.
func (a *Assessment) withoutUncertainty(reason error) {
	var status figure.Status
	if errors.Is(reason, errNotYet) {
		status = figure.IsPending
	}
	for prefix, o := range a.outlooks() {
		o.Uncertainty = &Uncertainty{}
		a.Mark(prefix+"interval", status, reason.Error())
		a.Mark(prefix+"ruin_averaged", status, reason.Error())
	}
	a.averageByForecast()
}

// averageByForecast makes each horizon's averaged chance of ruin the forecast's. Ruin ever has no forecast.
func (a *Assessment) averageByForecast() {
	for i := 0; a.Forecast != nil && i < len(a.Horizons); i++ {
		path := HorizonPath(i) + "ruin_averaged"
		a.Mark(path, "", "")
		delete(a.Errors, path)
		a.Horizons[i].RuinAveraged = a.Record(path, a.Figure(forecastPath+HorizonPath(i)+"ruin", 0))
	}
}

// AddUncertainty gives each chance of ruin its interval and its average over estimation error.
// The assessment is the one that Assess made of the same experience and options, and may have been stored since.
func AddUncertainty(a *Assessment, e experience.Experience, _ Options) {
	if !a.Pending("ultimate.interval") || a.Fit == nil {
		return // It has no model, has them already, or is only a brief.
	}
	if err := a.addUncertainty(e); err != nil {
		a.withoutUncertainty(fmt.Errorf("estimation error cannot be worked out: %w", err))
	}
}

func (a *Assessment) addUncertainty(e experience.Experience) error {
	sample := e.Claims.Sample()
	if sample.Count != a.Fit.Claims {
		return fmt.Errorf("the assessment rests on %d claims, and %d were given", a.Fit.Claims, sample.Count)
	}
	var questions []uncertainty.Question
	for _, h := range a.Horizons {
		questions = append(questions, uncertainty.Question{Surplus: e.Surplus, Premium: *a.Model.Premium, HorizonYears: h.Years})
	}
	questions = append(questions, uncertainty.Question{Surplus: e.Surplus, Premium: *a.Model.Premium, HorizonYears: math.Inf(1)})
	var remark string
	if a.Model.Traits() != (model.Traits{}) {
		if err := a.proxies(questions); err != nil {
			return err
		}
		remark = "approximate: it is that of a classical book with the same claims and the same chance of ruin"
	}
	for i := range questions { // The claims are as they stand, and the money is scaled in their place.
		questions[i].Surplus, questions[i].Premium = questions[i].Surplus/e.SizeFactor(), questions[i].Premium/e.SizeFactor()
	}
	evidence := uncertainty.Evidence{Sizes: sample, Rate: *a.Model.Rate, RateClaims: float64(e.RateClaims), Dispersion: e.RatePeriods.Dispersion()}
	evidence.Kept = func(gross law.Law) (law.Law, error) { return netOf(gross, e.Cover, e.SizeFactor()) }
	answers, err := evidence.Ruin(questions)
	if err != nil {
		return err
	}
	for prefix, outlook := range a.outlooks() {
		a.recordUncertainty(prefix, outlook, answers[0], remark)
		answers = answers[1:]
	}
	a.averageByForecast()
	return nil
}

func (a *Assessment) recordUncertainty(prefix string, o *Outlook, answer uncertainty.Answer, remark string) {
	interval, averaged := prefix+"interval", prefix+"ruin_averaged"
	o.Uncertainty = &Uncertainty{}
	switch {
	case o.Ruin == nil:
		remark = a.Notes[prefix+"ruin"]
	case math.IsNaN(answer.Mean):
		remark = "the numerical method does not converge for some of the models that the claims leave possible"
	default:
		// The fitted law may lie outside the plausible ones: a family that the settings impose, or one with no tail.
		o.Interval = &figure.Interval{min(answer.Low, *o.Ruin), max(answer.High, *o.Ruin, classical.QuickResolution)}
		o.RuinAveraged, a.Errors[averaged] = &answer.Mean, answer.MeanError+classical.QuickResolution
	}
	for _, path := range []string{interval, averaged} {
		a.Mark(path, "", remark)
	}
}

// proxies turns a question about each outlook into one about a classical book, which is quick enough to solve many times.
func (a *Assessment) proxies(questions []uncertainty.Question) error {
	m, err := a.StoredModel()
	if err != nil {
		return err
	}
	ruin := make([]figure.Figure, len(questions))
	for i, q := range questions {
		ruin[i] = a.Figure("ruin", q.HorizonYears)
	}
	return engine.Proxy(m, questions, ruin)
}
