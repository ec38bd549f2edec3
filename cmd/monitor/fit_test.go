package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

func TestFitPrintsARankedTable(t *testing.T) {
	status, stdout, stderr := runCommand(t, "fit ../../internal/demo/danish-fire.csv", "")
	require.Equal(t, command.Done, status, stderr)
	assert.Regexp(t, `(?s)lognormal .* -16\.1%.*exponential .*Not fitted:.*burr .*Tail index: 2\.26.*Chosen: spliced.*--claims spliced:`, stdout)
}

func TestFitRefusesWhatItCannotFit(t *testing.T) {
	for args, want := range map[string]string{
		"fit - --above 100":         "under the recording threshold",
		"fit - --above 5 --limit 5": "greater than above",
		"fit - --limit NaN":         "not an amount",
	} {
		status, _, stderr := runCommand(t, args, "amount\n10\n20\n")
		assert.NotEqual(t, command.Done, status, args)
		assert.Contains(t, stderr, want)
	}
}
