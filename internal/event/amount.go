package event

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Limits on an amount. The decimals leave room for a producer that prints binary floats in full.
const (
	MaxWholeDigits = 24
	MaxDecimals    = 30

	maxAmountBytes = 80
)

// ParseAmount reads a plain decimal number, with an optional exponent, exactly.
// Trailing zeros are dropped, so equal amounts have one form.
func ParseAmount(text string) (decimal.Decimal, error) {
	if len(text) > maxAmountBytes {
		return decimal.Decimal{}, fmt.Errorf("%.20q... is longer than %d characters", text, maxAmountBytes)
	}
	digits, exponent, ok := splitNumber(text)
	switch {
	case !ok:
		return decimal.Decimal{}, fmt.Errorf("%q is not a decimal number such as 1250.40", text)
	case digits == "":
		return decimal.New(0, 0), nil
	case exponent < -MaxDecimals:
		return decimal.Decimal{}, fmt.Errorf("%s has more than %d decimals", text, MaxDecimals)
	case len(digits)+exponent > MaxWholeDigits:
		return decimal.Decimal{}, fmt.Errorf("%s has more than %d digits before the point", text, MaxWholeDigits)
	}
	if len(digits) > 18 {
		amount, err := decimal.NewFromString(digits + "e" + strconv.Itoa(exponent))
		if text[0] == '-' {
			amount = amount.Neg()
		}
		return amount, err
	}
	coefficient, err := strconv.ParseInt(digits, 10, 64)
	if text[0] == '-' {
		coefficient = -coefficient
	}
	return decimal.New(coefficient, int32(exponent)), err
}

// splitNumber gives a number's size as digits × 10^exponent, with no zeros at either end of digits.
func splitNumber(text string) (digits string, exponent int, ok bool) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		power, err := strconv.ParseInt(text[at+1:], 10, 32)
		if err != nil {
			return "", 0, false
		}
		text, exponent = text[:at], int(power)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	all := whole + fraction
	if all == "" || strings.ContainsFunc(all, func(r rune) bool { return r < '0' || r > '9' }) {
		return "", 0, false
	}
	digits = strings.TrimRight(all, "0")
	return strings.TrimLeft(digits, "0"), exponent + len(whole) - len(digits), true
}

// Float is the float64 nearest to an amount.
func Float(amount decimal.Decimal) float64 {
	// One operation on two exact floats rounds correctly, and spares the library's rational arithmetic.
	if exponent := int(amount.Exponent()); exponent >= -22 && exponent <= 22 && amount.NumDigits() <= 15 {
		if exponent < 0 {
			return float64(amount.CoefficientInt64()) / math.Pow10(-exponent)
		}
		return float64(amount.CoefficientInt64()) * math.Pow10(exponent)
	}
	return amount.InexactFloat64()
}
