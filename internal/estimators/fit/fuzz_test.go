package fit

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// Stored bytes are refused and change nothing, or give a summary that comes back from its own stored form.
func FuzzSummary(f *testing.F) {
	for _, amounts := range [][]float64{nil, {3, 3, 3}, {2, 2.0001, 7, 50, 1e9}} {
		seed, err := summarise(amounts, 2, 50).MarshalBinary()
		require.NoError(f, err)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		read := summarise([]float64{5}, 0, 0)
		if read.UnmarshalBinary(data) != nil {
			require.Equal(t, summarise([]float64{5}, 0, 0), read)
			return
		}
		stored, err := read.MarshalBinary()
		require.NoError(t, err)
		again := NewSummary(0, 0)
		require.NoError(t, again.UnmarshalBinary(stored))
		require.Equal(t, read, again)
	})
}
