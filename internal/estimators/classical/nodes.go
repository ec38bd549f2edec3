package classical

import (
	"math"
	"math/cmplx"

	"github.com/ruinwatch/ruinwatch/internal/estimators/laplace"
)

// mostKept bounds each store of finished work.
const mostKept = 32

// kept gives the stored value, building it if need be. A full store starts afresh.
func kept[K comparable, V any](store map[K]*V, key K, build func() *V) *V {
	value := store[key]
	if value == nil {
		if len(store) == mostKept {
			clear(store)
		}
		value = build()
		store[key] = value
	}
	return value
}

// surplusNodes holds κ at the nodes of an inversion in surplus. All horizons share them.
type surplusNodes struct{ exponent []complex128 }

func (s *Solver) exponents(inversion laplace.Inversion, level laplace.Level) []complex128 {
	return s.tiltedExponents(tilted{Inversion: inversion}, level)
}

// tilted is an inversion whose nodes are moved to the left.
type tilted struct {
	laplace.Inversion
	tilt float64
}

func (t tilted) node(k int) complex128 { return t.Node(k) - complex(t.tilt, 0) }

func (s *Solver) tiltedExponents(inversion tilted, level laplace.Level) []complex128 {
	nodes := kept(s.surpluses, inversion, func() *surplusNodes { return &surplusNodes{make([]complex128, 0, level.Nodes())} })
	for k := len(nodes.exponent); k < level.Nodes(); k++ {
		value, _ := s.exponent(inversion.node(k))
		nodes.exponent = append(nodes.exponent, value)
	}
	return nodes.exponent[:level.Nodes()]
}

// A root is Φ(q), the solution of κ(Φ) = q with a positive real part, with Φ′ and κ″ there.
type root struct{ q, phi, slope, curvature complex128 }

// horizonNodes holds the roots at the nodes of the inversion in time. All surpluses share them.
type horizonNodes struct{ roots []root }

func (s *Solver) roots(inversion laplace.Inversion, level laplace.Level) []root {
	nodes := kept(s.horizons, inversion.At, func() *horizonNodes { return &horizonNodes{make([]root, 0, level.Nodes())} })
	for k := len(nodes.roots); k < level.Nodes(); k++ {
		nodes.roots = append(nodes.roots, s.nextRoot(nodes.roots, inversion.Node(k), fullRoot))
	}
	return nodes.roots[:level.Nodes()]
}

// Newton's method ends on a step under this part of the root, which leaves an error of about its square in Φ.
// Φ′ lags a step behind, so only those who do not need it may be hasty.
const fullRoot, hastyRoot = 3e-11, 3e-7

// nextRoot finds the root at a node of an inversion in time, given those at the nodes before it.
func (s *Solver) nextRoot(before []root, q complex128, lastStep float64) root {
	if s.premium == 0 {
		return root{q: q}
	}
	if len(before) == 0 {
		start := (real(q) + s.rate) / s.premium // Above the root, from where Newton's method cannot overshoot.
		if s.drift > 0 {
			start = min(start, real(q)/s.drift)
		}
		return s.findRoot(q, complex(start, 0), 0, root{}, lastStep)
	}
	last := before[len(before)-1]
	step := (q - last.q) * last.slope
	guess := last.phi + step
	if bend := last.curvature * last.slope * step / 2; squared(bend) < 0.25 {
		guess -= step * bend
	}
	return s.findRoot(q, guess, real(before[0].phi), last, lastStep)
}

// findRoot solves κ(z) = q by Newton's method. No root lies to the left of floor, which is Φ(Re q).
// It gives NaN if it fails.
func (s *Solver) findRoot(q, z complex128, floor float64, neighbour root, lastStep float64) root {
	lastZ, lastSlope := neighbour.phi, reciprocal(neighbour.slope)
	lastMiss := math.Inf(1)
	for i := 0; i < 500 && !cmplx.IsNaN(z); i++ {
		z = complex(max(real(z), floor), imag(z))
		value, slope := s.exponent(z)
		curvature := (slope - lastSlope) * reciprocal(z-lastZ)
		if !(math.Abs(real(curvature))+math.Abs(imag(curvature)) <= math.MaxFloat64) {
			curvature = 0
		}
		step := (q - value) * reciprocal(slope)
		if squared(step) <= lastStep*lastStep*squared(z) {
			return root{q, z + step, reciprocal(slope + curvature*step), curvature}
		}
		miss := squared(q - value)
		if miss > lastMiss {
			// Atoms make κ wavy. The step z → (q + λ(1 − E exp(−zX)))/c is slow, but always moves toward the root.
			step = times(q-value, 1/s.premium)
		}
		lastZ, lastSlope, lastMiss = z, slope, min(miss, lastMiss)
		if i%8 == 7 {
			lastMiss = math.Inf(1)
		}
		z += step
	}
	return root{q, cmplx.NaN(), cmplx.NaN(), 0}
}

// clearOf picks an inversion in surplus whose nodes stay away from the roots, where the transforms are 0/0.
func clearOf(surplus float64, roots []root) laplace.Inversion {
	var best laplace.Inversion
	widest := -1.0
	for shift := 0.0; shift < 4 && widest < 0.09; shift++ {
		inversion := laplace.Inversion{At: surplus, A: laplace.Damping + shift}
		gap := math.Inf(1)
		for _, r := range roots {
			offset := times(r.phi-inversion.Node(0), 2*surplus) // In these units the nodes are π apart.
			if math.Abs(real(offset)) < 1 {
				gap = min(gap, squared(complex(real(offset), math.Remainder(imag(offset), math.Pi))))
			}
		}
		if gap > widest {
			best, widest = inversion, gap
		}
	}
	return best
}
