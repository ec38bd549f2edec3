package daybook

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestABookDependsOnItsClaimsAloneAndSurvivesStorage(t *testing.T) {
	type claim struct {
		day    int64
		amount float64
		code   string
	}
	random, claims, total := rand.New(rand.NewPCG(1, 2)), make([]claim, 5000), 0.0
	for i := range claims {
		claims[i] = claim{random.Int64N(50), 100 * random.ExpFloat64(), []string{"", "", "", "Anatol", "Lothar"}[i%5]}
		total += min(claims[i].amount, 300)
	}
	plain, shuffled, stored := New(300), New(300), New(300)
	for i, j := range random.Perm(len(claims)) {
		plain.Count(claims[i].day, claims[i].amount, claims[i].code, 1)
		shuffled.Count(int64(j), 1e9/float64(j+1), claims[i].code, 1)
		shuffled.Count(claims[j].day, claims[j].amount, claims[j].code, 1)
		shuffled.Count(int64(j), 1e9/float64(j+1), claims[i].code, -1)
	}
	encoded, err := shuffled.MarshalBinary()
	require.NoError(t, err)
	require.NoError(t, stored.UnmarshalBinary(encoded))
	record := stored.Record()
	assert.Equal(t, plain.Record(), record)
	assert.EqualValues(t, len(claims), record.Count())
	require.Len(t, record.Catastrophes, 2)
	var sum float64
	for _, entry := range append(record.Days, record.Catastrophes...) {
		_, cost := entry.Totals()
		sum += cost
	}
	assert.InEpsilon(t, total, sum, 1e-9)
	assert.Error(t, stored.UnmarshalBinary(encoded[:len(encoded)-1]))
}
