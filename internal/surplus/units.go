package surplus

import (
	"math"
	"math/big"
	"math/bits"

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

func (u *units) float() float64 {
	const wordBase = 1 << bits.UintSize
	size, words := 0.0, u.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		size = size*wordBase + float64(words[i])
	}
	if size /= math.Pow10(unitDecimals); size < dust {
		return 0
	}
	return size * float64(u.Sign())
}

func (u *units) decimal(decimals int32) decimal.Decimal {
	return decimal.NewFromBigInt(&u.Int, -unitDecimals).Round(max(decimals, shownDecimals))
}
