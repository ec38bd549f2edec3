package honesty

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/ruinwatch/ruinwatch/internal/estimators/compound"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// latticePoints is as many as an assessment's own aggregate has.
const latticePoints = 1 << 10

// period is a Period with what the checks need to know of its forecast.
type period struct {
	Period
	years float64
	// zero is the chance of no claims. chance95 and chance995 are those of a breach,
	// which are less than 5% and 0.5% where the quantile falls on an atom.
	zero, chance95, chance995 float64
	// asLarge is the chance of a total at least as large as the actual one.
	asLarge float64
	allowance
}

// forecastPeriods gives the periods that had a forecast, and counts the others.
func forecastPeriods(steps []Step) (periods []period, unforecast int) {
	// A last period that is cut short ends at the last event, so it would hold a claim by construction.
	if n := len(steps); n > 2 && yearsBetween(steps[n-2].At, steps[n-1].At) < 0.9*yearsBetween(steps[n-3].At, steps[n-2].At) {
		steps = steps[:n-1]
	}
	all := make([]period, max(len(steps)-1, 0))
	errs := make([]error, len(all))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(all)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(all)); i = next.Add(1) - 1 {
				all[i], errs[i] = forecastPeriod(&steps[i], &steps[i+1])
			}
		})
	}
	workers.Wait()
	for i := range all {
		if errs[i] == nil {
			periods = append(periods, all[i])
		}
	}
	return periods, len(all) - len(periods)
}

func forecastPeriod(from, to *Step) (period, error) {
	model, err := from.Assessment.GrossModel()
	if err != nil {
		return period{}, err
	}
	p := period{Period: Period{From: from.At, To: to.At, Actual: to.Claims - from.Claims, Count: to.Count - from.Count}}
	p.years = yearsBetween(from.At, to.At)
	p.ExpectedCount, p.allowance = model.Rate*p.years, allowanceOf(from, p.years)
	total, err := compound.New(model.Claims, p.ExpectedCount, model.CountDispersion())
	if err != nil {
		return period{}, err
	}
	if mean := total.Mean(); !math.IsInf(mean, 0) {
		p.Mean = &mean
	}
	atoms, _ := law.Breaks(model.Claims)
	f := forecast{Total: total, atoms: len(atoms) > 0}
	p.zero, p.Q05, p.Median = total.Zero(), f.shown(0.05), f.shown(0.5)
	p.Q95, p.chance95 = f.threshold(0.95)
	p.Q995, p.chance995 = f.threshold(0.995)
	// The difference of two running totals is rounded, and must not tip over a quantile that it equals.
	rounding := 1e-12 * math.Abs(to.Claims)
	p.Breach95, p.Breach995 = p.Actual > p.Q95+rounding, p.Actual > p.Q995+rounding

	below, upTo := 0.0, p.zero
	if p.Actual > rounding {
		below, upTo, _ = f.around(p.Actual)
	}
	// A place drawn evenly across an atom is uniform for any law.
	draw := rand.New(rand.NewPCG(uint64(from.At.UnixMicro()), math.Float64bits(from.Claims))).Float64()
	p.Place, p.asLarge = below+draw*(upTo-below), 1-below
	return p, f.err
}

// forecast is the law of one period's total. It keeps an error of its numerical method for the caller to read last.
type forecast struct {
	*compound.Total
	// atoms tells that some amounts of a claim have a chance of their own.
	atoms bool
	err   error
}

func (f *forecast) quantile(p float64) float64 {
	amount := compound.TailAt(f.Total, p, latticePoints).Amount
	if math.IsNaN(amount.Value) {
		f.err = errors.New(amount.Reason)
		return 0
	}
	return amount.Value
}

// shown is a quantile that no check reads, so a coarser lattice serves if its error is too small to see.
func (f *forecast) shown(p float64) float64 {
	if amount := compound.TailAt(f.Total, p, latticePoints/4).Amount; amount.Error <= amount.Value/100 {
		return amount.Value
	}
	return f.quantile(p)
}

// threshold gives the quantile at p, and the chance of exceeding it.
func (f *forecast) threshold(p float64) (amount, chance float64) {
	if amount = f.quantile(p); amount == 0 {
		return 0, 1 - f.Zero()
	}
	if f.atoms {
		// A jump of a quarter of the tail is more than a density puts in so few steps.
		if below, upTo, blur := f.around(amount); blur == 0 || upTo-below > (1-p)/4 {
			return amount + blur, 1 - upTo
		}
	}
	return amount, 1 - p
}

// around gives P(S < x − blur) and P(S ≤ x + blur) for x above zero, where blur is how far the lattice smears an atom.
func (f *forecast) around(x float64) (below, upTo, blur float64) {
	floor := f.Floor()
	if x <= floor {
		return 0, 0, 0
	}
	step := max(x-floor, 1e-3*floor) / (latticePoints - 8)
	if span := f.Span(); span > step/4 {
		step = span
	}
	lattice, err := f.Lattice(step, x+3*step)
	if err != nil {
		f.err = err
		return 0, 0, 0
	}
	if lattice.Exact {
		return 1 - lattice.Survival(x-step/1000), 1 - lattice.Survival(x+step/1000), 0
	}
	if f.atoms {
		blur = 1.5 * step
	}
	return 1 - lattice.Survival(x-blur), 1 - lattice.Survival(x+blur), blur
}
