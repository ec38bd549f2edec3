package spelling

import (
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var numbers = map[string]string{
	"$1,250.00": "1250.00", "1.250,5 €": "1250.5", "(1 250,50)": "-1250.50", "-$5": "-5", "$(5.5)": "-5.5", "12.5-": "-12.5", "−7": "-7",
	"CHF 1'250.–": "1250.", "kr. 1.250,00": "1250.00", "12,34,567.5": "1234567.5", "1,25E+03": "1.25E+03", "0,125": "0.125", "$1,250": "1250",
	"１２．５": "12.5", "5k": "", "1.5 m": "", "5%": "", "1,2,3": "", "12 34": "", "--5": "", "(-5)": "", "(5": "", "2020-01-02": "", "100 CR": "-100", "Dr 5.5": "5.5", "5.5 € cr": "-5.5", "-5 CR": "", "₹5 Cr": "", "1,250": "", "1.250": "",
}

func TestNumbers(t *testing.T) {
	for text, want := range numbers {
		var column Numbers
		got := ""
		if number, ok := ParseNumber(text); ok {
			column.See(1, text, number)
			if mark, err := column.Decide(); err == nil {
				got, _ = number.Plain(mark)
			}
		}
		assert.Equal(t, want, got, text)
	}
}

var dates = map[string]string{
	"13/04/2025": "2025-04-13 00:00", "4/13/25 2:30 PM": "2025-04-13 14:30", "7-Jan-14": "2014-01-07 00:00", "13. März 1999": "1999-03-13 00:00",
	"Sunday, April 13th, 2025 12:05 am": "2025-04-13 00:05", "19800410": "1980-04-10 00:00", "41820.776388888888": "2014-06-30 18:38",
	"2025-04-13 10:00:00.5+02": "2025-04-13 08:00", "Sun Apr 13 10:00:00 EST 2025": "2025-04-13 15:00", "1700000000": "2023-11-14 22:13",
	"05JAN24:12:34:56": "2024-01-05 12:34", "05/Jan/2024:12:34:56 +0100": "2024-01-05 11:34", "2024-01-05-14.30.00.000000": "2024-01-05 14:30",
	"05-JAN-24 02.30.00.000000 PM +01:00": "2024-01-05 13:30", "Jan  5 2024  2:30:00:000PM": "2024-01-05 14:30", "13.1.2024 14.30": "2024-01-13 14:30",
	"2024-01-05 10:00:00 +0000 UTC": "2024-01-05 10:00", "2024-01-05T10:00+01:00[Europe/Paris]": "2024-01-05 09:00", "1132024": "2024-01-13 00:00", "05012024": "",
	"03/04/2025": "", "13-01-24": "", "31/02/2025": "", "2015": "", "Jan-14": "", "2025-04": "", "2025-04-13 25:00": "", "2025-04-13 10:00 IST": "",
}

func TestDates(t *testing.T) {
	for text, want := range dates {
		var column Dates
		got := ""
		if date, ok := ParseDate(text, false); ok {
			column.See(1, text, date)
			if order, err := column.Decide(); err == nil {
				at, _ := date.In(order, time.UTC)
				got = at.Format("2006-01-02 15:04")
			}
		}
		assert.Equal(t, want, got, text)
	}
}

// Whatever is read as a number is one, and keeps exactly the digits of its text.
func FuzzNumber(f *testing.F) {
	for text := range numbers {
		f.Add(text)
	}
	digits := func(text string) string {
		return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !digit(r) }), "")
	}
	f.Fuzz(func(t *testing.T, text string) {
		number, ok := ParseNumber(text)
		for _, mark := range []Mark{Point, Comma} {
			if plain, fits := number.Plain(mark); ok && fits {
				_, valid := new(big.Rat).SetString(plain)
				require.True(t, valid, plain)
				require.Equal(t, digits(narrow(text)), digits(plain))
			}
		}
	})
}

// No text panics, and a time comes back from each way of writing it.
func FuzzDate(f *testing.F) {
	for text := range dates {
		f.Add(text, uint32(len(text))*99_999_989)
	}
	f.Fuzz(func(t *testing.T, text string, seconds uint32) {
		if date, ok := ParseDate(text, false); ok {
			date.In(DayFirst, time.UTC)
			date.WithClock(text)
		}
		want := time.Unix(int64(seconds), 0).UTC()
		serial := strconv.FormatFloat(25569+float64(seconds)/86400, 'f', 7, 64)
		for _, spelled := range []string{serial, want.Format("2/1/2006 3:04:05 PM"), want.Format(time.RFC1123Z), want.Format(time.ANSIC)} {
			date, ok := ParseDate(spelled, false)
			got, exists := date.In(DayFirst, time.UTC)
			require.True(t, ok && exists && got.Equal(want), "%s gave %s", spelled, got)
		}
	})
}

func TestMonthsAndQuartersAreTheirFirstDay(t *testing.T) {
	for _, text := range strings.Split("202407|2024-07|2024/7|2024M07|07/2024|7.2024|Jul-24|July 2024|juil. 2024|2024-Jul|JUL2024|2024年7月|"+
		"2024Q3|2024-Q3|24Q3|Q3 2024|Q3-24|3Q24|3rd Quarter 2024|T3 2024|20243", "|") {
		date, ok := StyleOf("Qtr or month", []string{text}).Parse(text, false)
		at, _ := date.In(0, time.UTC)
		assert.True(t, ok && at.Format(time.DateOnly) == "2024-07-01", "%s gave %s", text, at)
	}
}
