package honesty

import (
	"fmt"
	"math"

	"github.com/ruinwatch/ruinwatch/internal/human"
)

// dipsForMeans is roughly how many windows must go below zero before the test of a mean can pass honest forecasts.
const dipsForMeans = 60

// amount is one window's figure, which is never negative, beside the mean that was forecast.
type amount struct {
	observed, mean float64
	// chance is that of a figure above zero.
	chance float64
}

// checkMean tests time below zero or recovery cost. Only their means are forecast, so it assumes nothing else of their laws.
func checkMean(name, title string, windows []window, horizonYears float64) finding {
	var stated, third, high, low []amount
	var predicted, observed, spanYears, dips float64
	for i := range windows {
		w := &windows[i]
		mean, seen, numerical := w.Predicted.TimeBelow, *w.Observed.TimeBelow, max(w.timeError, resolution*horizonYears)
		if name == RecoveryCost {
			mean, seen, numerical = w.Predicted.RecoveryCost, *w.Observed.RecoveryCost, max(w.costError, 1e-100)
		}
		if mean == nil {
			continue
		}
		predicted, observed, spanYears, dips = predicted+*mean, observed+seen, spanYears+w.years, dips+w.chance
		times := func(factor float64) amount {
			return amount{observed: seen * horizonYears / w.years, mean: factor * (*mean + numerical), chance: w.chance}
		}
		least, most := w.bounds(w.chance)
		stated, third = append(stated, times(1)), append(third, times(1.0/material))
		high, low = append(high, times(max(most/w.chance, 1+w.excess))), append(low, times(min(least/w.chance, 1/(1+w.excess))))
	}
	if len(stated) == 0 {
		return untried(name, title, "No window had a finite forecast of this figure.")
	}
	f := finding{Check: Check{Name: name, Title: title, Trials: len(stated), Predicted: &predicted, Observed: &observed}}
	plain, spell := sides{optimistic: exceeds(stated), cautious: 1}, human.Money
	f.allowed = sides{optimistic: exceeds(high), cautious: 1}
	// A cost has no upper bound, so a rare huge one could make up any shortfall. Time has the window's length.
	if name == TimeBelow {
		plain.cautious, f.allowed.cautious, spell = fallsShort(stated, horizonYears), fallsShort(low, horizonYears), human.Duration
	}
	shortfall := 0.0
	if exceeds(third) > level/2 {
		shortfall = max(dipsForMeans/dips, 2)
	}
	f.decide(plain, spanYears, shortfall)
	f.say(fmt.Sprintf("Over %s it came to %s, against %s expected", human.Counted(f.Trials, "separate window"), spell(observed), spell(predicted)))
	return f
}

// exceeds bounds the chance that amounts with these means run as high as they did.
//
// A bettor who stakes a share s of their wealth on each amount multiplies it by 1 − s + s·observed/mean, which is
// a fair game whatever the laws and however each forecast depends on the past. By Markov's inequality, wealth W has a
// chance of at most 1/W. Stakes that follow the chance of a dip find a steady bias, and a flat one finds a single shock.
func exceeds(amounts []amount) float64 {
	// A few windows can win the bets while the total is under its forecast, which is no ground to call that too low.
	excess := 0.0
	for _, a := range amounts {
		excess += a.observed - a.mean
	}
	if excess <= 0 {
		return 1
	}
	wealth := play(amounts, func(amount) float64 { return 1 / float64(len(amounts)+1) })
	boldness := []float64{0.5, 2, 8}
	for _, bold := range boldness {
		wealth += play(amounts, func(a amount) float64 { return bold * a.chance / (1 + bold*a.chance) })
	}
	return min(float64(len(boldness)+1)/wealth, 1)
}

// fallsShort is the same for times that run low, by betting on the time spent above zero.
func fallsShort(times []amount, horizonYears float64) float64 {
	above := make([]amount, len(times))
	for i, t := range times {
		above[i] = amount{observed: max(horizonYears-t.observed, 0), mean: max(horizonYears-t.mean, 1e-6*horizonYears), chance: 1}
	}
	return exceeds(above)
}

func play(amounts []amount, stake func(amount) float64) (wealth float64) {
	logWealth := 0.0
	for _, a := range amounts {
		logWealth += math.Log1p(stake(a) * (a.observed/a.mean - 1))
	}
	return math.Exp(logWealth)
}
