package simulate

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

const (
	// The quantile function is tabulated on octaves of probability, from the median out to each end:
	// the first at once, and the deep ones as draws reach them.
	octaves, deepOctaves = 12, 36
	cellBits             = 5
	// A cell that no parabola fits is cut into so many parts.
	parts = 16
	// largestDraw keeps sums of draws finite. It is far beyond any surplus.
	largestDraw = 1e100
)

// A sampler draws from a law through a table of its quantiles, since a law's own can cost a thousand steps.
// Only the parts of cells that hold a jump or a kink, and both ends beyond the table, go to the law itself, so no tail is cut.
type sampler struct {
	law law.Law
	// breaks are the atoms and kinks, in ascending order.
	breaks []float64
	cells  [2][octaves << cellBits]parabola // Below the median, and above it.
	// inLogs holds, for the other cells that draws have met, the parabolas of the logarithm on one or all of their parts.
	inLogs [2][deepOctaves << cellBits]atomic.Pointer[[]parabola]
}

// A parabola is a + t(b + tc) for t from 0 to 1. A NaN stands for a cell that it does not fit.
type parabola struct{ a, b, c float64 }

func through(first, middle, last float64) parabola {
	if first == last {
		return parabola{a: first}
	}
	return parabola{first, 4*middle - 3*first - last, 2 * (first + last - 2*middle)}
}

func (p parabola) at(t float64) float64 { return p.a + t*(p.b+t*p.c) }

// A span is a range of probabilities, counted from the bottom of a law (side 0) or from its top (side 1).
type span struct {
	side         uint64
	start, width float64
}

func cellSpan(side uint64, cell int) span {
	width := math.Ldexp(1, -(cell>>cellBits)-2-cellBits)
	return span{side, width * float64(1<<cellBits+cell%(1<<cellBits)), width}
}

// chance is the distribution function a share t of the way through the span.
func (s span) chance(t float64) float64 {
	if s.side == 1 {
		return 1 - (s.start + t*s.width)
	}
	return s.start + t*s.width
}

func newSampler(of law.Law) *sampler {
	atoms, kinks := law.Breaks(of)
	s := &sampler{law: of, breaks: slices.Clone(kinks)}
	for _, atom := range atoms {
		s.breaks = append(s.breaks, atom.Value)
	}
	slices.Sort(s.breaks)
	// Amounts this close are as good as equal, and a law seldom gives tiny quantiles to full precision.
	trifle := 1e-5 * of.Quantile(0.75)
	for side := range uint64(2) {
		for i := range s.cells[side] {
			cell := cellSpan(side, i)
			first, middle, last, smooth := s.quantiles(cell)
			fit := through(first, middle, last)
			switch {
			case smooth && s.meets(cell, fit.at(0.25)):
			case math.Abs(last-first) <= trifle:
				fit = parabola{a: first, b: last - first}
			default:
				fit.a = math.NaN()
			}
			s.cells[side][i] = fit
		}
	}
	return s
}

// quantiles are those at the ends and the middle of a span. It is smooth if they are equal, or no atom or kink lies among them.
func (s *sampler) quantiles(of span) (first, middle, last float64, smooth bool) {
	first, middle, last = s.law.Quantile(of.chance(0)), s.law.Quantile(of.chance(0.5)), s.law.Quantile(of.chance(1))
	next := sort.SearchFloat64s(s.breaks, min(first, last))
	return first, middle, last, first == last || next == len(s.breaks) || s.breaks[next] > max(first, last)
}

// meets tells whether an amount is the quantile a quarter of the way through a span.
func (s *sampler) meets(cell span, amount float64) bool {
	return math.Abs(1-s.law.Survival(amount)-cell.chance(0.25)) < 1e-3*cell.width+1e-15
}

// fitLogs follows the logarithm, which suits a quantile that moves as a high power.
func (s *sampler) fitLogs(cell span) []parabola {
	fit := func(of span) parabola {
		first, middle, last, smooth := s.quantiles(of)
		if !smooth {
			return parabola{a: math.NaN()}
		}
		log := func(x float64) float64 { return math.Log(min(max(x, 1e-300), largestDraw)) }
		return through(log(first), log(middle), log(last))
	}
	rare := cell.start < 1.0/(2<<octaves)
	if whole := fit(cell); !math.IsNaN(whole.a) && (rare || s.meets(cell, math.Exp(whole.at(0.25)))) {
		return []parabola{whole}
	}
	fits := make([]parabola, parts)
	for i := range fits {
		fits[i] = fit(span{cell.side, cell.start + float64(i)*cell.width/parts, cell.width / parts})
	}
	return fits
}

// draw turns 64 random bits into an amount: the lowest picks the side of the median, and the rest the depth into that tail.
func (s *sampler) draw(random uint64) float64 {
	side, octave := random&1, bits.LeadingZeros64(random)
	rest := random << (octave + 1)
	cell, t := octave<<cellBits+int(rest>>(64-cellBits)), float64(int64(rest<<cellBits>>11))*0x1p-53
	if octave < octaves {
		if x := s.cells[side][cell].at(t); x < largestDraw {
			return x
		}
	}
	if octave < deepOctaves {
		if x := s.drawInLogs(side, cell, t); x < largestDraw {
			return x
		}
	}
	p := float64(random>>12+1) * 0x1p-53
	if side == 1 {
		p = 1 - p
	}
	return min(s.law.Quantile(p), largestDraw)
}

// drawInLogs is NaN at a jump or a kink. Cores that fit one cell at once find the same parabolas.
func (s *sampler) drawInLogs(side uint64, cell int, t float64) float64 {
	fits := s.inLogs[side][cell].Load()
	if fits == nil {
		fits = new(s.fitLogs(cellSpan(side, cell)))
		s.inLogs[side][cell].Store(fits)
	}
	t *= float64(len(*fits))
	return math.Exp((*fits)[int(t)].at(t - float64(int(t))))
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
func (b body) sum(count float64, rng *source) float64 {
	if count == 0 || b.variance == 0 {
		return count * b.mean
	}
	scale := b.third / (2 * b.variance)
	if shape := count * b.variance / (scale * scale); shape < 1e12 {
		return count*b.mean + scale*(rng.gamma(shape)-shape)
	}
	return count*b.mean + math.Sqrt(count*b.variance)*rng.NormFloat64()
}

// duration is sum for waits: a gamma with two moments, which is never negative.
func (b body) duration(count float64, rng *source) float64 {
	if count == 0 || b.variance == 0 {
		return count * b.mean
	}
	scale := b.variance / b.mean
	return scale * rng.gamma(count*b.mean/scale)
}

// A source is one stream of random numbers.
type source struct {
	*rand.Rand
	pcg rand.PCG
	_   [64]byte // Keeps the streams of different cores out of one cache line.
}

func newSource(seed uint64, stream int) *source {
	rng := &source{}
	rng.pcg.Seed(seed, uint64(stream+1)*0x9e3779b97f4a7c15)
	rng.Rand = rand.New(&rng.pcg)
	return rng
}

func (rng *source) bits() uint64 { return rng.pcg.Uint64() }

// failures is the number of trials before the first success.
func (rng *source) failures(chance float64) float64 {
	return math.Floor(-rng.ExpFloat64() / math.Log1p(-chance))
}

// gamma has unit scale (Marsaglia and Tsang, 2000). Over 95% of its tries are accepted.
func (rng *source) gamma(shape float64) float64 {
	if shape < 1 {
		return rng.gamma(shape+1) * math.Exp(-rng.ExpFloat64()/shape)
	}
	centre := shape - 1.0/3
	spread := 1 / math.Sqrt(9*centre)
	for range 100 {
		z := rng.NormFloat64()
		v := (1 + spread*z) * (1 + spread*z) * (1 + spread*z)
		if u := rng.Float64(); v > 0 && (u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+centre*(1-v+math.Log(v))) {
			return centre * v
		}
	}
	return math.NaN()
}
