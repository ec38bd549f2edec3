package honesty

import (
	"fmt"
	"math"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/human"
)

const (
	// level is the most often that one check, or the overall verdict, fails honest forecasts.
	level = 0.05
	// A check passes only if it had this power against forecasts that understate a risk by the material factor.
	power, material = 0.8, 3
	// periodShare is the part of the overall level that each of the four checks of periods gets. Those of windows share the rest.
	periodShare = 0.2
	// mostYears is the longest history that is worth naming.
	mostYears = 10_000
)

// sides holds the chance that honest forecasts would look at least as optimistic, and at least as cautious.
type sides struct{ optimistic, cautious float64 }

// finding is a Check with what the overall verdict needs.
type finding struct {
	Check
	// allowed allows for estimation error.
	allowed sides
	// share is the check's part of the overall level, or 0 for an equal part of the rest.
	share float64
}

func untried(name, title, why string) finding {
	return finding{Check: Check{Name: name, Title: title, Verdict: TooShort, Sentence: why}, allowed: sides{1, 1}}
}

// decide gives the verdict. Shortfall is the history that the check needs for its power, over the years that it had.
func (f *finding) decide(p sides, spanYears, shortfall float64) {
	f.PValue = new(min(2*p.optimistic, 2*p.cautious, 1))
	switch {
	case p.optimistic <= level/2:
		f.Verdict = TooOptimistic
	case p.cautious <= level/2:
		f.Verdict = TooCautious
	case shortfall <= 1:
		f.Verdict = Consistent
	default:
		f.Verdict, f.YearsNeeded = TooShort, yearsNeeded(spanYears*shortfall)
	}
}

// yearsNeeded rounds up to two significant digits, and is nil beyond any history.
func yearsNeeded(span float64) *float64 {
	if !(span <= mostYears) {
		return nil
	}
	scale := math.Pow(10, 1-math.Floor(math.Log10(span)))
	if scale < 1 {
		unit := math.Round(1 / scale)
		return new(math.Ceil(span/unit) * unit)
	}
	return new(math.Ceil(span*scale) / scale)
}

func (f *finding) failed() bool { return f.Verdict == TooOptimistic || f.Verdict == TooCautious }

// say follows the facts with what the verdict makes of them.
func (f *finding) say(facts string) {
	switch {
	case f.failed() && *f.PValue < 1e-4:
		f.Sentence = facts + ". Honest forecasts are this far out less than once in 10,000 histories."
	case f.failed():
		f.Sentence = fmt.Sprintf("%s. Honest forecasts are this far out at most once in %s histories.", facts, human.Number(math.Floor(1 / *f.PValue)))
	case f.Verdict == Consistent:
		f.Sentence = facts + ". That is within chance."
	default:
		f.Sentence = facts + ". " + wouldTake(f.YearsNeeded)
	}
}

func wouldTake(span *float64) string {
	if span == nil {
		return "No history of any real length could confirm such forecasts."
	}
	return "It would take about " + human.Duration(*span) + " of forecasts to judge."
}

// overall judges the fitted model. It splits the level among the checks (Bonferroni), and reads each with the allowance for estimation error.
func overall(findings []finding, periods []period) (Verdict, string) {
	rest, sharing := 1.0, 0.0
	for i := range findings {
		if rest -= findings[i].share; findings[i].share == 0 && findings[i].Trials > 0 {
			sharing++
		}
	}
	var optimistic, cautious, doubtful, excused, against []string
	unjudged := 0
	for i := range findings {
		f := &findings[i]
		share, title := f.share, strings.ToLower(f.Title[:1])+f.Title[1:]
		if share == 0 {
			share = rest / max(sharing, 1)
		}
		if f.Verdict == TooOptimistic {
			against = append(against, title)
		}
		switch {
		case f.Verdict == TooOptimistic && f.allowed.optimistic <= share*level/2:
			optimistic = append(optimistic, title)
		case f.Verdict == TooCautious && f.allowed.cautious <= share*level/2:
			cautious = append(cautious, title)
		case f.failed() && *f.PValue <= share*level:
			doubtful = append(doubtful, title)
		case f.failed():
			excused = append(excused, title)
		case f.Verdict == TooShort:
			unjudged++
		}
	}
	const beyond = "by more than chance and estimation error explain"
	switch {
	case len(optimistic) > 0:
		return TooOptimistic, fmt.Sprintf("The fitted model understated the risk %s. See %s.", beyond, strings.Join(optimistic, "; "))
	case len(cautious) > 0 && len(against) > 0: // The model is shown to be wrong, so chance excuses no other failure.
		return TooOptimistic, fmt.Sprintf("The fitted model understated the risk of bad outcomes (see %s), though it overstated the usual ones (see %s).",
			strings.Join(against, "; "), strings.Join(cautious, "; "))
	case len(cautious) > 0:
		return TooCautious, fmt.Sprintf("The fitted model overstated the risk %s. See %s.", beyond, strings.Join(cautious, "; "))
	case len(doubtful) > 0:
		return TooShort, "The fitted model was out by more than chance explains, but it rested on too little history " +
			"to tell a wrong model from estimation error. See " + strings.Join(doubtful, "; ") + "."
	case len(periods) == 0:
		return TooShort, "There is nothing to judge: no whole period followed an assessment with enough claims for a forecast."
	}
	var spanYears, evidence float64
	for i := range periods {
		spanYears, evidence = spanYears+periods[i].years, evidence+(1-periods[i].zero)*periods[i].worth()
	}
	verdict, sentence := Consistent, fmt.Sprintf("Claims over %s were consistent with the fitted model.", human.Counted(len(periods), "period"))
	if evidence < periodsForOverall {
		verdict, sentence = TooShort, fmt.Sprintf("A history of %s is too short to confirm the fitted model. %s",
			human.Counted(len(periods), "period"), wouldTake(yearsNeeded(spanYears*periodsForOverall/evidence)))
	} else if unjudged > 0 {
		sentence += fmt.Sprintf(" The history is too short for %d of the %d checks, so what they test is not confirmed.", unjudged, len(findings))
	}
	if len(excused) > 0 {
		sentence += fmt.Sprintf(" Taken alone, %s failed (%s), which chance can explain among so many.",
			human.Counted(len(excused), "check"), strings.Join(excused, "; "))
	}
	return verdict, sentence
}

// few writes an expected count.
func few(expected float64) string {
	switch {
	case expected < 0.001:
		return "under 0.001"
	case expected < 10:
		return fmt.Sprintf("%.2g", expected)
	}
	return human.Number(math.Round(expected))
}
