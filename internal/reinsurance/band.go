// Package reinsurance holds a programme's terms, and works out what they pay.
package reinsurance

import (
	"fmt"
	"regexp"

	"github.com/shopspring/decimal"
)

// A Band is the part of a loss that a layer or a stop loss pays: up to Cover, of what lies above Excess.
type Band struct {
	Cover, Excess decimal.Decimal
}

var bandForm = regexp.MustCompile(`^\s*(\d{1,18}(?:\.\d{1,6})?(?:[eE]\d{1,2})?)\s*[xX][sS]\s*(\d{1,18}(?:\.\d{1,6})?(?:[eE]\d{1,2})?)\s*$`)

// ParseBand reads COVERxsEXCESS.
func ParseBand(text string) (Band, error) {
	parts := bandForm.FindStringSubmatch(text)
	if parts == nil {
		return Band{}, fmt.Errorf("%q is not a cover in excess of a retention, such as 40000000xs10000000", text)
	}
	b := Band{decimal.RequireFromString(parts[1]), decimal.RequireFromString(parts[2])}
	if !b.Cover.IsPositive() {
		return Band{}, fmt.Errorf("%q covers nothing", text)
	}
	return b, nil
}

func (b Band) String() string { return b.Cover.String() + "xs" + b.Excess.String() }

// Pays is the band's part of a loss.
func (b Band) Pays(loss decimal.Decimal) decimal.Decimal {
	return decimal.Min(decimal.Max(loss.Sub(b.Excess), decimal.Zero), b.Cover)
}
