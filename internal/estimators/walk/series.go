package walk

import (
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
)

// transforms holds a Fourier transform for each length in use.
type transforms map[int]*fourier.FFT

// A kernel multiplies series by its terms, and remembers their transform at the latest length.
type kernel struct {
	terms             []float64
	transforms        transforms
	padded            []float64
	spectrum, product []complex128
}

// times is the whole product of the kernel and a series.
func (k *kernel) times(series []float64) []float64 {
	const direct = 32 // Up to this many terms, plain sums are quicker than transforms.
	if len(series) == 0 || len(k.terms) == 0 {
		return nil
	}
	count := len(series) + len(k.terms) - 1
	if short, long := series, k.terms; min(len(short), len(long)) <= direct {
		if len(short) > len(long) {
			short, long = long, short
		}
		product := make([]float64, count)
		for i, a := range short {
			for j, b := range long {
				product[i+j] += a * b
			}
		}
		return product
	}
	size := 1 << bits.Len(uint(count-1))
	if size/4*3 >= count {
		size = size / 4 * 3
	}
	if k.transforms[size] == nil {
		k.transforms[size] = fourier.NewFFT(size)
	}
	fft := k.transforms[size]
	if len(k.padded) != size {
		k.padded, k.product = make([]float64, size), nil
		for i, term := range k.terms {
			k.padded[i] = term / float64(size)
		}
		k.spectrum = fft.Coefficients(nil, k.padded)
	}
	clear(k.padded[copy(k.padded, series):])
	k.product = fft.Coefficients(k.product, k.padded)
	for i, value := range k.spectrum {
		k.product[i] *= value
	}
	return fft.Sequence(nil, k.product)[:count]
}

// renewal gives the first count terms of 1/(1 − g): how often sums of steps of the law g visit each number.
// Newton's step v ← v + v·(1 − (1 − g)·v) doubles the terms that are known.
func (t transforms) renewal(g []float64, count int) []float64 {
	visits := []float64{1 / (1 - g[0])}
	for known := 1; known < count; known = len(visits) {
		next := min(2*known, count)
		by := kernel{terms: visits, transforms: t}
		residual := make([]float64, next-known)
		copy(residual, by.times(g[:min(next, len(g))])[known:])
		visits = append(visits, by.times(residual)[:next-known]...)
	}
	return visits
}
