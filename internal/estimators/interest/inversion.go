package interest

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/ruinwatch/ruinwatch/internal/estimators/figure"
)

const (
	// The transform of the time of ruin is inverted by Euler summation (Abate and Whitt, 1995):
	// so many plain terms, and so many more that are averaged. Aliasing is exp(−damping).
	plainTerms, averagedTerms = 7, 9
	damping                   = 16
	// horizonMeshes is how many of the meshes serve a horizon, and horizonAim the relative error at which refining stops.
	horizonMeshes = 3
	horizonAim    = 2e-3
	// steepest is the expected loss, in standard deviations, up to which the series holds.
	steepest = 6
)

// A profile is ruin within one horizon from each node of a mesh, with what the last term of its series changed.
type profile struct {
	*mesh
	ruin, lastChange []float64
}

type profileKey struct {
	level int
	years float64
}

// eulerWeight is the share of term k that counts, in a series with so many plain terms.
func eulerWeight(k, plain int) (weight float64) {
	for j := max(k-plain, 0); j <= averagedTerms; j++ {
		weight += float64(combin.Binomial(averagedTerms, j))
	}
	return math.Ldexp(weight, -averagedTerms)
}

func (s *Solver) profile(level int, years float64) *profile {
	key := profileKey{level, years}
	if p, found := s.profiles[key]; found {
		return p
	}
	c := s.chain(level)
	p := &profile{mesh: c.mesh, ruin: make([]float64, len(c.nodes)), lastChange: make([]float64, len(c.nodes))}
	qs := make([]complex128, plainTerms+averagedTerms+1)
	for k := range qs {
		qs[k] = complex(damping/2/years, math.Pi*float64(k)/years)
	}
	for k, transform := range s.transforms(c, qs, years) {
		scale := math.Exp(damping/2) / years * float64(1-2*(k%2))
		if k == 0 {
			scale /= 2
		}
		weight, shorter := eulerWeight(k, plainTerms), eulerWeight(k, plainTerms-1)
		for i, value := range transform {
			term := scale * real(value/qs[k])
			p.ruin[i] += weight * term
			p.lastChange[i] += (weight - shorter) * term
		}
	}
	s.profiles[key] = p
	return p
}

// refineWithin reads a figure and its error off ever finer profiles until two agree. The change between them adds to the error.
func (s *Solver) refineWithin(years, negligible float64, read func(*profile) figure.Figure) figure.Figure {
	f := read(s.profile(0, years))
	for level := 1; level < horizonMeshes; level++ {
		coarser := f.Value
		f = read(s.profile(level, years))
		change := math.Abs(f.Value - coarser)
		if f.Error += 2 * change; change <= horizonAim*f.Value+negligible {
			break
		}
	}
	return f
}

// ruinOn reads the chance of ruin off a profile, with the errors that comparing meshes does not show.
func (s *Solver) ruinOn(p *profile, surplus float64) figure.Figure {
	ruin, relative := p.at(p.ruin, surplus), 1e-5
	if s.rough {
		relative = horizonAim
	}
	return figure.Figure{
		Value: ruin,
		Error: 3*math.Abs(p.at(p.lastChange, surplus)) + relative*math.Abs(ruin) + math.Exp(-damping) + s.escaped,
	}
}

// steep tells whether a book loses money so surely that ruin is all but a step, in surplus and in time.
// The meshes and the series then agree with each other and not with the truth.
func (s *Solver) steep(years float64) bool {
	loss, spread := s.discountedLoss(years)
	return loss > steepest*spread
}

// invertedRuin is unknown beyond the meshes.
func (s *Solver) invertedRuin(surplus, years float64) figure.Figure {
	if surplus > s.layout.far/2 || s.steep(years) {
		return figure.Unknown(figure.Unresolved)
	}
	f := s.refineWithin(years, math.Exp(-damping), func(p *profile) figure.Figure { return s.ruinOn(p, surplus) })
	if !(f.Value >= -f.Error && f.Value <= 1+f.Error && f.Error < 0.1) {
		return figure.Unknown(figure.Unresolved)
	}
	f.Value = min(max(f.Value, 0), 1)
	return f
}

func (s *Solver) invertedCapital(target, years float64) figure.Figure {
	if s.steep(years) {
		return figure.Unknown(figure.Unresolved)
	}
	f := s.refineWithin(years, 0, func(p *profile) figure.Figure {
		capital := p.leastWith(p.ruin, target)
		doubt := s.ruinOn(p, capital).Error
		if !(doubt < target/2) {
			return figure.Unknown(figure.Unresolved)
		}
		return figure.Figure{Value: capital, Error: p.leastWith(p.ruin, target-doubt) - capital}
	})
	if !(f.Error <= 0.1*(f.Value+s.layout.near)) {
		return figure.Unknown(figure.Unresolved)
	}
	return f
}
