package laplace

import (
	"math"
	"math/cmplx"
)

// The tables hold 2^(j/64), and the cosine and sine of j·π/32.
var powersOfTwo, cosines, sines = func() (powers, cosines, sines [64]float64) {
	for j := range powers {
		powers[j] = math.Exp2(float64(j) / 64)
	}
	for j := range 9 { // One eighth of the circle gives the rest, with no rounding in a larger angle.
		sin, cos := math.Sincos(float64(j) * math.Pi / 32)
		for range 4 {
			cosines[j&63], sines[j&63], cosines[-j&63], sines[-j&63] = cos, sin, cos, -sin
			j, cos, sin = j+16, -sin, cos
		}
	}
	return powers, cosines, sines
}()

// exp is cmplx.Exp to within rounding, at a third of the cost: a transform spends much of its time here.
// It takes the nearest entry of each table, and short series for what remains.
func exp(z complex128) complex128 {
	x, y := real(z), imag(z)
	if !(math.Abs(x) < 700 && math.Abs(y) < 1e5) {
		return cmplx.Exp(z)
	}
	const (
		rounder = 3 << 51 // Adding this rounds to a whole number.
		// Each step is split so that a whole multiple of its first part is exact.
		ln2Step, turnStep = 0x1.62e42fep-7, 0x1.921fb544p-4
	)
	k, n := (float64(x*(64/math.Ln2))+rounder)-rounder, (float64(y*(32/math.Pi))+rounder)-rounder
	r, t := x-k*ln2Step-k*(math.Ln2/64-ln2Step), y-n*turnStep-n*(math.Pi/32-turnStep)
	r2, t2 := r*r, t*t
	power := powersOfTwo[int(k)&63] * math.Float64frombits(uint64(int(k)>>6+1023)<<52)
	size := power + power*(r+r2*(1./2+r*(1./6))+r2*r2*(1./24+r*(1./120)))
	sin := t + t*t2*(-1./6+t2*(1./120-t2*(1./5040)))
	cosLess1 := t2 * (-1./2 + t2*(1./24+t2*(-1./720+t2*(1./40320))))
	c, s := cosines[int(n)&63], sines[int(n)&63]
	return complex(size*(c+(c*cosLess1-s*sin)), size*(s+(s*cosLess1+c*sin)))
}
