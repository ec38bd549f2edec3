// Package uncertainty says how far a portfolio's estimated model may be from the true one: it checks the
// claims period by period, and carries the error of the rate and the law through to the chance of ruin.
package uncertainty

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// mostBlocks is how many stretches the counts are compared over. Long ones also show a rate that wanders slowly.
	mostBlocks   = 16
	fewestBlocks = 4
	// falseAlarm is the chance that one test speaks up about a well-behaved book.
	falseAlarm = 0.002
	// A shift must also be this large a factor, or a huge book would warn of every ripple.
	leastRateShift, leastSizeShift = 1.15, 1.1
	// fewestCompared is the fewest claims on each side of a comparison of sizes.
	fewestCompared = 20
)

// Period is the claims of a stretch of time.
type Period struct {
	Years, Claims float64
	// Logs and LogSquares add up the logarithm of each amount, and its square.
	Logs, LogSquares float64
}

// Periods are consecutive, oldest first. The last is the one under way.
type Periods []Period

func (p Periods) total() (sum Period) {
	for _, one := range p {
		sum = Period{sum.Years + one.Years, sum.Claims + one.Claims, sum.Logs + one.Logs, sum.LogSquares + one.LogSquares}
	}
	return sum
}

// blocks joins the periods that have ended into at most mostBlocks of about equal length.
func (p Periods) blocks() Periods {
	ended := max(len(p)-1, 0)
	blocks := make(Periods, min(ended, mostBlocks))
	for i := range blocks {
		blocks[i] = p[i*ended/len(blocks) : (i+1)*ended/len(blocks)].total()
	}
	return blocks
}

// Dispersion is the variance of claim counts over their mean, which is 1 for Poisson counts.
// The zero value says that there is too little to tell.
type Dispersion struct {
	Ratio float64
	// Years is the length of the stretches compared, and Freedom one less than their number.
	Years, Freedom float64
}

// Dispersion is Pearson's statistic over its degrees of freedom.
func (p Periods) Dispersion() Dispersion {
	blocks := p.blocks()
	all, count := blocks.total(), float64(len(blocks))
	if count < fewestBlocks || all.Claims < count {
		return Dispersion{}
	}
	d := Dispersion{Years: all.Years / count, Freedom: count - 1}
	for _, block := range blocks {
		expected := all.Claims * block.Years / all.Years
		d.Ratio += (block.Claims - expected) * (block.Claims - expected) / expected / d.Freedom
	}
	return d
}

// Clear reports whether the counts vary more than Poisson ones could by chance.
func (d Dispersion) Clear() bool {
	return d.Freedom > 0 && distuv.ChiSquared{K: d.Freedom}.Survival(d.Ratio*d.Freedom) < falseAlarm
}

// widen turns a normal score of Poisson counts into that of these counts, whose dispersion is itself an estimate.
// Counts that seem steadier than Poisson ones get no credit for it.
func (d Dispersion) widen(score float64) float64 {
	if d.Ratio <= 1 {
		return score
	}
	return math.Copysign(math.Hypot(score, math.Sqrt(d.Ratio-1)*studentised(score, d.Freedom)), score)
}

// studentised is the quantile of Student's law that matches a normal score.
func studentised(score, freedom float64) float64 {
	if freedom > 1000 {
		return score
	}
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(distuv.UnitNormal.CDF(score))
}

// Shift says that over the last Years a figure was Factor times what it had been before.
type Shift struct{ Years, Factor float64 }

// shift compares the last quarter of the periods, and their last twelfth, with what went before, and gives the
// clearer change. A comparison gives its factor, and its score with the degrees of freedom of that.
func (p Periods) shift(least float64, compare func(before Periods, recent Period) (factor, score, freedom float64)) (shift Shift, found bool) {
	rarest := falseAlarm
	for _, part := range []int{4, 12} {
		split := len(p) - 1 - max(len(p)/part, 1)
		if split <= fewestBlocks {
			continue
		}
		recent := p[split:].total()
		factor, score, freedom := compare(p[:split+1], recent)
		if freedom == 0 || max(factor, 1/factor) < least {
			continue
		}
		if chance := 2 * (distuv.StudentsT{Sigma: 1, Nu: freedom}).Survival(math.Abs(score)); chance < rarest {
			shift, found, rarest = Shift{recent.Years, factor}, true, chance
		}
	}
	return shift, found
}

// RateShift finds a recent change in the claim rate that is beyond the earlier counts' own variation.
func (p Periods) RateShift() (Shift, bool) {
	return p.shift(leastRateShift, func(before Periods, recent Period) (factor, score, freedom float64) {
		earlier, d := before.blocks().total(), before.Dispersion()
		// The square root of a count has a variance of a quarter, whatever its mean.
		gap := math.Sqrt(recent.Claims/recent.Years) - math.Sqrt(earlier.Claims/earlier.Years)
		variance := max(d.Ratio, 1) * (1/recent.Years + 1/earlier.Years) / 4
		return recent.Claims / recent.Years / (earlier.Claims / earlier.Years), gap / math.Sqrt(variance), d.Freedom
	})
}

// SizeShift finds a recent change in the geometric mean claim, which one huge claim hardly moves.
func (p Periods) SizeShift() (Shift, bool) {
	return p.shift(leastSizeShift, func(before Periods, recent Period) (factor, score, freedom float64) {
		earlier := before.blocks().total()
		if min(earlier.Claims, recent.Claims) < fewestCompared {
			return 1, 0, 0
		}
		freedom = earlier.Claims + recent.Claims - 2
		squares := earlier.LogSquares - earlier.Logs*earlier.Logs/earlier.Claims + recent.LogSquares - recent.Logs*recent.Logs/recent.Claims
		gap := recent.Logs/recent.Claims - earlier.Logs/earlier.Claims
		variance := max(squares/freedom, 1e-12) * (1/recent.Claims + 1/earlier.Claims)
		return math.Exp(gap), gap / math.Sqrt(variance), min(freedom, 1000)
	})
}
