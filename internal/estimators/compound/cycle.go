package compound

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// longestKept is the longest cycle whose tables are kept for good. It covers the lattices of live assessments.
const longestKept = 1 << 13

// A cycle holds what depends only on the length of a Fourier transform. It is safe for concurrent use.
type cycle struct {
	size      int
	fades     []float64    // The damping of each point in the first half.
	lostInOne []complex128 // lostAt each node, for one step.
	ffts      sync.Pool
}

var keptCycles sync.Map // By size.

func cycleOf(size int) *cycle {
	kept, _ := keptCycles.Load(size)
	if c, ok := kept.(*cycle); ok {
		return c
	}
	c := &cycle{size: size, fades: make([]float64, size/2+1), lostInOne: make([]complex128, size/2+1)}
	for k := range c.fades {
		c.fades[k], c.lostInOne[k] = c.fade(k), c.lostAt(k, 1)
	}
	if size <= longestKept {
		keptCycles.Store(size, c)
	}
	return c
}

func (c *cycle) fade(k int) float64 { return math.Exp(-damping * float64(k) / float64(c.size)) }

// lostAt is 1 − exp(−steps·node) at the j-th node.
func (c *cycle) lostAt(j, steps int) complex128 {
	fade := -math.Expm1(-damping * float64(steps) / float64(c.size))
	sin, cos := math.Sincos(math.Pi * float64(int64(j)*int64(steps)%int64(c.size)) / float64(c.size))
	return complex(fade+(1-fade)*2*sin*sin, (1-fade)*2*sin*cos)
}

// borrow gives a transform that nobody else is using.
func (c *cycle) borrow() *fourier.FFT {
	if fft, ok := c.ffts.Get().(*fourier.FFT); ok {
		return fft
	}
	return fourier.NewFFT(c.size)
}

func (c *cycle) coefficients(sequence []float64) []complex128 {
	fft := c.borrow()
	defer c.ffts.Put(fft)
	return fft.Coefficients(nil, sequence)
}

func (c *cycle) sequence(coefficients []complex128) []float64 {
	fft := c.borrow()
	defer c.ffts.Put(fft)
	return fft.Sequence(nil, coefficients)
}
