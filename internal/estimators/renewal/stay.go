package renewal

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// A stay reads the measure of the time that Z spends at each level, for one clock at one level of fineness.
// The first wait is taken out of it and added in closed form, which leaves a density without jumps to invert.
type stay struct {
	*Solver
	clock clock
	level int
	// later holds the measures after the first claim, one for each row of the spectrum that they came from.
	later []measure
	from  *spectrum
	known map[float64][orders]figure.Figure
}

// orders counts the density and its three repeated integrals.
const orders = 4

func (s *Solver) newStay(c clock, level int) *stay {
	return &stay{Solver: s, clock: c, level: level, known: map[float64][orders]figure.Figure{}}
}

// whyUnknown gives the reason that the measure cannot be read at a depth below the start, or nothing.
func (y *stay) whyUnknown(depth float64) string {
	switch {
	case y.jumps(y.clock, max(depth, 0)), y.premium == 0 && y.claims.atom > 0:
		return fewValues
	case y.clock.endless() && math.IsInf(y.claims.mean, 1):
		return "with renewal arrivals a band for ever is computed only for claims with a finite mean"
	}
	return ""
}

// upCrossings is the premium times the density. Starting on a level is not a climb through it.
func (y *stay) upCrossings(depth float64) figure.Figure {
	if y.premium == 0 || !y.clock.endless() && -depth > y.premium*y.clock.years {
		return figure.Figure{}
	}
	f := y.integral(0, depth)
	f.Value, f.Error = f.Value*y.premium, f.Error*y.premium
	return f
}

// integral is the density at a depth below the start (order 0), or its repeated integral from the start.
func (y *stay) integral(order int, depth float64) figure.Figure {
	if reason := y.whyUnknown(depth); reason != "" {
		return figure.Unknown(reason)
	}
	if _, found := y.known[depth]; !found {
		y.known[depth] = y.read(depth)
	}
	return y.known[depth][order]
}

func (y *stay) read(depth float64) (f [orders]figure.Figure) {
	size, sign := math.Abs(depth), math.Copysign(1, depth)
	p := y.prepare(depth)
	var v projector
	if size > 1e-12*y.claims.typical {
		v = p.projector(size, y.clock.damping(), y.level)
	}
	var sums [orders]readings
	var atStart, growth readings
	for row, m := range y.later {
		start := p.densityAtZero(m)
		y.gather(&atStart, row, start)
		terms := v.fromZero(m, sign, start)
		for order, term := range terms {
			y.gather(&sums[order], row, term)
		}
		if !y.clock.endless() {
			growth.add(p.clock, row, terms[0])
		}
	}
	// The density is greatest about the start, which sets the size of what rounding and aliasing leave.
	peak, relative := math.Abs(real(atStart[0])), y.relativeFloor(p, depth)
	if y.clock.endless() {
		peak += 2 / math.Abs(y.drift)
	}
	for order := range f {
		power := math.Pow(size, float64(order)) / math.Gamma(float64(order+1))
		scale := peak * power
		if order > 0 && !y.clock.endless() {
			scale = min(scale, y.clock.years*power*float64(order)/max(size, 1e-300))
		}
		f[order] = sums[order].figure(y.rough(), relative*(scale+float64(order+1)*math.Abs(real(sums[order][0]))))
		// Each integral shrinks a ripple by its frequency. The start's own ripple cancels between a band's edges.
		f[order].Error += y.ripple(y.clock, growth) * math.Pow(y.claims.lastAtom/(2*math.Pi), float64(order))
		if y.clock.endless() && sign*y.drift < 0 { // The even density that the spectrum sheds lies where the drift leads.
			f[order].Value += power / math.Abs(y.drift)
		}
		if depth < 0 {
			f[order].Value += y.firstWait(order, size)
		}
		f[order].Value *= math.Pow(sign, float64(order))
	}
	// Atoms of the claims put corners in the density, and nil claims after waits of one length put jumps in it.
	f[0].Error += 1e-3*y.claims.positiveAtom*math.Abs(real(sums[0][0])) + peak*(1-y.claims.Survival(0))*y.waits.atom
	if v.kernel == nil && y.clock.endless() { // At the start that density jumps, and the transform lands half way up.
		f[0].Value = real(atStart[0]) + 0.5/math.Abs(y.drift)
		if depth < 0 {
			f[0].Value += y.firstWait(0, size)
		}
	}
	return f
}

func (y *stay) relativeFloor(p *spectrum, depth float64) float64 {
	floor := y.floor(y.clock, max(depth, 0))
	if y.clock.endless() {
		floor += 4 * (p.unseen + 1e-14) * (1 + y.premium/math.Abs(y.drift))
	}
	return floor
}

// gather adds one row's reading to the sum that inverts the clock.
func (y *stay) gather(sum *readings, row int, term readings) {
	if y.clock.endless() {
		*sum = term
		return
	}
	sum.add(y.from.clock, row, term.times(1/y.from.clock.nodes[row]))
}

// prepare takes the first wait, whose transform is L(q − icω), out of a spectrum that reaches this depth.
func (y *stay) prepare(depth float64) *spectrum {
	p := y.spectrum(y.clock, y.level, depth)
	if p == y.from {
		return p
	}
	y.from, y.later = p, make([]measure, len(p.rows))
	for k, r := range p.rows {
		var q complex128
		if !y.clock.endless() {
			q = p.clock.nodes[k]
		}
		for j, pair := range r.stay {
			turn := complex(0, y.premium*p.omega[j])
			y.later[k].append(p.omega[j], pair[0]-y.waits.at(q-turn), pair[1]-y.waits.at(q+turn))
		}
	}
	return p
}

// firstWait is the first wait's part in the density at a height above the start, or in its repeated integral.
// With V the wait, cut short at the horizon and at that height h, the k-th integral is E[hᵏ − (h − cV)ᵏ]/(k!c).
func (y *stay) firstWait(order int, height float64) (sum float64) {
	limit := height / y.premium
	if order == 0 {
		return y.waits.Survival(limit*(1-1e-12)) / y.premium
	}
	if !y.clock.endless() {
		limit = min(limit, y.clock.years)
	}
	wait := y.waits.Law
	if y.waits.Survival(limit) > 0 {
		var err error
		if wait, err = law.Bound(wait, 0, limit); err != nil {
			return math.NaN()
		}
	}
	for j := 1; j <= order; j++ {
		sum += math.Pow(-y.premium, float64(j-1)) * wait.Moment(j) * math.Pow(height, float64(order-j)) /
			(math.Gamma(float64(j+1)) * math.Gamma(float64(order-j+1)))
	}
	return sum
}

// densityAtZero is the mean of the density's limits on either side of zero.
func (p *spectrum) densityAtZero(m measure) readings {
	var halves [2]complex128
	for j, weight := range p.weight {
		halves[j%2] -= complex(weight, 0) * m.even[j]
	}
	return spread(fromHalves(0, halves))
}

// fromZero gives the density on the side of zero that has this sign, and its repeated integrals outwards from zero.
// That side has the transform (1/2π)∫(s·even ∓ ω²·odd)/(s² + ω²) dω over ω > 0.
func (v projector) fromZero(m measure, sign float64, atZero readings) (sums [orders]readings) {
	if v.kernel == nil {
		sums[0] = atZero
		return sums
	}
	for k, s := range v.series.nodes {
		var upper, lower [2]complex128
		bar := cmplx.Conj(s)
		for j, kernel := range v.kernel[k] {
			omega := v.spectrum.omega[j]
			odd := m.odd[j] * complex(sign*omega*omega, 0)
			upper[j%2] -= kernel * (s*m.even[j] - odd)
			lower[j%2] -= cmplx.Conj(kernel) * (bar*m.even[j] - odd)
		}
		above, below := spread(fromHalves(0, upper)).times(0.5), spread(fromHalves(0, lower)).times(0.5)
		for order := range sums {
			sums[order].add(v.series, k, above.plus(below))
			above, below = above.times(1/s), below.times(1/bar)
		}
	}
	return sums
}
