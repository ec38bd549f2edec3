package stream

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// An accepted speed is positive and finite, and is the same pace as a multiple and as seconds a second.
func FuzzSpeed(f *testing.F) {
	for _, seed := range []string{"60", "60x", "30d", "1y/s", "0", "-1", "NaN", "Inf", "1e-320", "0x1p4", "60/s", "1e400"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		speed, err := ParseSpeed(text)
		if err != nil {
			require.ErrorContains(t, err, "is no pace")
			return
		}
		require.True(t, speed > 0 && !math.IsInf(speed, 0), speed)
		for _, unit := range []string{"", "x", "s", "s/s"} {
			if speed > 1e-200 && speed < 1e12 {
				again, err := ParseSpeed(strconv.FormatFloat(speed, 'g', -1, 64) + unit)
				require.NoError(t, err)
				require.InEpsilon(t, speed, again, 1e-12)
			}
		}
	})
}
