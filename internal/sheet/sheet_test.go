package sheet_test

import (
	"encoding/csv"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/sheet"
)

// written gives a cell as a CSV reader finds it.
func written(t *testing.T, cell any) string {
	t.Helper()
	table := sheet.Table{Header: []string{"=cell", "other"}}
	table.Add(cell, 1)
	var out strings.Builder
	require.NoError(t, table.WriteCSV(&out))
	records, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
	require.NoError(t, err)
	require.Len(t, records, 2)
	require.Equal(t, "'=cell", records[0][0])
	return records[1][0]
}

func TestTextNeverStartsAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-5": "'-5", "@SUM(A1)": "'@SUM(A1)", "＝1": "'＝1",
		" =1": " '=1", "\t=1": "\t'=1", "\uFEFF=1": "\uFEFF'=1", `"=1`: `"'=1`,
		"a;=1;=2": "a;'=1;'=2", "a\n=1": "a\n'=1",
		"one-year-ruin": "one-year-ruin", `a, "b" = c`: `a, "b" = c`, "\xff": "\uFFFD",
	} {
		assert.Equal(t, want, written(t, text))
		assert.Equal(t, want, written(t, &text))
	}
}

func TestNumbersStayNumbers(t *testing.T) {
	day, err := event.ParseInstant("2026-03-02")
	require.NoError(t, err)
	for want, cell := range map[string]any{
		"-5": -5, "-12000000.5": -12000000.5, "2.5e-09": new(2.5e-9), "0": 0.0, "true": true, "infinite": math.Inf(1),
		"-12345678901234567.89": decimal.RequireFromString("-12345678901234567.89"), "2026-03-02T00:00:00Z": day,
	} {
		assert.Equal(t, want, written(t, cell))
	}
	for _, absent := range []any{nil, (*float64)(nil), (*string)(nil), event.Instant(0), math.NaN()} {
		assert.Empty(t, written(t, absent))
	}
}

func TestAMisshapenRowIsRefused(t *testing.T) {
	for reason, row := range map[string][]any{"row 1: it has 2 cells": {1, 2}, "cannot hold a []uint8": {[]byte("=1")}} {
		table := sheet.Table{Header: []string{"a"}, Rows: [][]any{row}}
		assert.ErrorContains(t, table.WriteCSV(io.Discard), reason)
	}
}
