package honesty

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/human"
)

// checkCapital tests how often the capital stated for one horizon was breached.
//
// Windows that overlap d deep deal out into d hands of separate windows, and the breaches of each hand are binomial.
// However the hands depend on each other, their mean is no more spread than one of them.
func checkCapital(h *CapitalHorizon) finding {
	title := "Capital for " + human.Duration(h.Years)
	f := untried(Capital, title, fmt.Sprintf("No stated capital was followed by %s of history.", human.Duration(h.Years)))
	if f.HorizonYears = h.Years; len(h.Windows) == 0 {
		return f
	}
	n, depth, target := float64(len(h.Windows)), float64(overlap(h.Windows)), h.Windows[0].Target
	breaches := 0
	for i := range h.Windows {
		if h.Windows[i].Breached {
			breaches++
		}
	}
	f.Trials, f.Predicted, f.Observed = len(h.Windows), new(target*n), new(float64(breaches))

	// Some hands may be a window short. Each side takes the length that is harder to fail.
	longest, shortest := countLaw(slices.Repeat([]float64{target}, int(math.Ceil(n/depth)))), trials{stated: slices.Repeat([]float64{target}, int(n/depth))}
	counts, perHand, shortfall := countLaw(shortest.stated), float64(breaches)/depth, 0.0
	if !shortest.powerful(counts) {
		shortfall = trialsNeeded(target, math.Ceil(n/depth)) / (n / depth)
	}
	f.decide(sides{optimistic: meanBeyond(longest, perHand, 1), cautious: meanBeyond(counts, perHand, -1)}, h.Years*n/depth, shortfall)
	facts := fmt.Sprintf("The capital for %s was breached after %s of %s, against %s expected",
		human.Duration(h.Years), human.Number(float64(breaches)), human.Counted(f.Trials, "forecast"), few(*f.Predicted))
	if depth > 1 {
		facts += fmt.Sprintf("; as they overlap, they count as %s", human.Counted(len(shortest.stated), "separate trial"))
	}
	f.say(facts)
	return f
}

// overlap is the most windows that share a stretch of time.
func overlap(windows []CapitalWindow) (depth int) {
	oldest := 0
	for i := range windows {
		for oldest < i && yearsBetween(windows[i].From, windows[oldest].To) <= instantSlack {
			oldest++
		}
		depth = max(depth, i+1-oldest)
	}
	return depth
}

// meanBeyond bounds the chance that a mean of counts, each with one law, is at or beyond x: upward for a direction
// of 1, and downward for −1. It is Markov's inequality for the excess over the best threshold, which is convex.
func meanBeyond(counts []float64, x, direction float64) float64 {
	bound := 1.0
	for threshold := -1; threshold <= len(counts); threshold++ {
		if gap := direction * (x - float64(threshold)); gap > 0 {
			excess := 0.0
			for k, chance := range counts {
				excess += chance * max(direction*float64(k-threshold), 0)
			}
			bound = min(bound, excess/gap)
		}
	}
	return bound
}

// judgeCapital lets the gravest horizon speak for all. Among equals, that is the one nearest to a year.
func judgeCapital(horizons []CapitalHorizon) (report CapitalReport, checks []Check) {
	report = CapitalReport{Horizons: horizons, Ruling: Ruling{TooShort, "No stated capital was followed by enough history to test it."}}
	for i := range horizons {
		checks = append(checks, checkCapital(&horizons[i]).Check)
	}
	tried := slices.DeleteFunc(slices.Clone(checks), func(c Check) bool { return c.Trials == 0 })
	if len(tried) == 0 {
		return report, checks
	}
	gravity := func(c Check) int {
		return slices.Index([]bool{c.Verdict == TooOptimistic, c.overdrawn(), c.Verdict == TooCautious, true}, true)
	}
	gravest := slices.MinFunc(tried, func(a, b Check) int {
		return cmp.Or(cmp.Compare(gravity(a), gravity(b)), cmp.Compare(math.Abs(math.Log(a.HorizonYears)), math.Abs(math.Log(b.HorizonYears))))
	})
	report.Ruling = Ruling{gravest.Verdict, gravest.Sentence}
	return report, checks
}

// overdrawn reports whether a count came to more than was expected, even if by no more than chance.
func (c *Check) overdrawn() bool { return c.Trials > 0 && *c.Observed > *c.Predicted }

// lead gives the verdict on the whole: the capital's first, and optimism before all else.
func lead(capital, fitted Ruling, capitalChecks []Check) Ruling {
	whole := Ruling{fitted.Verdict, capital.Sentence + " " + fitted.Sentence}
	switch {
	case capital.Verdict == TooOptimistic || fitted.Verdict == TooOptimistic:
		whole.Verdict = TooOptimistic
	case capital.Verdict != TooShort:
		whole.Verdict = capital.Verdict
	case slices.ContainsFunc(capitalChecks, func(c Check) bool { return c.overdrawn() }):
		whole.Verdict = TooShort
	}
	return whole
}
