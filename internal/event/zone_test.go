package event

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAZoneMayLackItsColonOrItsMinutes(t *testing.T) {
	for _, text := range []string{"2024-01-05T10:00:00+0000", "2024-01-05 10:00:00.000+00", "2024-01-05T15:30:00+0530", "2024-01-05 05:00:00 -05"} {
		at, err := ParseInstant(text)
		assert.NoError(t, err)
		assert.Equal(t, "2024-01-05T10:00:00Z", at.String(), text)
	}
	_, err := ParseInstant("2024-01-05T10:00:00+000")
	assert.Error(t, err)
}
