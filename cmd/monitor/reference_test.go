package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/command"
)

type referenceCase struct {
	Group, Args, Stdin string
	Expect             map[string]any
	Abs, Rel           float64
}

func TestReferenceCases(t *testing.T) {
	text, err := os.ReadFile("testdata/cases.jsonl")
	require.NoError(t, err)
	for i, line := range bytes.Split(bytes.TrimSpace(text), []byte("\n")) {
		var c referenceCase
		require.NoError(t, json.Unmarshal(line, &c))
		t.Run(fmt.Sprintf("%s/line%d", c.Group, i+1), c.check)
	}
}

func (c referenceCase) check(t *testing.T) {
	args := strings.ReplaceAll(c.Args, "{data}/danish-fire.csv", "../../internal/demo/danish-fire.csv")
	if strings.Contains(args, "{data}") {
		data := os.Getenv("RUINWATCH_TEST_DATA")
		if data == "" {
			t.Skip("this case reads a data set that the repository does not carry; set RUINWATCH_TEST_DATA to its folder")
		}
		args = strings.ReplaceAll(args, "{data}", data)
	}
	status, stdout, stderr := runCommand(t, args+" --json", c.Stdin)
	require.Equal(t, command.Done, status, stderr)
	var result any
	require.NoError(t, json.Unmarshal([]byte(stdout), &result))
	for path, want := range c.Expect {
		got := valueAt(t, result, path)
		if number, ok := want.(float64); ok {
			assert.InDelta(t, number, got, c.Abs+c.Rel*math.Abs(number), "%s of %s", path, args)
		} else {
			assert.Equal(t, want, got, "%s of %s", path, args)
		}
	}
}

func runCommand(t *testing.T, args, stdin string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	root := newRoot()
	if stdin != "" { // A file named "-" is the process's own standard input.
		path := t.TempDir() + "/stdin"
		require.NoError(t, os.WriteFile(path, []byte(stdin), 0o600))
		file, err := os.Open(path)
		require.NoError(t, err)
		defer func(before *os.File) { os.Stdin, _ = before, file.Close() }(os.Stdin)
		os.Stdin = file
	}
	root.SetOut(&out)
	root.SetErr(&errs)
	status = command.Run(t.Context(), root, strings.Fields(args))
	return status, out.String(), errs.String()
}

// valueAt follows a path through JSON. In a list a number is an index, and a name picks that family.
func valueAt(t *testing.T, value any, path string) any {
	for key := range strings.SplitSeq(path, ".") {
		list, isList := value.([]any)
		if !isList {
			require.Contains(t, value, key, path)
			value = value.(map[string]any)[key]
			continue
		}
		i, err := strconv.Atoi(key)
		if err != nil {
			i = slices.IndexFunc(list, func(entry any) bool { return entry.(map[string]any)["family"] == key })
		}
		require.True(t, i >= 0 && i < len(list), "no %s in %s", key, path)
		value = list[i]
	}
	return value
}
