package settings_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/settings"
)

func TestLostSettingsSwitchNoRuleOff(t *testing.T) {
	const own = "receivers: [{nats: a, name: &n thin}]\nrules: [{name: *n, measure: surplus, below: 5}]"
	for _, c := range []struct {
		stored, given    string
		rules, receivers int
	}{
		{own, "", 1, 0}, {own, "# soon\n---\n", 1, 0}, {own, "rules:\nreceivers: [{nats: b}]", 1, 1}, {own, "rules: ~", 1, 0},
		{own, "{}", 4, 0}, {own, "rules: []", 0, 0}, {"", "rules:", 4, 0}, {"rules: []", "rules:", 4, 0}, {"rules:", "rules:", 4, 0},
		{"receivers: [{nats: a}]", "", 4, 0},
	} {
		given, err := settings.Parse([]byte(c.given))
		require.NoError(t, err)
		got, err := settings.Parse(given.Succeeding([]byte(c.stored)))
		require.NoError(t, err)
		assert.Len(t, got.Rules, c.rules, "%+v", c)
		assert.Len(t, got.Receivers, c.receivers, "%+v", c)
	}
	bare, err := settings.Parse([]byte("rules:"))
	require.NoError(t, err)
	assert.ErrorContains(t, bare.Doubts[0], "line 1: rules: has nothing under it")
}
