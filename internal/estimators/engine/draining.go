package engine

import (
	"math"

	"github.com/ruinwatch/ruinwatch/internal/estimators/classical"
	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/model"
)

const (
	byTotalClaims = "total claims"
	neverRecovers = "the premium is negative, so the surplus falls for ever"
	// drainPoints is the size of a lattice of total claims.
	drainPoints = 1024
	// An integral over time is halved up to drainDepth times, until it is within drainTolerance of itself.
	drainDepth, drainTolerance = 7, 1e-3
)

// draining is a prepared book whose premium is negative. Its surplus only falls, so it has been
// ruined by a time exactly if it is below zero then, and every figure follows from the law of total claims.
type draining struct {
	model.Model
	request Request
	// unpaid is the same book with no premium.
	unpaid  *classical.Solver
	deficit func(Point) deficit
}

// A deficit is the chance of a surplus below zero at one time, and the mean of the part below.
type deficit struct{ chance, mean figure.Figure }

func newDraining(m model.Model, r Request) (*draining, error) {
	unpaid, err := classical.NewSolver(m.Claims, m.Rate, 0)
	d := &draining{Model: m, request: r, unpaid: unpaid}
	d.deficit = remembered(d.deficitAt)
	return d, err
}

var withDrain = table[*draining]{
	profile: Profile{
		Departure: "a negative premium", Slow: true, SlowHorizons: true,
		Remarks: map[string]string{"model.premium": "with a negative premium, interest is left out, and renewal arrivals count only by their dispersion"},
	},
	prepare: newDraining,
	figures: map[string]func(*draining, Point) Answer{
		"ruin": func(d *draining, at Point) Answer {
			if !at.within() {
				return Answer{figure.Figure{Value: 1}, byFormula}
			}
			return Answer{d.deficit(at).chance, byTotalClaims}
		},
		"time_below": func(d *draining, at Point) Answer {
			return d.overTime(at, func(at Point) figure.Figure { return d.deficit(at).chance })
		},
		"recovery_cost": func(d *draining, at Point) Answer {
			if math.IsInf(d.ExpectedClaims(), 1) {
				return Answer{figure.Infinite(figure.NoMean), byFormula}
			}
			return d.overTime(at, func(at Point) figure.Figure { return d.deficit(at).mean })
		},
		"capital_needed": (*draining).capital,
		"premium_needed": func(d *draining, at Point) Answer {
			return transformed(d.unpaid.PremiumNeeded(d.request.Target, at.Surplus, at.Years))
		},
	},
}

func (d *draining) total(years float64) (*compound.Total, error) {
	return compound.New(d.Claims, d.Rate*years, min(max(d.ArrivalDispersion(), 1), compound.MaxDispersion))
}

func (d *draining) capital(at Point) Answer {
	if !at.within() {
		return Answer{figure.Infinite(neverRecovers), byFormula}
	}
	total, err := d.total(at.Years)
	if err != nil {
		return Answer{Figure: figure.Unknown(err.Error())}
	}
	claims := compound.TailAt(total, 1-d.request.Target, 4*drainPoints).Amount
	claims.Value -= d.Premium * at.Years
	return Answer{claims, byTotalClaims}
}

func (d *draining) deficitAt(at Point) deficit {
	unknown := func(err error) deficit { return deficit{figure.Unknown(err.Error()), figure.Unknown(err.Error())} }
	left := at.Surplus + d.Premium*at.Years
	if at.Years == 0 && left > 0 {
		return deficit{}
	} else if at.Years == 0 {
		return deficit{figure.Figure{Value: 1}, figure.Figure{Value: -left}}
	}
	total, err := d.total(at.Years)
	if err != nil {
		return unknown(err)
	}
	width := left - total.Floor()
	if width <= 1e-9*math.Abs(at.Surplus) {
		return deficit{figure.Figure{Value: 1}, figure.Figure{Value: total.Mean() - left}}
	}
	step := max(width, 1e-3*total.Floor()) / (drainPoints - 8)
	if total.Span() > step/4 {
		step = total.Span()
	}
	fine, err := total.Lattice(step, left+2*step)
	coarse := fine
	if err == nil && !fine.Exact {
		coarse, err = total.Lattice(2*step, left+4*step)
	}
	if err != nil {
		return unknown(err)
	}
	chance, mean := fine.Survival(left), max(fine.StopLoss(left), 0)
	return deficit{
		figure.Figure{Value: chance, Error: math.Abs(chance-coarse.Survival(left)) + fine.Survival(left-fine.Blur) - chance + fine.Rounding},
		figure.Figure{Value: mean, Error: math.Abs(mean-coarse.StopLoss(left)) + fine.Rounding*left},
	}
}

// overTime integrates a rising figure up to a horizon, by Simpson's rule on halves that are halved again where they disagree.
func (d *draining) overTime(at Point, of func(Point) figure.Figure) Answer {
	if !at.within() {
		return Answer{figure.Infinite(neverRecovers), byFormula}
	}
	simpson := func(from, to float64) figure.Figure {
		then := func(years float64) figure.Figure { return of(Point{Surplus: at.Surplus, Years: years}) }
		return then(from).Plus(then((from + to) / 2).Scaled(4)).Plus(then(to)).Scaled((to - from) / 6)
	}
	tolerance := drainTolerance * simpson(0, at.Years).Value
	var refine func(from, to float64, depth int) figure.Figure
	refine = func(from, to float64, depth int) figure.Figure {
		middle := (from + to) / 2
		halves := simpson(from, middle).Plus(simpson(middle, to))
		gap := math.Abs(halves.Value - simpson(from, to).Value)
		if depth < drainDepth && (depth == 0 || gap > max(tolerance, halves.Error)) {
			return refine(from, middle, depth+1).Plus(refine(middle, to, depth+1))
		}
		halves.Error += gap
		return halves
	}
	// The chance jumps to 1 when the premium alone has used up the surplus. From then on each figure is a straight line.
	spent := min(max(-at.Surplus/d.Premium, 0), at.Years)
	sum := of(Point{Surplus: at.Surplus, Years: (spent + at.Years) / 2}).Scaled(at.Years - spent)
	if spent > 0 {
		tolerance = min(tolerance, drainTolerance*spent*of(Point{Surplus: at.Surplus, Years: spent}).Value)
		sum = sum.Plus(refine(0, spent, 0))
	}
	return Answer{sum, byTotalClaims}
}
