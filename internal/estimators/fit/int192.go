package fit

import "math/bits"

// int192 is a two's-complement integer. It holds the cubes of 2^50 offsets,
// and unlike a big.Int it never allocates.
type int192 struct{ low, middle, high uint64 }

func widen(n int64) int192 { return int192{uint64(n), uint64(n >> 63), uint64(n >> 63)} }

func (a int192) plus(b int192) int192 {
	low, carry := bits.Add64(a.low, b.low, 0)
	middle, carry := bits.Add64(a.middle, b.middle, carry)
	return int192{low, middle, a.high + b.high + carry}
}

func (a int192) times(b uint64) int192 {
	overLow, low := bits.Mul64(a.low, b)
	overMiddle, middle := bits.Mul64(a.middle, b)
	middle, carry := bits.Add64(middle, overLow, 0)
	return int192{low, middle, a.high*b + overMiddle + carry}
}

func (a int192) negated() int192 {
	return int192{^a.low, ^a.middle, ^a.high}.plus(int192{low: 1})
}

func (a int192) float() float64 {
	sign := 1.0
	if a.high>>63 == 1 {
		a, sign = a.negated(), -1
	}
	return sign * (float64(a.high)*0x1p128 + float64(a.middle)*0x1p64 + float64(a.low))
}
