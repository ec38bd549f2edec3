package eventfile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ruinwatch/ruinwatch/internal/eventfile/spelling"
	"github.com/ruinwatch/ruinwatch/internal/eventfile/table"
)

func TestOtherLayoutsGiveTheCleanFilesEvents(t *testing.T) {
	want, _ := read(t, clean, Options{})
	for file, o := range map[string]Options{
		"date,amount\n2020-01-13,1250.4\nBy,Amount,Date\nx,-80,2020-02-03\nx,-80,2020-02-03\n":                                             {},
		"\"date\" \"amount\"\n\"1\" 2020-01-13 1250.4\n\"2\" 2020-02-03 -80\n\"3\" 2020-02-03 -80\n":                                       {},
		"date,x,amount\n2020-01-13,\"C:\\\",1250.4\n2020-02-03,\"2\\\", wide\",-80\n2020-02-03,\",-80\n":                                   {},
		"date,amount,x\n2020-01-13,1250.4,\"\na, b\"\n2020-02-03,80 CR,\"2\\\"\"\n2020-02-03,-80,\"\\\"\"a\"\"\"\n":                        {},
		"Date,Claim,\n,Gross,Fees\n2020-01-13,1250.4,1\n2020-02-03,-80,1\n2020-02-03,-80,1\n":                                              {AmountColumn: "Gross"},
		clean + "\nAverage,363.47\nRows,3\nPrinted,2020-03-01\nIn euros, net, unaudited\n":                                                 {},
		"x,date,amount\na,2020-01-13,1250.4\nJan total,2020-01-31,1250.4\na,2020-02-03,-80\na,2020-02-03,-80\nFeb total,2020-02-29,-160\n": {},
		clean + "\nRecovered\nPaid on date,Amount\n2020-01-13,5\n":                                                                         {Rows: table.Span{Last: 4}},
		"date,amount\n21927,1250.4\n21948,-80\n21948,-80\n":                                                                                {Serials: spelling.SAS},
		"date,amount\n18274,1250.4\n18295,-80\n18295,-80\n":                                                                                {Serials: spelling.Unix},
		"date,amount\n13/01/2020,1250.4\n43892,-80\n43892,-80\n":                                                                           {Serials: spelling.Swapped},
		"date,amount\n130120,1250.4\n030220,-80\n030220,-80\n":                                                                             {Order: spelling.DayFirst},
	} {
		got, _ := read(t, file, o)
		assert.Equal(t, want, got, "%q", file)
	}
}

func TestDoubtfulLayoutsAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		clean + "Feb 2020,-160\n":                                                "not a date",
		clean + "soon,five\n2020-03-01,5\n":                                      "row 5",
		clean + "Loss Date,Paid\n2020-03-01,5\n":                                 "--rows 1-4",
		clean + "date,amount,currency\n2020-03-01,5,JPY\n":                       "second table",
		"ref,date,amount\na,2020-01-13,5\nTotal,2020-01-31,9\n":                  "--ignore-totals",
		"date,amount\nJan-05,1\nJan-23,1\nFeb-14,1\n":                            "without its year",
		"date,amount\n24-Jan-05,1\n24-Jan-23,1\n24-Feb-14,1\n24-Mar-08,1\n":      "--year-first",
		"date,amount,x\n2020-01-13,5,\"big\n2020-01-14,6,a\n2020-01-15,7,12\"\n": "not closed",
	} {
		_, _, err := Decode("f", strings.NewReader(file), Options{Portfolio: "p"})
		assert.ErrorContains(t, err, want, "%q", file)
	}
}

func TestClaimsThatLookLikeTotalsOrAreMergedCountOnce(t *testing.T) {
	_, s := read(t, "x,date,amount\na,2020-01-13,5\nTotal,2020-01-14,5\nTotal loss,2020-01-15,10\n", Options{})
	assert.Equal(t, 3, s.Claims)
	_, s = read(t, workbook(sheet+`<row><c r="B5"><v>42403</v></c></row><mergeCell ref="C4:C5"/>`, ""), Options{})
	assert.Equal(t, "1090.4", s.Total.String())
}
