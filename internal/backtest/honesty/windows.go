package honesty

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/human"
	"github.com/ruinwatch/ruinwatch/internal/years"
)

const (
	// lengthTolerance is the share by which a window, which must end at an assessment, may differ from its horizon.
	lengthTolerance = 0.05
	// calendarSlack lets a window of calendar months end with the history, though it is a little short of its years.
	calendarSlack = 3 / years.Days
)

// window is a Window with what the checks need to know of its forecast.
type window struct {
	Window
	years float64
	// chance is that of being below zero at some time in the window, and at least its numerical error.
	chance float64
	// timeError and costError are the numerical errors of the predictions.
	timeError, costError float64
	allowance
}

func horizonsOf(steps []Step) (horizons []float64) {
	if len(steps) == 0 || steps[0].Assessment == nil {
		return nil
	}
	for _, h := range steps[0].Assessment.Horizons {
		horizons = append(horizons, h.Years)
	}
	return horizons
}

// cutWindows lays windows end to end from the first forecast, so that no stretch of the path counts twice.
func cutWindows(steps []Step, horizonYears float64) (windows []window) {
	for from := 0; from < len(steps); {
		if to, found := windowEnd(steps, from, horizonYears); found {
			if w, forecast := newWindow(steps[from:to+1], horizonYears); forecast {
				windows, from = append(windows, w), to
				continue
			}
		}
		from++
	}
	return windows
}

// windowEnd finds the step nearest to a horizon after another.
func windowEnd(steps []Step, from int, horizonYears float64) (to int, found bool) {
	over := func(i int) float64 { return yearsBetween(steps[from].At, steps[i].At) - horizonYears }
	last := len(steps) - 1
	if over(last) < -calendarSlack {
		return 0, false
	}
	to = sort.Search(last, func(i int) bool { return over(i) >= 0 })
	if to > from && -over(to-1) < over(to) {
		to--
	}
	return to, math.Abs(over(to)) <= lengthTolerance*horizonYears
}

func newWindow(steps []Step, horizonYears float64) (w window, forecast bool) {
	from, to := &steps[0], &steps[len(steps)-1]
	a, index := from.Assessment, slices.Index(horizonsOf(steps), horizonYears)
	if index < 0 || a.Model.Surplus == nil || a.Horizons[index].Ruin == nil {
		return window{}, false
	}
	h, path := &a.Horizons[index], fmt.Sprintf("horizons.%d.", index)
	w = window{
		Window: Window{
			From: from.At, To: to.At, Surplus: *a.Model.Surplus,
			Predicted: Outcome{TimeBelow: h.TimeBelow, RecoveryCost: h.RecoveryCost},
			Observed:  Outcome{TimeBelow: new(to.TimeBelow - from.TimeBelow), RecoveryCost: new(to.RecoveryCost - from.RecoveryCost)},
		},
		years: yearsBetween(from.At, to.At), chance: resolved(max(*h.Ruin, a.Errors[path+"ruin"])),
		timeError: a.Errors[path+"time_below"], costError: a.Errors[path+"recovery_cost"], allowance: allowanceOf(from, horizonYears),
	}
	if w.Surplus >= 0 {
		w.Predicted.Ruin, w.Observed.Ruin = h.Ruin, new(0.0)
		if slices.ContainsFunc(steps[1:], func(s Step) bool { return s.Lowest < 0 }) {
			*w.Observed.Ruin = 1
		}
	}
	return w, true
}

// whyNoWindow is the sentence for a horizon, should it have no window.
func whyNoWindow(steps []Step, horizonYears float64) string {
	first := slices.IndexFunc(steps, func(s Step) bool { return s.Assessment != nil && s.Assessment.Model.Claims != nil })
	if first < 0 || yearsBetween(steps[first].At, steps[len(steps)-1].At) < horizonYears {
		return fmt.Sprintf("No forecast was followed by %s of history, and it would take many such windows to judge.", human.Duration(horizonYears))
	}
	return fmt.Sprintf("No forecast has an assessment %s after it; assess at an interval that divides the horizon.", human.Duration(horizonYears))
}

// checkWindows compares ruin, time below zero and recovery cost with their forecasts at one horizon.
func checkWindows(windows []window, horizonYears float64, whyNone string) []finding {
	within := " within " + human.Duration(horizonYears)
	findings := []finding{
		checkRuin("Ruin"+within, windows),
		checkMean(TimeBelow, "Time below zero"+within, windows, horizonYears),
		checkMean(RecoveryCost, "Recovery cost"+within, windows, horizonYears),
	}
	for i := range findings {
		if findings[i].HorizonYears = horizonYears; len(windows) == 0 {
			findings[i].Sentence = whyNone
		}
	}
	return findings
}

func checkRuin(title string, windows []window) finding {
	var t trials
	predicted, leastLikely := 0.0, 1.0
	for i := range windows {
		if w := &windows[i]; w.Predicted.Ruin != nil {
			t.add(w.chance, w.allowance, w.years, *w.Observed.Ruin == 1)
			if predicted += *w.Predicted.Ruin; *w.Observed.Ruin == 1 {
				leastLikely = min(leastLikely, w.chance)
			}
		}
	}
	if len(t.stated) == 0 {
		return untried(Ruin, title, "Every window started below zero, where ruin is a fact and no forecast.")
	}
	f := t.test(Ruin, title)
	f.Predicted = &predicted
	facts := fmt.Sprintf("The surplus fell below zero in %d of %s, against %s expected", t.happened, human.Counted(f.Trials, "separate window"), few(predicted))
	if left := len(windows) - f.Trials; left > 0 {
		facts += fmt.Sprintf(" (leaving out %d that started below zero)", left)
	}
	// A count does not show a ruin that its own forecast all but ruled out.
	if leastLikely < level/float64(f.Trials) {
		facts += "; one of those ruins had been given a chance of only " + human.Probability(leastLikely, resolution)
	}
	f.say(facts)
	return f
}
