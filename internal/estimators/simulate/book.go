package simulate

import (
	"math"
	"slices"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// Book is a surplus watched at all times. The first wait starts now.
type Book struct {
	Claims law.Law
	// Waits is the law of the years between claims. If it is nil, they arrive in a Poisson stream of Rate a year.
	Waits                  law.Law
	Rate, Premium, Surplus float64
	// Interest is the force (not negative) that a surplus above zero earns. A deficit bears none.
	Interest float64
	// Terms, if any, apply to the claims.
	Terms *AnnualTerms
}

// Request says what to find beside ruin, and at what expense.
type Request struct {
	// Target is the chance of ruin for which to find the capital needed; 0 is none.
	Target float64
	// Steps is the budget; 0 is Budget.
	Steps int
	// Paired follows each path with no interest and plain terms too, for the shares of an Outlook and for Steadied.
	Paired bool
}

// Within gives the outlook at each horizon, in years and in any order, from one set of paths.
func (b Book) Within(horizons []float64, request Request) []Outlook {
	if len(horizons) == 0 {
		return nil
	}
	dates := slices.Compact(slices.Sorted(slices.Values(horizons)))
	p := newPaths(b, dates, math.Inf(1))
	found := p.run(request)
	outlooks := make([]Outlook, len(horizons))
	for i, horizon := range horizons {
		outlooks[i] = b.qualify(found[slices.Index(dates, horizon)], horizon, horizon/p.typicalWait)
	}
	return outlooks
}

// ByClaim gives the chance of ruin at or before the n-th claim. It takes only the budget from the request.
func (b Book) ByClaim(n int, request Request) figure.Figure {
	if b.Surplus < 0 {
		return figure.Figure{Value: 1}
	}
	return newPaths(b, []float64{math.Inf(1)}, float64(n)).run(Request{Steps: request.Steps})[0].Ruin
}

// qualify corrects what the paths alone would overstate or claim too surely.
func (b Book) qualify(o Outlook, horizon, claims float64) Outlook {
	if b.Surplus < 0 {
		o.Ruin = figure.Figure{Value: 1}
	}
	if o.Paths == 0 {
		return o
	}
	square := b.Claims.Moment(2)
	// With few ruined paths their own spread says little, so allow for one more that stays below zero throughout.
	if paths := float64(o.Paths); o.Ruin.Value*paths < fewestBeyond {
		o.TimeBelow.Error += horizon / paths
		o.RecoveryCost.Error += horizon * math.Sqrt(square*(1+claims)) / paths
	}
	switch {
	case math.IsInf(b.Claims.Moment(1), 1) && o.Ruin.Value > 0:
		o.RecoveryCost = figure.Figure{Value: math.Inf(1), Reason: "the claims have no finite mean"}
	case math.IsInf(square, 1):
		o.RecoveryCost = figure.Unknown("the claims have no finite variance, so a simulated cost has no standard error")
	}
	return o
}

// paths draws the paths of a book up to its last date, or its last claim.
type paths struct {
	Book
	claims, waits      *sampler
	dates              []float64
	lastClaim          float64
	typicalWait        float64
	leaps              []leap
	followLows, paired bool
}

func newPaths(b Book, dates []float64, lastClaim float64) *paths {
	if b.Waits == nil {
		b.Waits = law.Exponential{Mean: 1 / b.Rate}
	}
	p := &paths{Book: b, claims: newSampler(b.Claims), waits: newSampler(b.Waits), dates: dates, lastClaim: lastClaim}
	p.typicalWait = b.Waits.Moment(1)
	if b.Terms == nil { // Annual terms must see every claim.
		p.prepareLeaps()
	}
	return p
}

// run follows the lows only as far as the budget allows, since a path that keeps making new lows cannot leap.
func (p *paths) run(request Request) []Outlook {
	j := job{
		walk: p.walk, dates: len(p.dates), target: request.Target, steps: request.Steps,
		seed: seedOf(p.Claims, p.Waits, p.Premium),
	}
	p.followLows, p.paired = j.target > 0, request.Paired
	outlooks := j.run()
	if p.followLows && outlooks[len(outlooks)-1].Paths == 0 {
		p.followLows, j.target = false, 0
		for i, o := range j.run() {
			if outlooks[i].Paths == 0 {
				outlooks[i].Outlook, outlooks[i].Paths = o.Outlook, o.Paths
			}
		}
	}
	return outlooks
}

// A path is one surplus on its way.
type path struct {
	mark
	time, claims float64
	// overLow is the surplus that the path would have now had it opened with its need, and growth what 1 has grown to.
	overLow, growth float64
}

func (p *paths) walk(rng *source, marks []mark, allowed int) int {
	at := path{growth: 1, mark: mark{ruined: p.Surplus < 0, account: account{surplus: p.Surplus}}}
	if p.paired {
		at.twin = at.account
	}
	var year treatyYear
	nearest := math.Inf(1)
	if len(p.leaps) > 0 {
		nearest = min(p.leaps[0].roomAbove, p.leaps[0].roomBelow)
	}
	for reached := 0; at.steps < allowed; {
		at.steps++
		wait, claim, leapt := 0.0, 0.0, false
		if math.Abs(at.surplus) > nearest {
			if l := p.longestLeap(&at, p.dates[reached]); l != nil {
				wait, claim = p.leap(&at, l, rng)
				leapt = true
			}
		}
		if !leapt {
			wait, claim = p.waits.draw(rng.bits()), p.claims.draw(rng.bits())
			at.claims++
		}
		for at.time+wait > p.dates[reached] {
			part := p.dates[reached] - at.time
			p.earn(&at, max(part, 0))
			wait -= part
			marks[reached] = at.mark
			if reached++; reached == len(marks) {
				return reached
			}
		}
		p.earn(&at, wait)
		plain := claim
		if p.Terms != nil {
			claim, plain = p.Terms.settle(&year, at.time, claim)
		}
		at.surplus -= claim
		at.overLow -= claim
		if p.paired {
			at.twin.surplus -= plain
		}
		if at.surplus < 0 {
			at.ruined = true
		}
		if p.followLows && at.overLow < 0 {
			at.need, at.overLow = at.need-at.overLow/at.growth, 0
		}
		if at.claims >= p.lastClaim || at.ruined && !math.IsInf(p.lastClaim, 1) {
			marks[0] = at.mark
			return 1
		}
		if at.steps >= allowed {
			return reached
		}
	}
	return 0
}

// earn lets years pass without a claim.
func (p *paths) earn(at *path, years float64) {
	at.time += years
	growth, income := p.accrue(years)
	at.overLow, at.growth = at.overLow*growth+p.Premium*income, at.growth*growth
	if p.paired {
		rest := at.twin.climb(p.Premium, years)
		at.twin.surplus += p.Premium * rest
	}
	if at.surplus >= 0 {
		at.surplus = at.surplus*growth + p.Premium*income
	} else if rest := at.climb(p.Premium, years); rest > 0 {
		_, income = p.accrue(rest)
		at.surplus = p.Premium * income
	}
}

// An account is a surplus, with its years below zero and its recovery cost so far.
type account struct{ surplus, timeBelow, cost float64 }

// climb pays premium into a deficit for up to so many years, and returns those that are left once there is none.
func (a *account) climb(premium, years float64) float64 {
	if a.surplus >= 0 {
		return years
	}
	below, end := years, a.surplus+premium*years
	if end >= 0 {
		below, end = -a.surplus/premium, 0
	}
	a.timeBelow += below
	a.cost -= below * (a.surplus + end) / 2
	a.surplus = end
	return max(years-below, 0)
}

// accrue gives what a sum of 1, and an income of 1 a year, come to after some years.
func (p *paths) accrue(years float64) (growth, income float64) {
	x := p.Interest * years
	if x < 0.02 {
		income = years * (1 + x*(1.0/2+x*(1.0/6+x*(1.0/24+x*(1.0/120)))))
	} else {
		income = math.Expm1(min(x, 500)) / p.Interest
	}
	return 1 + p.Interest*income, income
}
