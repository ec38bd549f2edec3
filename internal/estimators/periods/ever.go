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

	deficitInflated = "with inflation the deficit grows with the date of ruin, so it is given only for ruin by the last date"
	byArgument      = "certain, by argument"
	whyInflated     = "with inflation, later losses grow without bound while past profits and capital do not, " +
		"so one bad run will outweigh them: ruin is certain whatever the capital, and only the dates tell anything"
)

// ever fills in the chance of ruin at any date, the deficit then, and the capital that keeps ruin to the target.
func (b *book) ever(result *Result, request Request) {
	target, rising := request.Target, 0.0
	result.DeficitEver = noDeficit(deficitInflated, request.Deficits)
	if b.InflationLaw != nil {
		rising = b.InflationLaw.Survival(0)
	} else if b.Inflation > 0 {
		rising = 1
	}
	switch {
	case !b.total.canExceed(b.lastPremium()):
		b.everBy(result, len(b.Premiums), request)
		result.Ever.Reason = "no period with the last premium can make a loss, so ruin comes by the first such period or never"
	case rising == 1:
		certain(result, whyInflated)
	case b.Inflation < 0:
		const faded = 1e-7
		periods := math.Log(faded)/math.Log1p(b.Inflation) + float64(len(b.Premiums))
		if periods > MaxPeriods {
			result.Ever = figure.Unknown("prices fall too slowly to follow until ruin is settled; it is not certain")
			result.CapitalEver, result.MethodEver = result.Ever, "none"
			result.DeficitEver = noDeficit(result.Ever.Reason, request.Deficits)
			return
		}
		open := b.everBy(result, int(periods)+1, request)
		result.Ever.Error += open
	case b.total.mean >= b.lastPremium()*(1-1e-14):
		certain(result, "the premium is not above the expected claims, so ruin is certain whatever the capital")
		if !b.inflated() {
			_, result.DeficitEver, _ = b.readEver(request.Deficits)
		}
	default:
		level := *b
		level.InflationLaw, level.rates = nil, fixedRate(0)
		if deficit := level.everSteady(result, max(target-rising, 0)/(1-rising), request.Deficits); rising == 0 {
			result.DeficitEver = deficit
		}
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
func (b *book) everBy(result *Result, periods int, request Request) (open float64) {
	settled, open := b.byDate(Request{Periods: periods, Deficits: request.Deficits})
	result.Ever, result.MethodEver, result.CapitalEver = settled.Dates[periods-1].Ruin, settled.Method, b.capitalBy(periods, request.Target)
	result.DeficitEver = settled.Deficit
	return open
}

// everWindow is the window for ruin ever, with the margin that it keeps above a surplus.
func (b *book) everWindow(surplus float64) float64 {
	return b.window(surplus, len(b.Premiums)) + b.everMargin()
}

func (b *book) everMargin() float64 { return 4*max(b.lastPremium()-b.total.floor, 0) + 8*b.total.scale }

// readEver gives ruin ever and its deficit with no inflation, and the first grid that they are read from.
func (b *book) readEver(deficits []float64) (ruin figure.Figure, deficit Deficit, g grid) {
	work := splitWork + len(b.Premiums)
	read := func(g grid) ([]reading, error) {
		s, err := b.steady(g)
		if err != nil {
			return nil, err
		}
		start, value := g.at(b.Surplus), 0.0
		for i, chance := range b.ruinEver(s, start.First, len(start.Mass)) {
			value += start.Mass[i] * chance
		}
		return append([]reading{chance(value, s.noise)}, b.deficitEver(s, deficits)...), nil
	}
	g = b.firstGrid(b.everWindow(b.Surplus)+b.deepest(deficits), work, b.Premiums)
	figures, err := refine(g, work, read)
	if err != nil {
		return figure.Unknown(figure.Unresolved), noDeficit(figure.Unresolved, deficits), g
	}
	if wider := g; g.window < b.total.ceiling && g.fit != exact { // The tail beyond the window is approximated, so try a wider one.
		near, nearErr := read(g)
		wider.window += b.everMargin()
		far, farErr := read(wider)
		for i := range figures {
			if nearErr == nil && farErr == nil && near[i].Reason == "" && far[i].Reason == "" {
				figures[i].Error += 2 * math.Abs(far[i].Value-near[i].Value)
			}
		}
	}
	return probability(figures[0], 0), deficitOf(figures[1:]), g
}

// everSteady serves a profitable book with no inflation: the walk's maximum under the last premium, taken back through the others.
func (b *book) everSteady(result *Result, target float64, deficits []float64) Deficit {
	ruin, deficit, g := b.readEver(deficits)
	result.Ever, result.MethodEver = ruin, "Wiener–Hopf split on "+g.name()
	if half := result.Lundberg.Value / 2; half < 1e-9 && (result.Ever.Reason != "" || result.Ever.Error > half) {
		result.Ever, result.MethodEver = figure.Figure{Value: half, Error: half}, "Lundberg bound"
	}
	guess := 8 * b.total.scale
	if r := result.Adjustment; r.Reason == "" && target > 0 {
		// A coarse grid adds variance, and so capital: with a small drift it needs room above Lundberg's.
		guess = b.shortfall() - 1.6*math.Log(target)/r.Value
	}
	result.CapitalEver = b.capital(b.curveEver, target, guess, b.everWindow, splitWork+len(b.Premiums))
	return deficit
}

func (b *book) curveEver(g grid, first, count int) ([]float64, float64, error) {
	s, err := b.steady(g)
	if err != nil {
		return nil, 0, err
	}
	return b.ruinEver(s, first, count), s.noise, nil
}

func (b *book) ruinEver(s *steady, first, count int) []float64 {
	return b.stepBack(s.grid, s.walker, 1, len(b.Premiums), s.split.Ruin(), first, count)
}

// steady is the walk under the last premium on one grid, and the noise in its chances.
type steady struct {
	grid   grid
	losses walk.Step
	walker *walk.Walker
	split  *walk.Split
	noise  float64
}

func (b *book) steady(g grid) (*steady, error) {
	if g.fit == exact { // With the whole law held, nothing is approximated.
		g.window = max(g.window, min(b.total.ceiling, mostCells*g.step))
	}
	losses, rounding, err := b.losses(g, len(b.Premiums))
	if err != nil {
		return nil, err
	}
	net := moved(walk.Surplus{First: losses.First, Mass: losses.Mass}, g.move(1, -b.lastPremium()))
	step, mean := walk.Step{First: net.First, Mass: net.Mass, Beyond: losses.Beyond}, losses.Mean()-b.lastPremium()/g.step
	if losses.Excess > 0 {
		step.Excess = mean - step.Mean()
	}
	split := walk.NewSplit(step, g.cells())
	if drift := b.lastPremium() - b.total.mean; drift > 1e-14*b.total.mean {
		// An error in the masses moves the drift, and ruin ever goes by the drift's relative change.
		rounding *= 1 + (b.total.mean+b.total.scale)/drift
	} else {
		rounding *= float64(g.cells())
	}
	return &steady{g, losses, walk.New(losses), split, split.Error + rounding}, nil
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
