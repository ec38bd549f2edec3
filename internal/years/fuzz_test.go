package years

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// An accepted duration lies within the limit, and comes back from its written form.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0.25", "90d", " 3 MO", "1e5", "1e-320s", ".5w", "1e999", "0", "1234567.5min"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		span, err := Parse(text)
		if err != nil {
			require.Less(t, len(err.Error()), 600)
			return
		}
		require.True(t, span >= 0 && span <= Max, span)
		again, err := Parse(Format(span))
		require.NoError(t, err)
		require.InDelta(t, span, again, 2e-12*span)
	})
}
