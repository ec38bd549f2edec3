package surplus

import (
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
)

func TestAnAmountComesOutAsItsNearestFloat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		amount := decimal.New(random.Int64N(2e12)-1e12, -random.Int32N(9))
		var u units
		u.setAmount(amount)
		require.InDelta(t, amount.InexactFloat64(), u.float(), 0, amount)
	}
}
