package surplus

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// units is money as a whole number of 10^-60. Amounts are exact in it, and sums
// do not depend on their order. Only a flow per microsecond is cut short, which
// over 8,000 years and a billion premiums adds up to less than dust.
type units struct{ big.Int }

const (
	unitDecimals = 60
	// dust is below the smallest amount. A level within it is exactly zero, so it starts no spell.
	dust = 1e-32
	// shownDecimals is where a surplus is rounded unless an amount had more: a flow's decimals never end.
	shownDecimals = 9
)

var powersOfTen = func() (powers [unitDecimals + event.MaxWholeDigits + 1]big.Int) {
	for i := range powers {
		powers[i].Exp(big.NewInt(10), big.NewInt(int64(i)), nil)
	}
	return powers
}()

func (u *units) setAmount(amount decimal.Decimal) *big.Int {
	return u.Mul(amount.Coefficient(), &powersOfTen[unitDecimals+amount.Exponent()])
}

// unitRest is what the float nearest to 10^60 leaves out.
var unitRest, _ = new(big.Float).Sub(new(big.Float).SetInt(&powersOfTen[unitDecimals]), big.NewFloat(unitFloat)).Float64()

const unitFloat = 1e60

// float carries its rounding errors in a second float, so that 12.5 does not come out as 12.500000000000002.
func (u *units) float() float64 {
	var size, rest float64
	for _, word := range slices.Backward(u.Bits()) {
		for shift := bits.UintSize - 32; shift >= 0; shift -= 32 {
			shifted, digit := size*(1<<32), float64(uint32(word>>shift))
			size = shifted + digit
			rest = rest*(1<<32) + (digit - (size - shifted))
		}
	}
	quotient := size / unitFloat
	if quotient < dust {
		return 0
	}
	remainder := math.FMA(-quotient, unitFloat, size) + math.FMA(-quotient, unitRest, rest)
	return (quotient + remainder/unitFloat) * float64(u.Sign())
}

func (u *units) decimal(decimals int32) decimal.Decimal {
	return decimal.NewFromBigInt(&u.Int, -unitDecimals).Round(max(decimals, shownDecimals))
}
