package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

const gammaBook = "calc --claims gamma:shape=2,scale=5 --rate 20 --loading 0.15 --surplus 30 "

func TestCalcRefusesBadInput(t *testing.T) {
	const failed, usage = 1, 2
	for _, c := range []struct {
		args   string
		status int
		says   string
	}{
		{"calc --rate 1 --premium 1 --surplus 1", usage, "--claims is missing"},
		{gammaBook + "--premium 3", usage, "either --premium or --loading"},
		{gammaBook + "--target soon", usage, "--target"},
		{gammaBook + "--claims gama:shape=2", failed, "gamma"},
		{gammaBook + "--target 0", failed, "0.005"},
		{gammaBook + "--target 1", failed, "0.005"},
		{gammaBook + "--target 0.995", failed, "confidence level"},
		{gammaBook + "--target NaN", failed, "0.005"},
		{gammaBook + "--limit 0", failed, "--limit"},
		{gammaBook + "--share 60", failed, "0.6 for 60%"},
		{gammaBook + "--band=5", failed, "--band=-50:-10"},
		{gammaBook + "--band=-10:-50", failed, "lower surplus to a higher"},
		{gammaBook + "--band=NaN:0", failed, "edge of a band"},
		{gammaBook + "--band=:", failed, "at least one edge"},
		{gammaBook + "--longer-than 0", failed, "--longer-than"},
		{gammaBook + "--deficit=-1", failed, "deficit"},
		{gammaBook + strings.Repeat("--horizon 1 ", 101), failed, "101 horizons; ask for at most 100"},
		{gammaBook + strings.Repeat("--deficit 1 ", 101), failed, "101 deficits; ask for at most 100"},
		{gammaBook + "--claims mixexp:weights=1" + strings.Repeat("/1", 100) + ",means=1" + strings.Repeat("/1", 100), failed, "at most 100"},
	} {
		status, stdout, stderr := runCommand(t, c.args, "")
		assert.EqualValues(t, c.status, status, c.args)
		assert.Contains(t, stderr, c.says, c.args)
		assert.Empty(t, stdout, c.args)
	}
}

func TestCalcLoadsTheClaimsKept(t *testing.T) {
	status, stdout, stderr := runCommand(t, "calc --claims table:values=10/100,weights=1/1 --rate 2 --loading 0.5 --surplus 0 --limit 30 --share 0.5 --json", "")
	require.Equal(t, command.Done, status, stderr)
	var result any
	require.NoError(t, json.Unmarshal([]byte(stdout), &result))
	assert.InDelta(t, 10, valueAt(t, result, "model.claim_mean"), 1e-9)
	assert.InDelta(t, 30, valueAt(t, result, "model.premium"), 1e-9)
	assert.NotContains(t, stdout, "capital_needed")
}
