package renewal

import (
	"math"
	"math/cmplx"
)

// A clock says when the watch for ruin ends: after some years, after some claims, or, with neither, never.
type clock struct {
	years  float64
	claims int
}

func (c clock) endless() bool { return c == clock{} }

type spectrumKey struct {
	clock
	level int
}

// A spectrum holds a model's transforms at frequencies ω, for each node q of the series that inverts its clock.
type spectrum struct {
	// reach is the largest surplus that the frequencies resolve, and travel about how far the surplus moves.
	reach, travel float64
	// omega ascends, and weight integrates over it: the trapezoid rule in a stretched logarithm.
	omega, weight []float64
	// claims is the claims' L(iω).
	claims []complex128
	// unseen is the share of the mean claim that even the lowest frequency misses.
	unseen float64
	clock  series
	rows   []row
}

// A row belongs to one q. With φ(ω) = E exp(−iω(Y − cW) − qW), ladder is −ln(1 − φ), the transform of Spitzer's
// measure, and stay is the transform of the time that Z spends at each level, discounted at q.
type row struct {
	ladder measure
	stay   [][2]complex128 // At ω and at −ω.
}

// A measure is held by its transform g: its mass g(0), even = g(ω) + g(−ω) and odd = (g(ω) − g(−ω))/iω.
type measure struct {
	mass      complex128
	even, odd []complex128
}

func (m *measure) append(omega float64, up, down complex128) {
	difference := up - down
	m.even, m.odd = append(m.even, up+down), append(m.odd, complex(imag(difference)/omega, -real(difference)/omega))
}

// spectrum gives the transforms that serve a clock and a surplus. Each level has twice the terms, on closer frequencies.
func (s *Solver) spectrum(c clock, level int, surplus float64) *spectrum {
	key := spectrumKey{c, level}
	if held := s.spectra[key]; held != nil && held.reach >= math.Abs(surplus) {
		return held
	}
	for other := range s.spectra { // Only one clock's spectra are held, which bounds the memory.
		if other.clock != c {
			delete(s.spectra, other)
		}
	}
	p := &spectrum{travel: s.travel(c)}
	p.reach = 30 * max(math.Abs(surplus), p.travel)
	finest := s.claims.typical
	if earned := s.premium * c.years; earned > 0 {
		finest = min(finest, earned)
	}
	step := 0.034 / math.Pow(2.4, float64(level))
	if c.years > 0 { // A little closer from the start, which mostly spares the time below zero a level at five times the cost.
		step = min(step, 0.025)
	}
	p.space(math.Log(3/p.reach), math.Log(300/finest), step)
	for _, omega := range p.omega {
		p.claims = append(p.claims, s.claims.at(complex(0, omega)))
	}
	p.unseen = math.Abs(real(p.claims[0])/s.claims.mean - 1)
	switch {
	case c.endless():
		p.rows = []row{s.endlessRow(p)}
	case c.claims > 0:
		p.clock = newCountSeries(c.claims, level)
		p.rows = s.countedRows(p)
	default:
		p.clock = newSeries(c.years, doubleDamping, level)
		for _, q := range p.clock.nodes {
			p.rows = append(p.rows, s.timedRow(p, q))
		}
	}
	s.spectra[key] = p
	return p
}

// travel is about how far the surplus moves within a clock; for ever, how far it falls.
func (s *Solver) travel(c clock) float64 {
	count := max(float64(c.claims), c.years/s.waits.mean)
	if c.endless() {
		ratio := s.premium / s.drift
		count = min(ratio*ratio, 1e14)
	}
	p := 1 - 1/min(10*count+10, 1e15)
	large := s.claims.Quantile(p) + s.premium*s.waits.Quantile(p)
	mean := min(s.claims.mean, large)
	return large + math.Abs(s.premium*s.waits.mean-mean)*count + 3*(mean+s.premium*s.waits.mean)*math.Sqrt(count)
}

// space lays frequencies a step apart in ln ω from low to high, and ever more thinly beyond: far enough
// down for a tail that barely has a mean, and far enough up for the transforms to have died away.
func (p *spectrum) space(low, high, step float64) {
	const below, above = 200, 25
	for x := low - math.Log(2*below)/2; x < high+math.Log(2*above)/2; x += step {
		under, over := math.Exp(2*(low-x)), math.Exp(2*(x-high))
		omega := math.Exp(x + (over-under)/2)
		p.omega, p.weight = append(p.omega, omega), append(p.weight, step*omega*(1+under+over)/(2*math.Pi))
	}
}

// step gives 1 − φ at one frequency, without cancellation near zero, and the waits' L(q − icω).
func (s *Solver) step(q complex128, omega float64, claims complex128) (gap, waits complex128) {
	point := q - complex(0, s.premium*omega)
	waits = s.waits.at(point)
	claimGap, waitGap := complex(0, omega)*claims, point*waits
	return claimGap + waitGap - claimGap*waitGap, waits
}

func (s *Solver) timedRow(p *spectrum, q complex128) row {
	r := row{ladder: measure{mass: -cmplx.Log(q * s.waits.at(q))}, stay: make([][2]complex128, len(p.omega))}
	for j, omega := range p.omega {
		up, upWaits := s.step(q, omega, p.claims[j])
		down, downWaits := s.step(q, -omega, cmplx.Conj(p.claims[j]))
		r.ladder.append(omega, -cmplx.Log(up), -cmplx.Log(down))
		r.stay[j] = [2]complex128{upWaits / up, downWaits / down}
	}
	return r
}

// countedRows discount each step by exp(−q), whatever its wait.
func (s *Solver) countedRows(p *spectrum) []row {
	gaps := make([]complex128, len(p.omega))
	for j, omega := range p.omega {
		gaps[j], _ = s.step(0, omega, p.claims[j])
	}
	rows := make([]row, len(p.clock.nodes))
	for k, q := range p.clock.nodes {
		lost, left := oneLessExp(q), cmplx.Exp(-q)
		rows[k].ladder.mass = -cmplx.Log(lost)
		for j, gap := range gaps {
			rows[k].ladder.append(p.omega[j], -cmplx.Log(lost+left*gap), -cmplx.Log(lost+left*cmplx.Conj(gap)))
		}
	}
	return rows
}

// endlessRow has q = 0, where both measures have infinite mass below zero. Ruin depends only on their parts
// above zero, so ladder sheds the factor −iω/(1/cEW − iω), and stay sheds the even density 1/d below zero.
func (s *Solver) endlessRow(p *spectrum) row {
	r := row{ladder: measure{mass: complex(math.Log(s.premium/s.drift), 0)}}
	for j, omega := range p.omega {
		gap, waits := s.step(0, omega, p.claims[j])
		ladder := -cmplx.Log(gap * complex(1, 1/(omega*s.premium*s.waits.mean)))
		r.ladder.append(omega, ladder, cmplx.Conj(ladder))
		stay := waits/gap - complex(0, 1/(omega*s.drift))
		r.stay = append(r.stay, [2]complex128{stay, cmplx.Conj(stay)})
	}
	return r
}

// A projector reads measures at one level u ≥ 0, through P(s) = ∫(1 − exp(−sz)) over z > 0, which is
//
//	g(0)/2 − (1/2π)∫ s(s·odd + even)/(s² + ω²) dω  over ω > 0.
type projector struct {
	spectrum *spectrum
	series   series
	// kernel is weight/(s² + ω²) for each node s. At u = 0 there is none, as only P(∞) is needed.
	kernel [][]complex128
}

func (p *spectrum) projector(surplus, damping float64, level int) projector {
	v := projector{spectrum: p}
	if surplus*p.omega[len(p.omega)-1] < 1 {
		return v
	}
	v.series = newSeries(surplus, damping, level)
	for _, s := range v.series.nodes {
		kernel := make([]complex128, len(p.omega))
		for j, omega := range p.omega {
			re, im := real(s*s)+omega*omega, imag(s*s)
			size := p.weight[j] / (re*re + im*im)
			kernel[j] = complex(re*size, -im*size)
		}
		v.kernel = append(v.kernel, kernel)
	}
	return v
}

// at gives P at the k-th node and at its conjugate, each on all frequencies and on every other one.
func (v projector) at(m measure, k int) (upper, lower [2]complex128) {
	s, kernel := v.series.nodes[k], v.kernel[k]
	for half := range 2 {
		var evenRe, evenIm, oddRe, oddIm complex128
		for j := half; j < len(kernel); j += 2 {
			re, im, even, odd := real(kernel[j]), imag(kernel[j]), m.even[j], m.odd[j]
			evenRe += complex(re*real(even), re*imag(even))
			evenIm += complex(im*real(even), im*imag(even))
			oddRe += complex(re*real(odd), re*imag(odd))
			oddIm += complex(im*real(odd), im*imag(odd))
		}
		bar := cmplx.Conj(s)
		upper[half] = s * (s*(oddRe+1i*oddIm) + evenRe + 1i*evenIm)
		lower[half] = bar * (bar*(oddRe-1i*oddIm) + evenRe - 1i*evenIm)
	}
	return fromHalves(m.mass/2, upper), fromHalves(m.mass/2, lower)
}

// fromHalves takes from start a sum over all frequencies, and twice that over every other one.
func fromHalves(start complex128, halves [2]complex128) [2]complex128 {
	return [2]complex128{start - halves[0] - halves[1], start - 2*halves[0]}
}

// invert gives the function of u whose transform is shape(P(s))/s^(1 + integrals).
func (v projector) invert(m measure, shape func(complex128) complex128, integrals int) (sum readings) {
	if v.kernel == nil {
		if integrals > 0 {
			return sum
		}
		var halves [2]complex128
		for j, weight := range v.spectrum.weight {
			halves[j%2] += complex(weight, 0) * m.odd[j]
		}
		above := fromHalves(m.mass/2, halves)
		return spread([2]complex128{shape(above[0]), shape(above[1])})
	}
	for k, s := range v.series.nodes {
		upper, lower := v.at(m, k)
		factor := 1 / s
		for range integrals {
			factor /= s
		}
		var term [2]complex128
		for i := range term {
			term[i] = (shape(upper[i])*factor + shape(lower[i])*cmplx.Conj(factor)) / 2
		}
		sum.add(v.series, k, spread(term))
	}
	return sum
}
