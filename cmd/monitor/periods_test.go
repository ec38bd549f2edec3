package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

func TestPeriodsTableAndRefusals(t *testing.T) {
	const book = "periods --claims table:values=0/2,weights=3/2 --surplus 2 "
	status, stdout, _ := runCommand(t, book+"--premium 1,1,1 --inflation 0.05", "")
	assert.Equal(t, command.Done, status)
	for _, text := range []string{"goes on for every later period", "ruin is certain whatever the capital", "by date 3"} {
		assert.Contains(t, stdout, text)
	}

	for flags, cause := range map[string]string{
		"--premium 1":                              "--periods is missing",
		"--periods 4":                              "either --premium or --loading",
		"--premium 1 --periods 0":                  "from 1 to 5000",
		"--premium 1,-1":                           "a premium must be",
		"--premium 1,1 --target 0.995":             "confidence level",
		"--premium 300,000":                        "without thousands separators",
		"--premium 1,0 --deficit 1,050.5":          "without thousands separators",
		"--premium 1,1 --rate 0":                   "--rate",
		"--premium 1,1 --inflation 4%":             "neither a rate",
		"--premium 1,1 --inflation -1":             "above -1",
		"--premium 1,1 --interest 0.03":            "--interest is not supported",
		"--premium 1,1 --waits exponential:mean=1": "--waits is not supported",
	} {
		status, _, stderr := runCommand(t, book+flags, "")
		assert.NotEqual(t, command.Done, status, flags)
		assert.Contains(t, stderr, cause, flags)
	}
}
