package main

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

func TestBacktestGivesAGroupItsCapitalOnce(t *testing.T) {
	inFolderOf(t, map[string]string{
		"lines.csv": "date,amount,portfolio\n2020-01-01,10,fire\n2020-03-01,20,motor\n2020-12-31T06:00:00Z,30,fire\n",
		"set.yaml":  "portfolios: {fire: {reinsurance: [{share: 0.5}]}}\ngroups: {all: {members: [fire, motor, moter]}}",
	})
	_, _, stderr := runCommand(t, "backtest lines.csv --surplus 100 --json", "")
	assert.Contains(t, stderr, "each of the 2 portfolios got the whole amount")

	for flags, want := range map[string][]string{"": {"440", "-40", "-20"}, "--config set.yaml": {"460", "-20", "-20"}} {
		status, stdout, stderr := runCommand(t, "backtest lines.csv --surplus 100 --premium 400 --group all --json --report out.html "+flags, "")
		require.Equal(t, command.Done, status, stderr)
		assert.NotContains(t, stderr, "whole amount")
		assert.NotContains(t, stderr, "failed")
		var got struct {
			Portfolios []struct {
				Surplus    json.Number
				Events     int
				Assessment struct{ Model struct{ Surplus json.Number } }
			}
			Alerts []any
		}
		require.NoError(t, json.Unmarshal([]byte(stdout), &got))
		require.Len(t, got.Portfolios, 3)
		for i, p := range got.Portfolios {
			assert.EqualValues(t, want[i], p.Surplus)
			assert.EqualValues(t, want[i], p.Assessment.Model.Surplus)
		}
		assert.Equal(t, 5, got.Portfolios[0].Events)
		assert.Empty(t, got.Alerts, "the lines hold no capital, and are exempt")
		if flags != "" {
			assert.Contains(t, stderr, "the member moter has no events")
		}
	}
}
