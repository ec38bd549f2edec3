// Package simulate draws surplus paths for the models that have no deterministic method.
//
// A run is seeded from its input and cut into batches that each have their own random numbers,
// so it uses every core and gives the same bits on any number of them. The Error of each
// figure is one standard error.
package simulate

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

// Budget is the number of steps that a run takes unless told otherwise. A step is about one claim.
const Budget = 30_000_000

const (
	batches     = 64
	pilotPaths  = 32
	fewestPaths = 16 * batches
	mostPaths   = 1 << 20
	// mostLows bounds the memory that holds the paths' lows.
	mostLows = 1 << 22
	// fewestBeyond is how many paths must lie on each side of a quantile.
	fewestBeyond = 10
)

// Outlook holds the figures at one date. CapitalNeeded is set only with a target.
type Outlook struct {
	figure.Outlook
	CapitalNeeded figure.Figure
	// TimeShare and CostShare are the time below zero and the cost as shares of those with no interest. They need paired paths.
	TimeShare, CostShare figure.Figure
	// Paths is the number of paths behind the figures.
	Paths int
	// twinRuin is the share of paths whose twin was ruined, and bothRuin of those that were ruined too.
	twinRuin, bothRuin float64
}

// A mark is what one path has come to at one date.
type mark struct {
	ruined bool
	account
	// twin is the account of the same path with no interest and plain terms.
	twin account
	// need is the least opening surplus that would have kept the path from ruin.
	need  float64
	steps int
}

// A walker draws one path, fills in the marks in order, and returns how many it reached within the steps allowed.
type walker func(rng *source, marks []mark, allowed int) int

// totals adds up the marks of one date.
type totals struct {
	ruined, twinsRuined, bothRuined float64
	time, cost                      moments
}

// A job is one simulation. Its dates are counted from the nearest.
type job struct {
	walk   walker
	dates  int
	target float64
	steps  int
	seed   uint64
}

func seedOf(input ...any) uint64 {
	hash := fnv.New64a()
	fmt.Fprintln(hash, input...)
	return hash.Sum64()
}

func unknownOutlook(reason string) Outlook {
	f := figure.Unknown(reason)
	return Outlook{Outlook: figure.Outlook{Ruin: f, TimeBelow: f, RecoveryCost: f}, CapitalNeeded: f, TimeShare: f, CostShare: f}
}

const tooLong = "the paths take too many steps to simulate within the budget"

// plan finds from a few paths how many dates the budget reaches, and with how many paths.
func (j job) plan() (dates, paths int) {
	rng, marks, spent := newSource(j.seed, batches), make([]mark, j.dates), make([]int, j.dates)
	dates = j.dates
	for range pilotPaths {
		if dates == 0 {
			return 0, 0
		}
		dates = j.walk(rng, marks[:dates], 16*j.steps/fewestPaths)
		for i, m := range marks[:dates] {
			spent[i] += m.steps + 2*(i+1)
		}
	}
	for ; dates > 0; dates-- {
		paths = min(j.steps/(spent[dates-1]/pilotPaths), mostPaths)
		if j.target > 0 {
			paths = min(paths, mostLows/dates)
		}
		if paths >= fewestPaths {
			return dates, paths / batches * batches
		}
	}
	return 0, 0
}

// run gives an outlook for every date; those beyond the budget are unknown.
func (j job) run() []Outlook {
	j.steps = cmp.Or(j.steps, Budget)
	dates, paths := j.plan()
	outlooks := slices.Repeat([]Outlook{unknownOutlook(tooLong)}, j.dates)
	if dates == 0 {
		return outlooks
	}
	var lows []float64
	if j.target > 0 {
		lows = make([]float64, dates*paths)
	}
	var perBatch [batches][]totals
	inParallel(batches, func(batch int) {
		// Paths vary in length, so a batch may overdraw its share; one that takes four times as much is given up.
		rng, marks, sums, left := newSource(j.seed, batch), make([]mark, dates, dates+2), make([]totals, dates, dates+2), 4*j.steps/batches
		for path := batch * paths / batches; path < (batch+1)*paths/batches; path++ {
			if j.walk(rng, marks, left) < dates {
				return
			}
			left -= marks[dates-1].steps
			for i := range marks {
				m := &marks[i]
				if m.ruined {
					sums[i].ruined++
				}
				if m.twin.timeBelow > 0 {
					sums[i].twinsRuined++
					if m.ruined {
						sums[i].bothRuined++
					}
				}
				sums[i].time.add(momentsOf(m.timeBelow, m.twin.timeBelow))
				sums[i].cost.add(momentsOf(m.cost, m.twin.cost))
				if lows != nil {
					lows[i*paths+path] = m.need
				}
			}
		}
		perBatch[batch] = sums
	})
	if slices.ContainsFunc(perBatch[:], func(sums []totals) bool { return sums == nil }) {
		return outlooks
	}
	inParallel(dates, func(i int) {
		var total totals
		for _, sums := range perBatch {
			total.add(sums[i])
		}
		outlooks[i] = total.outlook(paths)
		if lows != nil {
			outlooks[i].CapitalNeeded = capital(lows[i*paths:(i+1)*paths], j.target)
		}
	})
	return outlooks
}

func (t *totals) add(other totals) {
	t.ruined += other.ruined
	t.twinsRuined += other.twinsRuined
	t.bothRuined += other.bothRuined
	t.time.add(other.time)
	t.cost.add(other.cost)
}

// outlook adds two ruined and two surviving paths to the standard error of ruin (Agresti and Coull, 1998), so that it is never zero.
// With under two ruined paths the chance reads as a bound, so its error is widened to reach the 95% Poisson limit.
func (t totals) outlook(paths int) Outlook {
	n := float64(paths)
	padded := (t.ruined + 2) / (n + 4)
	ruin := figure.Figure{Value: t.ruined / n, Error: math.Sqrt(padded * (1 - padded) / n)}
	if t.ruined < 2 {
		ruin.Error = (3 + 0.75*t.ruined) / n
	}
	return Outlook{
		Outlook:   figure.Outlook{Ruin: ruin, TimeBelow: t.time.mean(n), RecoveryCost: t.cost.mean(n)},
		TimeShare: t.time.share(t.twinsRuined), CostShare: t.cost.share(t.twinsRuined), Paths: paths,
		twinRuin: t.twinsRuined / n, bothRuin: t.bothRuined / n,
	}
}

// capital is the amount that the target share of the paths' needs exceed. Its error comes from the ranks two standard errors either side.
func capital(needs []float64, target float64) figure.Figure {
	n := float64(len(needs))
	if n*min(target, 1-target) < fewestBeyond {
		return figure.Unknown(fmt.Sprintf("the %d paths within the simulation's budget are too few for this target", len(needs)))
	}
	slices.Sort(needs)
	rank, spread := len(needs)-1-int(n*target), int(math.Ceil(2*math.Sqrt(n*target*(1-target))))
	return figure.Figure{Value: needs[rank], Error: (needs[rank+spread] - needs[rank-spread]) / 4}
}

// inParallel does the tasks on every core, and raises on the caller's goroutine a panic in any of them.
func inParallel(tasks int, do func(task int)) {
	var next atomic.Int64
	var failure atomic.Pointer[any]
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), runtime.NumCPU(), tasks) {
		workers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.CompareAndSwap(nil, &cause)
				}
			}()
			for task := int(next.Add(1)) - 1; task < tasks && failure.Load() == nil; task = int(next.Add(1)) - 1 {
				do(task)
			}
		})
	}
	workers.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}
