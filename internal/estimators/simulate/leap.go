package simulate

import "math"

const (
	// A leap of level k covers up to 2ᵏ claims.
	lowestLevel, highestLevel = 5, 40
	// leapDeviations is how far a leap keeps from zero, from the path's low and from the next date.
	leapDeviations = 6
	// leapSteps is the cost of a leap in steps.
	leapSteps = 6
)

// A leap takes a run of ordinary claims and waits as one sum, and ends at the first claim or wait in the top 2^−level
// of its law, which is drawn singly. It is taken only where the run has no real chance of crossing zero.
type leap struct {
	level         int
	count         float64
	claims, waits body
	// roomAbove and roomBelow are the least distances from zero, and roomYears the least time to the next date.
	roomAbove, roomBelow, roomYears float64
}

func (p *paths) prepareLeaps() {
	for level := lowestLevel; level <= highestLevel; level++ {
		l := leap{level: level, count: math.Ldexp(1, level), waits: bodyOf(p.Waits, level)}
		years := l.count * l.waits.mean
		l.roomYears = 2*years + leapDeviations*math.Sqrt(l.count*l.waits.variance) + l.waits.top
		if !(l.roomYears <= p.dates[len(p.dates)-1] && p.Interest*years < 0.1 && 2*l.count < p.lastClaim) {
			return
		}
		l.claims = bodyOf(p.Claims, level)
		drift := p.Premium*years - l.count*l.claims.mean
		spread := leapDeviations * math.Sqrt(l.count*(l.claims.variance+p.Premium*p.Premium*l.waits.variance))
		l.roomAbove = spread + max(-drift, 0) + l.claims.top
		l.roomBelow = spread + max(drift, 0) + p.Premium*l.waits.top
		if !(l.roomAbove+l.roomBelow < largestDraw) {
			return
		}
		p.leaps = append(p.leaps, l)
	}
}

func (l *leap) nearZero(surplus float64) bool {
	return surplus <= l.roomAbove && -surplus <= l.roomBelow
}

// longestLeap is nil if the path must go claim by claim.
func (p *paths) longestLeap(at *path, date float64) *leap {
	var longest *leap
	for i := range p.leaps {
		l := &p.leaps[i]
		if l.nearZero(at.surplus) || p.paired && l.nearZero(at.twin.surplus) || p.followLows && at.overLow <= l.roomAbove ||
			date-at.time < l.roomYears || p.lastClaim-at.claims < 2*l.count {
			break
		}
		longest = l
	}
	return longest
}

// leap moves the path over the ordinary claims, and returns the wait and claim that end them: zeros if none does.
func (p *paths) leap(at *path, l *leap, rng *source) (wait, claim float64) {
	share := 1 / l.count
	count := min(rng.failures(share*(2-share)), l.count)
	years, total := l.waits.duration(count, rng), l.claims.sum(count, rng)
	growth, income := p.accrue(years)
	net := p.Premium*years - total
	grown := net
	if years > 0 {
		grown *= income / years
	}
	advance := func(a *account, above float64) {
		if a.surplus >= 0 {
			a.surplus = above
			return
		}
		a.timeBelow += years
		// Each claim comes at the end of its wait, so on average it weighs on half a wait less than half the time.
		a.cost -= years * (a.surplus + net/2 + total/(2*max(count, 1)))
		a.surplus += net
	}
	advance(&at.account, at.surplus*growth+grown)
	if p.paired {
		advance(&at.twin, at.twin.surplus+net)
	}
	at.overLow, at.growth = at.overLow*growth+grown, at.growth*growth
	at.time, at.claims, at.steps = at.time+years, at.claims+count, at.steps+leapSteps
	if count == l.count {
		return 0, 0
	}
	at.claims++
	// Either the claim is large and the wait is any, or the claim is ordinary and the wait is long.
	if rng.Float64()*(2-share) < 1 {
		return p.waits.draw(rng.bits()), p.claims.drawLarge(rng.bits(), l.level)
	}
	random := rng.bits()
	for tries := 0; random&1 == 1 && random>>(65-l.level) == 0 && tries < 100; tries++ {
		random = rng.bits()
	}
	return p.waits.drawLarge(rng.bits(), l.level), p.claims.draw(random)
}
