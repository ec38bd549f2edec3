package eventfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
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

func TestWhatRowsMean(t *testing.T) {
	const ledger = "Claim No,Date,Transaction Type,Amount\nA,2020-01-01,Reserve,100\nA,2020-02-01,Payment,60\nA,2020-02-01,Reserve,40\nA,2020-03-01,Recovery,5\n"
	const mixed = "Date,Ccy,Amount\n2020-01-01,GBP,10\n2020-01-02,JPY,1000\n"
	const negative = "Date,Amount\n2020-01-01,-1\n2020-01-02,-2\n2020-01-03,-3\n"
	var yen Options
	require.NoError(t, yen.AddRate("jpy=0.0061"))
	for _, c := range []struct {
		file, refusal string
		settled       Options
		total         string
	}{
		{ledger, "--reserve-rows", Options{Reserves: ReserveBalances}, "95"},
		{ledger, "--reserve-rows", Options{Reserves: ReserveChanges}, "195"},
		{ledger, "--reserve-rows", Options{Reserves: ReservesIgnored}, "55"},
		{mixed, "--exchange", yen, "16.1"},
		{strings.Replace(mixed, "Amount", "Paid (GBP)", 1), "", Options{}, "1010"},
		{"Claim No,Loss Date,Paid to Date\nA,2020-01-01,7\n,2020-01-01,2\n", "", Options{}, "9"},
		{negative, "--flip-signs", Options{Sign: -1}, "6"},
		{clean + "1926-03-01,1\n", `row 5: the date "1926-03-01"`, Options{AcceptDates: true}, "1091.4"},
		{clean + "1900-01-01,1\n", "placeholder", Options{AcceptDates: true}, "1091.4"},
		{"Date,Entry Type,Amount\n2020-01-01,Claim,7\n2020-01-01,Premium,9\n", "--type-column", Options{TypeColumn: "Entry Type"}, "7"},
		{"Date,Amount,Side\n2020-01-01,7,Debit\n2020-01-01,2,Credit\n", "", Options{}, "5"},
		{"Loss No,Date,Paid\n4100,2020-01-01,7\n", "", Options{}, "7"},
	} {
		if c.refusal != "" {
			_, _, err := Decode("f", strings.NewReader(c.file), Options{Portfolio: "p"})
			require.ErrorContains(t, err, c.refusal)
		}
		_, s := read(t, c.file, c.settled)
		assert.Equal(t, c.total, s.Total.String(), c.file)
	}
}

func TestValuationsBecomeMovements(t *testing.T) {
	got, _ := read(t, "Claim No,Loss Date,Valuation Date,Incurred\nA,2020-01-05,2020-06-30,80\nA,2020-01-05,2020-03-31,100\nA,2020-01-05,2020-09-30,80\n", Options{})
	want, _ := read(t, "Claim No,Loss Date,Transaction Date,Amount\nA,2020-01-05,2020-06-30,-20\nA,2020-01-05,2020-03-31,100\n", Options{})
	assert.Equal(t, want, got)
}

func TestABordereauIsPremium(t *testing.T) {
	got, _ := read(t, "Policy No,Inception,Expiry Date,Sum Insured,Gross Premium,Exposure\nP1,2020-01-01,2021-01-01,9000,365,2\n", Options{})
	for _, want := range []string{`"type":"premium","time":"2020-01-01T`, `"amount":"365"`, `"until":"2021-01-01T`, `"exposure":2`} {
		assert.Contains(t, got[0], want)
	}
	_, s := read(t, "Loss Date,Inception,Expiry,Premium,Incurred\n2020-05-01,2020-01-01,2021-01-01,365,7\n", Options{})
	assert.Equal(t, "7", s.Total.String())
	_, _, err := Decode("f", strings.NewReader("Inception,Expiry,Premium\n2020-01-01,9999-12-31,5\n"), Options{Portfolio: "p"})
	assert.ErrorContains(t, err, "row 2")
}

func TestABookOpensAtItsFirstPolicy(t *testing.T) {
	claims, policies := filepath.Join(t.TempDir(), "c.csv"), filepath.Join(t.TempDir(), "p.csv")
	require.NoError(t, os.WriteFile(claims, []byte(clean), 0o600))
	require.NoError(t, os.WriteFile(policies, []byte("Start,End,Amount\n2019-07-01,2020-07-01,50\n"), 0o600))
	var got []string
	_, err := Book{[]string{claims}, policies}.Scan(Options{Portfolio: "p", Surplus: new(decimal.NewFromInt(9))}, func(e *event.Event) error {
		got = append(got, e.Type.String()+" "+day(e.Time))
		return nil
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"premium 2019-07-01", "capital 2019-07-01"}, got[3:])
}
