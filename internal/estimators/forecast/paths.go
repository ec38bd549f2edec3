package forecast

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

const (
	// steps is how many a horizon is cut into, and largestDraws how many sizes each future's largest loss is given.
	steps, largestDraws = 32, 3
)

// paths follow the futures step by step, for cover that depends on what came before or on the date.
// The largest loss uses cover up, so it is drawn rather than integrated.
type paths struct {
	years, growth float64
	all           []path
	premium       float64
}

type path struct {
	weight float64
	// paid is what the book has paid, net, by the end of each step, and between how much deeper a fall may be between two.
	paid    [steps + 1]float64
	between float64
	fall    float64
}

// bridges are a standard Brownian motion's steps for each future, which add up to its end.
var bridges = sync.OnceValue(func() [][steps]float64 {
	random, all := rand.New(rand.NewPCG(3, 4)), make([][steps]float64, futures)
	for i := range all {
		missing := design()[i].stretches[large].noise
		for k := range all[i] {
			all[i][k] = random.NormFloat64() / math.Sqrt(steps)
			missing -= all[i][k]
		}
		for k := range all[i] {
			all[i][k] += missing / steps
		}
	}
	return all
})

// newPaths takes the futures before each of the parts in turn, and after the last, all as if those were plain.
func newPaths(m *Model, stages []*horizon) *paths {
	gross, net := stages[0], stages[len(stages)-1]
	p := &paths{years: gross.years, growth: gross.growth, all: make([]path, 0, futures*largestDraws), premium: math.NaN()}
	accounts, wanted, factors := make([]account, len(m.Kept)), make([]float64, len(m.Kept)), 1.0
	for _, part := range m.Kept {
		factors *= part.Factor
	}
	var total float64
	for i := range gross.futures {
		f := &gross.futures[i]
		for k := range wanted { // What each layer takes of the small losses, a step.
			wanted[k] = max(stages[k].futures[i].small-stages[k+1].futures[i].small/m.Kept[k].Factor, 0) / steps
		}
		deviation := net.futures[i].deviation / factors
		for draw := range largestDraws {
			chance, weight := crowded((float64(draw)+f.largestPlace)/largestDraws, 3)
			one := path{weight: f.weight * weight, between: 0.5826 * net.futures[i].deviation / math.Sqrt(steps)} // Siegmund's correction.
			for k := range accounts {
				accounts[k] = newAccount(&m.Kept[k])
			}
			paid, next := 0.0, 0
			for step := 0; step <= steps; step++ {
				for k := range accounts {
					accounts[k].advance(p.years * max(float64(step)-0.5, 0) / steps)
				}
				if step > 0 {
					losses := f.small/steps + deviation*bridges()[i][step-1]
					for k := range accounts {
						losses = accounts[k].pay(losses, wanted[k])
					}
					paid += losses + f.shortfall/steps
				}
				for ; next < large && f.stretches[next].end*steps < float64(step)+0.5; next++ {
					loss := f.losses[f.stretches[next].loss]
					if next == f.largest {
						loss = f.table.amount(chance * f.room)
					}
					for k := range accounts {
						loss = accounts[k].pay(loss, accounts[k].wanted(loss, f.table.catastrophe))
					}
					paid += loss
				}
				one.paid[step] = paid
			}
			p.all, total = append(p.all, one), total+one.weight
		}
	}
	for i := range p.all {
		p.all[i].weight /= total
	}
	return p
}

func (p *paths) average(of func(*path) float64) figure.Figure {
	var m mean
	for i := range p.all {
		m.add(p.all[i].weight, of(&p.all[i]))
	}
	return m.figure()
}

func (p *paths) ruin(surplus, premium float64) figure.Figure {
	if surplus < 0 {
		return figure.Figure{Value: 1}
	}
	if earned := premium * p.years / steps; premium != p.premium {
		for i := range p.all {
			one := &p.all[i]
			one.fall = 0
			for step, paid := range &one.paid {
				if fall := paid - earned*float64(step) + one.between; fall > one.fall {
					one.fall = fall
				}
			}
		}
		p.premium = premium
	}
	return p.average(func(one *path) float64 { return ruinedBy(one.fall, surplus/p.growth) })
}

func (p *paths) belowZero(surplus, premium float64) (timeBelow, cost figure.Figure) {
	over := func(of func(deficit float64) float64) figure.Figure {
		return p.average(func(one *path) (sum float64) {
			for step, paid := range &one.paid {
				if deficit := paid - premium*p.years*float64(step)/steps - surplus/p.growth; deficit > 0 {
					sum += of(deficit)
				}
			}
			return sum * p.years / (steps + 1)
		})
	}
	return over(func(float64) float64 { return 1 }), over(func(deficit float64) float64 { return deficit }).Scaled(p.growth)
}

func (p *paths) belowAt(part, surplus, premium float64) float64 {
	step := min(int(part*steps), steps-1)
	return p.average(func(one *path) float64 {
		paid := one.paid[step] + (part*steps-float64(step))*(one.paid[step+1]-one.paid[step])
		if paid-premium*p.years*part > surplus {
			return 1
		}
		return 0
	}).Value
}

func (p *paths) expectedClaims() figure.Figure {
	return p.average(func(one *path) float64 { return one.paid[steps] })
}
