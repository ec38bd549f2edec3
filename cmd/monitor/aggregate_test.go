package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

func TestAggregateOfPolicies(t *testing.T) {
	// The total is 0, 100, 200 or 300, with the chances 0.405, 0.495, 0.095 and 0.005.
	for _, table := range []string{
		"probability,amount,count\n0.1,100,2\n0.5,100,\n",
		"\ufeffName;Sum Insured;Q;Policies\r\na;100;10%;2\r\n\r\nb;100;0.5;1\r\n",
		"prob,benefit,law\n0.1,100,\n0.1,,\"table:values=100,weights=1\"\n0.5,100,\n",
	} {
		referenceCase{Args: "aggregate --policies - --quantile 0.9 --quantile 0.99", Stdin: table, Rel: 1e-8, Expect: map[string]any{
			"mean": 70.0, "variance": 4300.0, "quantiles.0.amount": 100.0, "quantiles.1.amount": 200.0, "quantiles.1.tail_mean": 250.0,
		}}.check(t)
		referenceCase{Args: "aggregate --policies - --limit 80 --share 0.5", Stdin: table, Rel: 1e-8, Expect: map[string]any{
			"mean": 28.0, "quantiles.5.amount": 120.0,
		}}.check(t)
	}
}

func TestAggregateTable(t *testing.T) {
	status, stdout, _ := runCommand(t, "aggregate --claims table:values=1000,weights=1 --rate 4 --dispersion 1", "")
	assert.Equal(t, command.Done, status)
	assert.Regexp(t, `Standard deviation +2,000\n(?s:.*)99\.5% +10,000 `, stdout)
}

func TestAggregateRefusals(t *testing.T) {
	const model = "--claims exponential:mean=1 --rate 5 "
	for _, c := range []struct {
		args, table, message string
		status               int
	}{
		{"--rate 5", "", "--claims is missing", command.WrongUsage},
		{"--policies - --dispersion 2", "", "--dispersion does not go with --policies", command.WrongUsage},
		{model + "--dispersion 0.5", "", "from 1 (Poisson)", command.Failed},
		{model + "--quantile 99.5", "", "such as 0.995", command.Failed},
		{"--policies -", "q,amount\n0.1,5\n\n1.5,5\n", "row 4: the probability must be", command.Failed},
		{"--policies -", "q,amount,count\n0.1,5,2.5\n", "row 2: the count must be", command.Failed},
		{"--policies -", "q,amount\n0.1,five\n", `row 2: the amount "five"`, command.Failed},
		{"--policies -", "q,law\n0.1,gamma:shape=2,scale=5\n", "in double quotes", command.Failed},
		{"--policies -", "q,amount,deductible\n0.1,5,1\n", `"deductible" is not supported`, command.Failed},
		{"--policies -", "age,amount\n40,5\n", "no column of claim probabilities", command.Failed},
	} {
		status, _, stderr := runCommand(t, "aggregate "+c.args, c.table)
		assert.Equal(t, c.status, status, c.args)
		assert.Contains(t, stderr, c.message)
	}
}
