package years_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/years"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]float64{"0.25": 0.25, "3mo": 0.25, "1Y": 1, "90d": 90 / 365.25, "2 w": 14 / 365.25, "1e2": 100, "0": 0} {
		got, err := years.Parse(text)
		require.NoError(t, err, text)
		assert.InDelta(t, want, got, 1e-15, text)
	}
	for _, text := range []string{"", "-1", "3m", "NaN", "inf", "1e999", "y", "1y2mo"} {
		_, err := years.Parse(text)
		assert.Error(t, err, text)
	}
}

func TestFormatUsesTheLargestWholeUnit(t *testing.T) {
	for _, text := range []string{"1y", "3mo", "18mo", "90d", "36h", "5min"} {
		parsed, err := years.Parse(text)
		require.NoError(t, err)
		assert.Equal(t, text, years.Format(parsed))
	}
}
