package forecast

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ruinwatch/ruinwatch/internal/estimators/root"
)

const (
	// futures is how many stand for all that may happen, and tails how many tails for all that are plausible.
	futures = 2048
	tails   = 64
	// large is how many of a horizon's largest losses a future has one by one.
	large = 8
	// looks is how many times each future is looked at, to see how long it is below zero.
	looks = 4
	// levelFreedom is that of the Student's law of the level's logarithm. Real levels jump more often than normal ones.
	levelFreedom = 6
)

// A draw is the chance behind one future, whatever the model.
type draw struct {
	weight float64
	tail   int
	// level has unit variance.
	level float64
	// reserve is a normal score, in units of its 95% quantile.
	reserve float64
	// ranks place the large losses, the largest first: the k-th is exceeded ranks[k] times in a horizon, on average.
	// The first is not drawn, since the chance that it causes ruin is known exactly.
	ranks [large]float64
	// stretches run from one large loss to the next, and the last to the horizon's end. largest is the one that ends in the largest.
	stretches [large + 1]stretch
	largest   int
	// largestPlace is uniform, for those who do draw the largest loss.
	largestPlace float64
	// looks are the roots of times, as parts of the horizon, at which to see whether the book is below zero.
	looks [looks]float64
}

type stretch struct {
	// end is a part of the horizon, and loss the rank of the loss there.
	end  float64
	loss int
	// noise is a standard Brownian motion at the end, and peak is −2·length·ln(uniform), which places its highest point on the way.
	noise, peak float64
}

// generator is that of a rank-1 lattice of so many futures, chosen axis by axis for the least worst-case error.
var generator = [...]int{1, 791, 213, 957, 337, 731, 475, 757}

// crowded takes a uniform number to one that crowds toward zero, where ruin lies, and gives the weight that makes up for it.
func crowded(uniform, power float64) (chance, weight float64) {
	chance = math.Pow(uniform, power)
	return chance, power * chance / uniform
}

// shapeCrowding is the power by which the tails crowd toward the heavy ones.
const shapeCrowding = 1.6

// design is fixed, so a forecast is the same each time, and moves smoothly with its model.
// What matters most lies on the lattice, and the rest comes from a seed.
var design = sync.OnceValue(func() []draw {
	random, draws := rand.New(rand.NewPCG(1, 2)), make([]draw, futures)
	student := distuv.StudentsT{Sigma: math.Sqrt(1 - 2.0/levelFreedom), Nu: levelFreedom}
	var total float64
	for i := range draws {
		axis := func(k int) float64 { return (float64((i*generator[k]+k*futures/11)%futures) + 0.5) / futures }
		d := &draws[i]
		d.tail = int(axis(0) * tails)
		_, d.weight = crowded((float64(d.tail)+0.5)/tails, shapeCrowding)
		crowd := func(k int, power float64) float64 {
			chance, weight := crowded(axis(k), power)
			d.weight *= weight
			return chance
		}
		d.ranks[1] = secondArrival(crowd(1, 1.6))
		d.level = -student.Quantile(crowd(2, 1.8))
		endNoise := -distuv.UnitNormal.Quantile(crowd(3, 1.4))
		d.reserve = distuv.UnitNormal.Quantile(axis(7)) / distuv.UnitNormal.Quantile(0.95)
		d.ranks[2] = d.ranks[1] - math.Log(axis(6))
		for k := 3; k < large; k++ {
			d.ranks[k] = d.ranks[k-1] + random.ExpFloat64()
		}
		for k := range d.looks {
			d.looks[k] = (float64(k) + axis(5)) / looks
		}
		d.largestPlace = axis(5)
		d.lay(axis(4), endNoise, random)
		total += d.weight
	}
	for i := range draws {
		draws[i].weight /= total
	}
	return draws
})

// secondArrival is a quantile of the time of the second point of a unit Poisson stream.
func secondArrival(chance float64) float64 {
	found, _ := root.Search{High: 100, Guess: 1, Tolerance: 1e-9}.Find(func(x float64) float64 { return -math.Expm1(math.Log1p(x)-x) - chance })
	return found.At
}

// lay dates the large losses, and leads a Brownian bridge through those dates to its end.
func (d *draw) lay(largestAt, endNoise float64, random *rand.Rand) {
	d.stretches[0].end, d.stretches[large].end = largestAt, 1
	for k := 1; k < large; k++ {
		d.stretches[k] = stretch{end: random.Float64(), loss: k}
	}
	slices.SortFunc(d.stretches[:large], func(a, b stretch) int { return cmp.Compare(a.end, b.end) })
	d.largest = slices.IndexFunc(d.stretches[:], func(s stretch) bool { return s.loss == 0 })
	var from, noise float64
	for j := range d.stretches {
		s := &d.stretches[j]
		length, share := s.end-from, (s.end-from)/(1-from)
		noise += share*(endNoise-noise) + math.Sqrt(length*(1-share))*random.NormFloat64()
		s.noise, s.peak, from = noise, 2*length*random.ExpFloat64(), s.end
	}
}
