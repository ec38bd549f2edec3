package eventfile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestALossDateAndAReportDate(t *testing.T) {
	const rows = "\n2020-01-05,2020-03-01,70\n"
	for _, header := range []string{"Loss Date,Report Date,Incurred", "Date of Accident,Notified,Paid to Date", "DOL,Transaction Date,Amount", "occurred,time,amount"} {
		got, s := read(t, header+rows, Options{})
		assert.Contains(t, got[0], `"time":"2020-03-01T00:00:00Z"`, header)
		assert.Contains(t, got[0], `"occurred":"2020-01-05T00:00:00Z"`, header)
		assert.Equal(t, Column{strings.Split(header, ",")[0], "occurred"}, s.Columns[0])
	}
	got, s := read(t, "Loss Date,Report Date,Incurred"+rows, Options{TimeColumn: "Loss Date"})
	want, _ := read(t, "date,amount\n2020-01-05,70\n", Options{})
	assert.Equal(t, want, got)
	assert.Contains(t, s.String(), "--occurred-column")
	got, _ = read(t, "Date A,Date B,Incurred"+rows, Options{OccurredColumn: "Date A"})
	assert.Contains(t, got[0], `"occurred":"2020-01-05T00:00:00Z"`)
}

func TestOneMessageNamesEveryDoubt(t *testing.T) {
	_, _, err := Decode("f", strings.NewReader("Date,Paid --x,Incurred\n03/04/2020,1,2\n"), Options{Portfolio: "p"})
	var doubt *DoubtError
	require.ErrorAs(t, err, &doubt)
	assert.Subset(t, doubt.Flags, []string{"amount-column", "day-first", "month-first"})
	assert.NotContains(t, doubt.Flags, "x")
	assert.Equal(t, []Column{{"Date", "time"}, {"Paid --x", ""}, {"Incurred", ""}}, doubt.Columns)
}
