package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

// Each file has a kind of trouble that is met in claims extracts. It is read to its known total, or refused by its cause.
func TestTroublesomeFiles(t *testing.T) {
	const folder = "testdata/files/"
	cases, err := os.ReadFile(folder + "cases.jsonl")
	require.NoError(t, err)
	for line := range bytes.Lines(cases) {
		var c struct {
			File, Total, Refuses, Says string
			Args                       []string
			LastDay                    string `json:"last_day"`
			LastYear                   string `json:"last_year"`
			OrRefuses                  string `json:"or_refuses"`
		}
		require.NoError(t, json.Unmarshal(line, &c))
		t.Run(c.File, func(t *testing.T) {
			var out, errs bytes.Buffer
			root := newRoot()
			root.SetOut(&out)
			root.SetErr(&errs)
			status := command.Run(t.Context(), root, slices.Concat([]string{"backtest", folder + c.File}, c.Args, strings.Fields("--surplus 0 --premium 0 --json")))
			said := strings.ToLower(strings.ReplaceAll(errs.String(), strings.TrimSuffix(c.File, filepath.Ext(c.File))+".", ""))
			if c.Refuses != "" || status != 0 && c.OrRefuses != "" {
				require.NotZero(t, status, said)
				assert.Contains(t, said, strings.ToLower(c.Refuses+c.OrRefuses))
				assert.Regexp(t, `--[a-z]`, said)
				return
			}
			require.Zero(t, status, said)
			assert.Contains(t, said, c.Says)
			var result struct {
				Portfolios []struct{ Clock, Surplus string }
			}
			require.NoError(t, json.Unmarshal(out.Bytes(), &result))
			require.Len(t, result.Portfolios, 1)
			got := result.Portfolios[0]
			if c.Total != "" {
				assert.Equal(t, decimal.RequireFromString(c.Total).Neg().String(), decimal.RequireFromString(got.Surplus).String())
			}
			assert.True(t, strings.HasPrefix(got.Clock, c.LastDay+c.LastYear), got.Clock)
		})
	}
}
