package periods

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
	"github.com/ruinwatch/ruinwatch/internal/estimators/walk"
)

const (
	noMean = "the claims' tail is so heavy that they have no finite mean"
	// splitWork is about the number of periods that cost as much as one Wiener–Hopf split.
	splitWork = 64

	byArgument  = "certain, by argument"
	whyInflated = "with inflation, later losses grow without bound while past profits and capital do not, " +
		"so one bad run will outweigh them: ruin is certain whatever the capital, and only the dates tell anything"
)

// ever fills in the chance of ruin at any date, and the capital that keeps it to the target.
func (b *book) ever(result *Result, target float64) {
	rising := 0.0
	if b.InflationLaw != nil {
		rising = b.InflationLaw.Survival(0)
	} else if b.Inflation > 0 {
		rising = 1
	}
	switch {
	case !b.total.canExceed(b.lastPremium()):
		b.everBy(result, len(b.Premiums), target)
		result.Ever.Reason = "no period with the last premium can make a loss, so ruin comes by the first such period or never"
	case rising == 1:
		certain(result, whyInflated)
	case b.Inflation < 0:
		const faded = 1e-7
		periods := math.Log(faded)/math.Log1p(b.Inflation) + float64(len(b.Premiums))
		if periods > MaxPeriods {
			result.Ever = figure.Unknown("prices fall too slowly to follow until ruin is settled; it is not certain")
			result.CapitalEver, result.MethodEver = result.Ever, "none"
			return
		}
		open := b.everBy(result, int(periods)+1, target)
		result.Ever.Error += open
	case b.total.mean >= b.lastPremium()*(1-1e-14):
		certain(result, "the premium is not above the expected claims, so ruin is certain whatever the capital")
	default:
		steady := *b
		steady.InflationLaw, steady.rates = nil, fixedRate(0)
		steady.everSteady(result, max(target-rising, 0)/(1-rising))
		result.Ever.Value = rising + (1-rising)*result.Ever.Value
		if rising > 0 && result.Ever.Reason == "" {
			result.Ever.Reason = "ruin is certain unless the rate of inflation drawn is zero"
		}
		if rising > 0 && rising >= target {
			result.CapitalEver = figure.Infinite(whyInflated)
		}
	}
}

func certain(result *Result, reason string) {
	result.Ever, result.CapitalEver, result.MethodEver = figure.Figure{Value: 1, Reason: reason}, figure.Infinite(reason), byArgument
}

// everBy serves when ruin is settled within so many periods. It gives the chance that is still open then.
func (b *book) everBy(result *Result, periods int, target float64) (open float64) {
	settled, open := b.byDate(Request{Periods: periods})
	result.Ever, result.MethodEver, result.CapitalEver = settled.Dates[periods-1].Ruin, settled.Method, b.capitalBy(periods, target)
	return open
}

// everSteady serves a profitable book with no inflation: the walk's maximum under the last premium, taken back through the others.
func (b *book) everSteady(result *Result, target float64) {
	listed := len(b.Premiums)
	work, margin := splitWork+listed, 4*(b.lastPremium()-b.total.floor)+8*b.total.scale
	window := func(surplus float64) float64 { return b.window(surplus, listed) + margin }
	read := func(g grid) ([]reading, error) {
		start := g.at(b.Surplus)
		ruin, noise, err := b.curveEver(g, start.First, len(start.Mass))
		value := 0.0
		for i, chance := range ruin {
			value += start.Mass[i] * chance
		}
		return []reading{chance(value, noise)}, err
	}

	g := b.firstGrid(window(b.Surplus), work, b.Premiums)
	result.MethodEver = "Wiener–Hopf split on " + g.name()
	figures, err := refine(g, work, read)
	if err != nil {
		result.Ever, result.CapitalEver = figure.Unknown(figure.Unresolved), figure.Unknown(figure.Unresolved)
		return
	}
	result.Ever = probability(figures[0], 0)
	if g.window < b.total.ceiling && g.fit != exact { // The tail beyond the window is approximated, so try a wider one.
		near, nearErr := read(g)
		g.window += margin
		if far, farErr := read(g); nearErr == nil && farErr == nil {
			result.Ever.Error += 2 * math.Abs(far[0].Value-near[0].Value)
		}
	}
	if half := result.Lundberg.Value / 2; half < 1e-9 && (result.Ever.Reason != "" || result.Ever.Error > half) {
		result.Ever, result.MethodEver = figure.Figure{Value: half, Error: half}, "Lundberg bound"
	}
	guess := 8 * b.total.scale
	if r := result.Adjustment; r.Reason == "" && target > 0 {
		// A coarse grid adds variance, and so capital: with a small drift it needs room above Lundberg's.
		guess = b.shortfall() - 1.6*math.Log(target)/r.Value
	}
	result.CapitalEver = b.capital(b.curveEver, target, guess, window, work)
}

func (b *book) curveEver(g grid, first, count int) ([]float64, float64, error) {
	if g.fit == exact { // With the whole law held, nothing is approximated.
		g.window = max(g.window, min(b.total.ceiling, mostCells*g.step))
	}
	losses, rounding, err := b.losses(g, len(b.Premiums))
	if err != nil {
		return nil, 0, err
	}
	net := moved(walk.Surplus{First: losses.First, Mass: losses.Mass}, g.move(1, -b.lastPremium()))
	step, mean := walk.Step{First: net.First, Mass: net.Mass, Beyond: losses.Beyond}, losses.Mean()-b.lastPremium()/g.step
	if losses.Excess > 0 {
		step.Excess = mean - step.Mean()
	}
	later, noise := walk.Maximum(step, g.cells())
	// An error in the masses moves the drift, and ruin ever goes by the drift's relative change.
	noise += rounding * (1 + (b.total.mean+b.total.scale)/(b.lastPremium()-b.total.mean))
	return b.stepBack(g, walk.New(losses), 1, len(b.Premiums), later, first, count), noise, nil
}

// shortfall is the most by which the premiums up to any date fall short of as many last premiums.
func (b *book) shortfall() (most float64) {
	for n := range b.Premiums {
		most = max(most, float64(n)*b.lastPremium()-b.paid(n))
	}
	return most
}

// adjustment is R, the root above zero of ln E exp(rX) = r·p for the last premium p.
func (b *book) adjustment() figure.Figure {
	premium := b.lastPremium()
	switch {
	case b.inflated():
		return figure.Unknown("with inflation the periods' results have no common law, so there is no adjustment coefficient")
	case !b.total.canExceed(premium):
		return figure.Infinite("no period with the last premium can make a loss")
	case b.total.mean >= premium*(1-1e-14):
		return figure.Unknown("the premium is not above the expected claims, so there is no adjustment coefficient")
	case b.Claims.Decay() == 0:
		return figure.Unknown("the claims have a heavy tail, so there is no adjustment coefficient")
	}
	decay := b.Claims.Decay()
	search := root.Search{High: decay, AtLow: b.total.mean - premium, Guess: min(1/b.total.scale, decay/2), Tolerance: 1e-14}
	found, err := search.Find(func(r float64) float64 { return b.total.cumulant(r)/r - premium })
	low := found.Low
	if err != nil || low == 0 || found.High < decay && math.IsInf(b.total.cumulant(found.High), 1) {
		return figure.Unknown(figure.Unresolved)
	}
	return figure.Figure{Value: low, Error: low * (2e-9 + 1e-11*premium/(premium-b.total.mean))}
}

// lundberg is exp(−R·u), where u is the surplus less the shortfall of the early premiums.
func (b *book) lundberg(r figure.Figure) figure.Figure {
	surplus := b.Surplus - b.shortfall()
	switch {
	case r.Reason != "":
		return figure.Unknown(r.Reason)
	case surplus <= 0:
		return figure.Figure{Value: 1}
	}
	bound := math.Exp(-r.Value * surplus)
	return figure.Figure{Value: bound, Error: bound * (surplus*r.Error + 1e-15)}
}
