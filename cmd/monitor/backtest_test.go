package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/backtest"
	"github.com/ruinwatch/ruinwatch/internal/command"
)

const threeClaims = "date,amount\n2020-01-01,10\n2020-02-15,200\n2020-06-01,30\n"

// inFolderOf runs the rest of a test in a new directory with these files.
func inFolderOf(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func TestBacktestComparesSettingsAndWritesEachOutput(t *testing.T) {
	inFolderOf(t, map[string]string{
		"fire.csv":     threeClaims,
		"old/set.yaml": "rules: [{name: low, measure: surplus, below: 50}]",
		"new/set.yaml": "rules: [{name: low, measure: surplus, below: 500}]",
	})
	status, stdout, stderr := runCommand(t,
		"backtest fire.csv --surplus 100 --premium 400 --config old/set.yaml --config new/set.yaml --json --report out.html --csv tables", "")
	require.Equal(t, command.Done, status, stderr)
	assert.NotContains(t, stderr, "Warning")
	var got struct {
		Portfolios []struct{ Portfolio string }
		Runs       []struct {
			Name       string
			Portfolios []struct{ Rules []backtest.Score }
		}
	}
	require.NoError(t, json.Unmarshal([]byte(stdout), &got))
	require.Len(t, got.Runs, 2)
	assert.Equal(t, []string{"fire", "old/set.yaml", "new/set.yaml"}, []string{got.Portfolios[0].Portfolio, got.Runs[0].Name, got.Runs[1].Name})
	assert.Equal(t, []int{0, 1}, []int{got.Runs[0].Portfolios[0].Rules[0].SpellsWarned, got.Runs[1].Portfolios[0].Rules[0].SpellsWarned})
	assert.FileExists(t, "out.html")
	assert.DirExists(t, "tables")
}

func TestBacktestSaysWhatIsWrong(t *testing.T) {
	inFolderOf(t, map[string]string{
		"fire.csv": threeClaims,
		"twice.jsonl": `{"id":"a","type":"capital","time":"2020-01-01","amount":1,"portfolio":"motor"}` + "\n" +
			`{"id":"a","type":"capital","time":"2020-01-01","amount":2,"portfolio":"motor"}`,
	})
	for args, want := range map[string]struct {
		status int
		says   string
	}{
		"fire.csv --json":               {command.Done, "with --surplus and the premium a year with --premium"},
		"fire.csv --json --premium 5":   {command.Done, "fire has no capital"},
		"twice.jsonl":                   {command.Done, `an event of motor is rejected: id "a"`},
		"fire.csv --every 0":            {command.WrongUsage, "a second or more"},
		"fire.csv --every often":        {command.WrongUsage, "not a duration"},
		"fire.csv --every 1min":         {command.Failed, "a longer --every"},
		"fire.csv --portfolio a.b":      {command.WrongUsage, "--portfolio"},
		"fire.csv --report fire.csv":    {command.WrongUsage, "would overwrite"},
		"fire.csv --report none/a.html": {command.Failed, "no directory none"},
		"fire.csv --config none.yaml":   {command.Failed, "none.yaml"},
	} {
		status, _, stderr := runCommand(t, "backtest "+args, "")
		assert.Equal(t, want.status, status, args)
		assert.Contains(t, stderr, want.says, args)
	}
	_, summary, _ := runCommand(t, "backtest fire.csv", "")
	assert.Regexp(t, `(?s)--surplus.*--premium`, summary)
}

func TestAPortfolioIsNamedAfterItsFile(t *testing.T) {
	for path, want := range map[string]string{
		"data/Motor claims (2024).csv.gz": "Motor-claims-2024", "danish-fire.csv": "danish-fire", "-": "portfolio", "火災.xlsx": "portfolio",
		strings.Repeat("x", 100): strings.Repeat("x", 64),
	} {
		assert.Equal(t, want, portfolioOf(path))
	}
}
