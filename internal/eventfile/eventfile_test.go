package eventfile

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

const clean = "date,amount\n2020-01-13,1250.4\n2020-02-03,-80\n2020-02-03,-80\n"

func read(t *testing.T, file string, o Options) (lines []string, s *Summary) {
	t.Helper()
	o.Portfolio = "p"
	events, s, err := Decode("f", strings.NewReader(file), o)
	require.NoError(t, err, "%.200q", file)
	for _, e := range events {
		lines = append(lines, string(e.AppendJSON(nil)))
	}
	return lines, s
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// workbook has the 1904 date system, and sheets named A and B.
func workbook(a, b string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, text := range map[string]string{
		"xl/workbook.xml":            `<workbook><workbookPr date1904="1"/><sheet name="A" r:id="a"/><sheet name="B" r:id="b"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<r><R Id="a" Type="x/worksheet" Target="a.xml"/><R Id="b" Type="x/worksheet" Target="/xl/b.xml"/></r>`,
		"xl/a.xml":                   "<worksheet>" + a + "</worksheet>", "xl/b.xml": "<worksheet>" + b + "</worksheet>",
	} {
		part, _ := w.Create(name)
		_, _ = part.Write([]byte(text))
	}
	_ = w.Close()
	return out.String()
}

const sheet = `<row><c r="B1" t="inlineStr"><is><t>Date</t></is></c><c t="str"><v>Paid</v></c></row>
<row><c r="B2"><v>42381</v></c><c><v>1250.4000000000001</v></c></row>
<row><c r="B3"><v>42402</v></c><c><v>-80</v></c></row><row><c r="B4"><v>42402</v></c><c><f>C3</f><v>-80</v></c></row>`

func TestSavedFilesGiveTheCleanFilesEvents(t *testing.T) {
	want, _ := read(t, clean, Options{})
	require.Len(t, want, 3)
	assert.NotEqual(t, want[1], want[2])
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	for _, file := range []string{
		"\ufeff" + clean, wide, gzipped(clean), strings.ReplaceAll(clean, "\n", "\r"), clean + "Total,1090.40\n", clean + ",1090.4\n",
		clean + "2020-03-01,TBD\n" + "date,amount\n", workbook("", sheet), gzipped(workbook(sheet, "")),
		"sep=;\r\nClaims, 2020\r\n\r\nLOSS DATE;Type;Paid\r\n03.02.2020;12\" pipe;(80)\r\n13.01.2020;\"a;\nb\";1.250,40 \x80\r\n3.2.2020;;-80,00\r\n",
		"Date,Amount\nTotal,\"$1,090.40\"\n13-Jan-20,\"$1,250.40 \"\n43864,-80\n20200203,-8e1\n",
	} {
		got, _ := read(t, file, Options{})
		assert.ElementsMatch(t, want, got, "%.200q", file)
	}
	more, _ := read(t, clean+"2019-01-01,5\n2020-02-03,-80\n", Options{})
	assert.Subset(t, more, want)
	other, _ := read(t, clean, Options{Source: "other"})
	assert.NotContains(t, other, want[0])
}

func TestRefusals(t *testing.T) {
	for file, want := range map[string]string{
		"date,amount\n03/04/2020,5\n":                       "--day-first",
		"date,amount\n13/04/2020,5\n04/13/2020,5\n":         "correct one",
		"date;amount\n2020-01-01;1,250\n":                   "--decimal-comma",
		"date,paid,incurred\n2020-01-01,1,2\n":              "--amount-column",
		"date,amount\n2020-01-01,$5\n2020-01-01,€5\n":       "one currency",
		"id,date,amount\n1,2020-01-01,5\n1,2020-01-01,6\n":  "--id-column",
		"date,amount,x\n2020-01-01,5,\"a\n2020-01-02,5,b\n": "not closed",
		clean + "2020-03-01,1,250.00\n":                     "row 5 has 3 cells",
		clean + "2020-03-01,five\n":                         `row 5: the amount "five"`,
		clean + "Total,2000\n":                              "--ignore-totals",
		clean + ",7\n":                                      "has no date",
		workbook(sheet, sheet):                              "--sheet",
		workbook(strings.Repeat(" ", 40<<20), ""):           "unpacks",
		gzipped(strings.Repeat("a", 40<<20)):                "limit",
		gzipped(clean)[:40]:                                 "cut short",
		"\xd0\xcf\x11\xe0\xa1\xb1":                          "old-style .xls",
		`[{"id":"a"}`:                                       "cut short",
	} {
		_, _, err := Decode("f", strings.NewReader(file), Options{Portfolio: "p"})
		assert.ErrorContains(t, err, want, "%.80q", file)
	}
}

func TestOpeningComesFirstAndClaimNumbersJoinPayments(t *testing.T) {
	zone := time.FixedZone("", 3600)
	got, s := read(t, "Claim No,date,time,amount\n7,2020-01-02,10:30,5\n7,2020-01-01,,5\n", Options{Surplus: new(decimal.NewFromInt(9)), Zone: zone})
	require.Len(t, got, 3)
	assert.Contains(t, got[0], `"id":"opening-capital","type":"capital","time":"2019-12-31T23:00:00Z"`)
	assert.Contains(t, got[1], `"time":"2020-01-02T09:30:00Z","amount":"5","ref":"7"`)
	assert.Contains(t, s.String(), "1 row with an earlier row's ref")
}

func TestABadLineOfALogHoldsUpNoOther(t *testing.T) {
	const line = `{"id":"a","type":"tick","time":"2020-01-01"}`
	got, s := read(t, line+"\n\n"+strings.Repeat("x", 3<<20)+"\n"+line, Options{})
	assert.Len(t, got, 2)
	require.Len(t, s.Rejects, 1)
	assert.Contains(t, s.Rejects[0].Reason, "line 3: the event is larger")
	got, s = read(t, "[\n"+line+", 5]", Options{})
	assert.Equal(t, []int{1, 1}, []int{len(got), s.Rejected})
}

func TestFilesAsPeopleSavedThem(t *testing.T) {
	folder := os.Getenv("RUINWATCH_TEST_DATA")
	if folder == "" {
		t.Skip("set RUINWATCH_TEST_DATA to the folder of real claim records")
	}
	for name, c := range map[string][3]string{
		"tsa-claims-2014.xls":             {"Date Received", "Close Amount", "538739.51"},
		"tsa-claims-2014-first6000.csv":   {"Date Received", "Close Amount", "472656.7"},
		"noaa-events-US-1980-2024-Q4.csv": {"Begin Date", "CPI-Adjusted Cost", "2916862.1"},
	} {
		o := Options{Portfolio: "p", TimeColumn: c[0], AmountColumn: c[1]}
		s, err := Scan(filepath.Join(folder, "as-saved", name), o, func(*event.Event) error { return nil })
		require.NoError(t, err)
		assert.Equal(t, c[2], s.Total.String())
	}
}

func BenchmarkScan(b *testing.B) {
	const rows = 200_000
	for name, format := range map[string][2]string{
		"csv":   {"date,amount\n", "2020-01-13,%d.25\n"},
		"jsonl": {"", `{"id":"c-%d","type":"claim","time":"2020-01-13T10:00:00Z","amount":"%[1]d.25"}` + "\n"},
	} {
		b.Run(name, func(b *testing.B) {
			path, text := filepath.Join(b.TempDir(), name), []byte(format[0])
			for i := range rows {
				text = fmt.Appendf(text, format[1], i)
			}
			require.NoError(b, os.WriteFile(path, text, 0o600))
			for b.Loop() {
				s, err := Scan(path, Options{Portfolio: "p"}, func(*event.Event) error { return nil })
				require.NoError(b, err)
				require.Equal(b, rows, s.Claims)
			}
			b.ReportMetric(float64(b.N)*rows/b.Elapsed().Seconds(), "events/s")
		})
	}
}

func TestACatastropheColumnChangesNoID(t *testing.T) {
	bare, _ := read(t, clean, Options{})
	want := []string{strings.TrimSuffix(bare[0], "}") + `,"catastrophe":"F1"}`, bare[1], bare[2]}
	const rows = "\n2020-01-13,1250.4,F1,x\n2020-02-03,-80,#N/A,x\n2020-02-03,-80,No,x\n"
	for header, flag := range map[string]string{"catastrophe,line": "", "Cat Code,Catastrophe name": "", "storm,catastrophe": "storm"} {
		got, _ := read(t, "date,amount,"+header+rows, Options{CatastropheColumn: flag})
		assert.Equal(t, want, got, header)
	}
	got, _ := read(t, "date,amount,catastrophe,line"+rows, Options{CatastropheColumn: "none"})
	assert.Equal(t, bare, got)
}
