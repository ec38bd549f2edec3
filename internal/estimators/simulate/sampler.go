package simulate

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sort"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// The quantile function is tabulated on octaves of probability, from the median out to each end.
	octaves  = 12
	cellBits = 5
	// largestDraw keeps sums of draws finite. It is far beyond any surplus.
	largestDraw = 1e100
)

// A sampler draws from a law through a table of its quantiles. Cells that a parabola does
// not fit, and both ends beyond the table, go to the law itself, so no tail is cut.
type sampler struct {
	law   law.Law
	cells [2][octaves << cellBits]parabola // Below the median, and above it.
}

// A parabola is a + t(b + tc) for t from 0 to 1. A NaN stands for a cell that it does not fit.
type parabola struct{ a, b, c float64 }

func (p parabola) at(t float64) float64 { return p.a + t*(p.b+t*p.c) }

func newSampler(of law.Law) *sampler {
	s := &sampler{law: of}
	atoms, _ := law.Breaks(of)
	for side := range s.cells {
		for i := range s.cells[side] {
			octave, cell := i>>cellBits, i%(1<<cellBits)
			width := math.Ldexp(1, -octave-2-cellBits)
			start := width * float64(1<<cellBits+cell)
			if side == 1 {
				start, width = 1-start, -width
			}
			first, middle, last := of.Quantile(start), of.Quantile(start+width/2), of.Quantile(start+width)
			fit := parabola{first, 4*middle - 3*first - last, 2 * (first + last - 2*middle)}
			next := sort.Search(len(atoms), func(j int) bool { return atoms[j].Value >= min(first, last) })
			hasAtom := next < len(atoms) && atoms[next].Value <= max(first, last)
			switch miss := 1 - of.Survival(fit.at(0.25)) - (start + width/4); {
			case first == last:
				fit = parabola{a: first}
			case hasAtom || !(math.Abs(miss/width) < 1e-3):
				fit.a = math.NaN()
			}
			s.cells[side][i] = fit
		}
	}
	return s
}

// draw turns 64 random bits into an amount: the lowest picks the side of the median, and the rest the depth into that tail.
func (s *sampler) draw(random uint64) float64 {
	side, octave := random&1, bits.LeadingZeros64(random)
	if octave < octaves {
		rest := random << (octave + 1)
		t := float64(int64(rest<<cellBits>>11)) * 0x1p-53
		if x := s.cells[side][octave<<cellBits+int(rest>>(64-cellBits))].at(t); x < largestDraw {
			return x
		}
	}
	p := float64(random>>12+1) * 0x1p-53
	if side == 1 {
		p = 1 - p
	}
	return min(s.law.Quantile(p), largestDraw)
}

// drawLarge draws from the top 2^−level of the law, for a level from 1 up.
func (s *sampler) drawLarge(random uint64, level int) float64 { return s.draw(random>>(level-1) | 1) }

// A body is a law without its top 2^−level. It is bounded, so three moments describe a sum of many draws well.
type body struct{ top, mean, variance, third float64 }

func bodyOf(of law.Law, level int) body {
	share := math.Ldexp(1, -level)
	top := of.Quantile(1 - share)
	if top == 0 {
		return body{}
	}
	capped, err := law.Retain(of, top, 0)
	if err != nil {
		return body{top: math.NaN(), mean: math.NaN()}
	}
	raw := func(k int) float64 { return (capped.Moment(k) - share*math.Pow(top, float64(k))) / (1 - share) }
	m1, m2, m3 := raw(1), raw(2), raw(3)
	if m2-m1*m1 < 1e-9*m2 {
		return body{top: top, mean: m1}
	}
	return body{top: top, mean: m1, variance: m2 - m1*m1, third: m3 - 3*m1*m2 + 2*m1*m1*m1}
}

// sum draws the total of count amounts, as a shifted gamma with its first three moments.
func (b body) sum(count float64, d *dice) float64 {
	if count == 0 || b.variance == 0 {
		return count * b.mean
	}
	scale := b.third / (2 * b.variance)
	if shape := count * b.variance / (scale * scale); shape < 1e12 {
		return count*b.mean + scale*(d.gamma(shape)-shape)
	}
	return count*b.mean + math.Sqrt(count*b.variance)*d.NormFloat64()
}

// duration is sum for waits: a gamma with two moments, which is never negative.
func (b body) duration(count float64, d *dice) float64 {
	if count == 0 || b.variance == 0 {
		return count * b.mean
	}
	scale := b.variance / b.mean
	return scale * d.gamma(count*b.mean/scale)
}

// dice is one stream of random numbers.
type dice struct {
	*rand.Rand
	source rand.PCG
	_      [64]byte // Keeps the streams of different cores out of one cache line.
}

func newDice(seed uint64, stream int) *dice {
	d := &dice{}
	d.source.Seed(seed, uint64(stream+1)*0x9e3779b97f4a7c15)
	d.Rand = rand.New(&d.source)
	return d
}

func (d *dice) bits() uint64 { return d.source.Uint64() }

// failures is the number of trials before the first success.
func (d *dice) failures(chance float64) float64 {
	return math.Floor(-d.ExpFloat64() / math.Log1p(-chance))
}

// gamma has unit scale (Marsaglia and Tsang, 2000). Over 95% of its tries are accepted.
func (d *dice) gamma(shape float64) float64 {
	if shape < 1 {
		return d.gamma(shape+1) * math.Exp(-d.ExpFloat64()/shape)
	}
	centre := shape - 1.0/3
	spread := 1 / math.Sqrt(9*centre)
	for range 100 {
		z := d.NormFloat64()
		v := (1 + spread*z) * (1 + spread*z) * (1 + spread*z)
		if u := d.Float64(); v > 0 && (u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+centre*(1-v+math.Log(v))) {
			return centre * v
		}
	}
	return math.NaN()
}
