package fit

import "math"

// crowded is the count from which a bin's claims are taken as spread across it.
// Taken as two ties, the bins of a million claims would reject the true law.
const crowded = 64

// andersonDarling returns A² = n∫(Fₙ − F)²/(F(1 − F))dF, where F is the fitted law
// given the threshold and Fₙ the claims' own. The integral ends at the limit.
func (s *Sample) andersonDarling(logSurvival func(x float64) float64) float64 {
	var recorded float64
	if s.Above > 0 {
		recorded = logSurvival(s.threshold())
	}
	at := func(amount float64) level { return levelOf(logSurvival(amount/s.Mean) - recorded) }
	n := float64(s.Count)
	walk := distance{level: levelOf(0)}
	var passed float64
	for _, c := range s.cells {
		walk.share = passed / n
		passed += c.count
		if c.filled() {
			// A slope far from 1 would cancel badly, and means a misfit that ties show as well.
			if low, high := at(c.low), at(c.high); c.count/n < 8*(high.f-low.f) {
				walk.advance(low, 0)
				walk.advance(high, c.count/n/(high.f-low.f))
				continue
			}
		}
		var levels [2]level
		for i, p := range c.points {
			levels[i] = at(p.amount)
			if p.amount <= s.Above*(1+1e-12) || (passed == c.count && levels[i].f == 0) {
				// At the threshold or a law's min, F is 0 and A² infinite, so these claims stand at the middle of their step.
				levels[i] = levelOf(math.Log1p(-p.weight / n / 2))
			}
			walk.advance(levels[i], 0)
			walk.share += p.weight / n
		}
		walk.total -= c.untying() * (levels[1].logOdds() - levels[0].logOdds()) / (n * n)
	}
	walk.share = passed / n
	if s.Limit > 0 {
		walk.advance(at(s.Limit), 0)
	} else {
		walk.advance(level{f: 1}, 0)
	}
	return max(n*walk.total, 0)
}

// level is a value f of the distribution function, with ln f and ln(1 − f).
type level struct{ f, logF, logSurvival float64 }

func levelOf(logSurvival float64) level {
	f := max(-math.Expm1(logSurvival), 0)
	return level{f, math.Log(max(f, 1e-300)), max(logSurvival, -1e300)}
}

func (l level) logOdds() float64 { return l.logF - l.logSurvival }

// distance accumulates A²/n up to a level of F, where Fₙ is share.
type distance struct {
	level
	share, total float64
}

// advance integrates up to the next level, while Fₙ = a + slope·F.
func (d *distance) advance(next level, slope float64) {
	a := d.share - slope*d.f
	b := a + slope - 1
	d.total += a*a*(next.logF-d.logF) - b*b*(next.logSurvival-d.logSurvival) - (slope-1)*(slope-1)*(next.f-d.f)
	d.level, d.share = next, a+slope*next.f
}

// filled reports whether the cell holds many claims from edge to edge. The two
// points of evenly spread claims lie 58% of its width apart.
func (c cell) filled() bool {
	return c.count >= crowded && c.untying() > 0 && c.points[1].amount-c.points[0].amount > (c.high-c.low)/2
}

// untying is what Σ|xᵢ − xⱼ| over the cell's pairs of claims gains, in units of
// the gap between its two points, if the claims are evenly spread instead of tied
// at those points. Whole weights mean that the points are the claims themselves.
func (c cell) untying() float64 {
	weight := c.points[0].weight
	if len(c.points) == 1 || math.Abs(weight-math.Round(weight)) < 1e-7 {
		return 0
	}
	return weight * c.points[1].weight * (math.Sqrt(4*(1-1/(c.count*c.count))/3) - 1)
}
