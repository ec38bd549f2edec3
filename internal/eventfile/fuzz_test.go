package eventfile

import (
	"archive/zip"
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// A file is refused, or gives only events that the service would take, and the same ones each time, as a file may be sent twice.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{
		"date,amount\n2020-01-31,100.50\n2020-01-31,100.50\n",
		"Claims\n\nid;date;amount;ref\na;31.01.2020;\"1.200,50\";x\nb;01.02.2020;(3,00);x\nTotal;;1.197,50;\n",
		"time\ttype\tamount\n2020-01-01\tcapital\t5\n2020-01-02\tclaim\t1\n",
		`[{"id":"a","type":"claim","time":"2020-01-01T00:00:00Z","amount":1}]`,
	} {
		_, _, err := Decode("file", strings.NewReader(seed), Options{Portfolio: "p"})
		require.NoError(f, err)
		f.Add([]byte(seed))
	}
	f.Fuzz(checkDecode)
}

func checkDecode(t *testing.T, file []byte) {
	events, _, err := Decode("file", bytes.NewReader(file), Options{Portfolio: "p"})
	if err != nil {
		return
	}
	again, _, err := Decode("file", bytes.NewReader(file), Options{Portfolio: "p"})
	require.NoError(t, err)
	require.Len(t, again, len(events))
	for i := range events {
		require.NoError(t, events[i].Check(event.At(time.Now())))
		require.True(t, events[i].Equal(&again[i]))
	}
}

// The same holds of a workbook. Its parts are varied before they are packed, as a checksum would refuse any other change.
func FuzzWorkbook(f *testing.F) {
	const styles = `<s><numFmt numFmtId="164" formatCode="[$€-2] 0.00"/><cellXfs><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></s>`
	f.Add(sheet+`<row><c r="C5" s="1"><v>5</v></c><c t="s"><v>0</v></c></row><mergeCell ref="B4:B5"/>`, `<sst><si><t>a_x000D_</t></si></sst>`, styles)
	f.Fuzz(func(t *testing.T, rows, texts, styles string) {
		var file bytes.Buffer
		archive := zip.NewWriter(&file)
		for name, text := range map[string]string{
			"xl/workbook.xml":            `<workbook><sheet name="A" r:id="a"/></workbook>`,
			"xl/_rels/workbook.xml.rels": `<r><R Id="a" Type="worksheet" Target="a"/><R Type="sharedStrings" Target="b"/><R Type="styles" Target="c"/></r>`,
			"xl/a":                       "<worksheet>" + rows + "</worksheet>", "xl/b": texts, "xl/c": styles,
		} {
			part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
			require.NoError(t, err)
			_, _ = part.Write([]byte(text))
		}
		require.NoError(t, archive.Close())
		checkDecode(t, file.Bytes())
	})
}

// A table of policies is refused, or gives at least one, and only such as can be summed.
func FuzzPolicies(f *testing.F) {
	f.Add("q;sum insured;count\n0,2%;1.250,50;3\nTotal;1.250,50;3\n")
	f.Add("probability,claims\n0.1,exponential:mean=5\n")
	path := filepath.Join(f.TempDir(), "policies")
	f.Fuzz(func(t *testing.T, file string) {
		if strings.Contains(strings.ToLower(file), "file") {
			t.Skip("a law may name a file to read")
		}
		require.NoError(t, os.WriteFile(path, []byte(file), 0o600))
		policies, _, err := ReadPolicies(path, Options{})
		if err != nil {
			return
		}
		require.NotEmpty(t, policies)
		for _, p := range policies {
			require.True(t, p.Probability >= 0 && p.Probability <= 1 && p.Count >= 0 && p.Amount >= 0 && !math.IsInf(p.Amount+p.Count, 0), "%+v", p)
		}
	})
}
