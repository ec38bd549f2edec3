package e2e

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// claimsWorkbook has a claim reported on each day of 2023 and 2024. Two of its columns could be the amount, and the sum is of "Incurred".
func claimsWorkbook(t *testing.T) (path string, claims, incurred int) {
	t.Helper()
	const text, main, office = `<c t="inlineStr"><is><t>%s</t></is></c>`, "http://schemas.openxmlformats.org/spreadsheetml/2006/main", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	var rows strings.Builder
	fmt.Fprintf(&rows, `<row r="1">`+strings.Repeat(text, 5)+`</row>`, "Claim No", "Loss Date", "Report Date", "Incurred", "Cost")
	random := rand.New(rand.NewPCG(1, 1))
	for day := 44927; day <= 45657; day++ {
		amount := 100 + int(1000*random.ExpFloat64())
		claims, incurred = claims+1, incurred+amount
		fmt.Fprintf(&rows, `<row r="%d">`+text+`<c s="1"><v>%d</v></c><c s="1"><v>%d</v></c><c><v>%d</v></c><c><v>7</v></c></row>`,
			claims+1, fmt.Sprint("C", claims), day-random.IntN(90), day, amount)
	}
	related := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="` + office + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"_rels/.rels":                related("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": related("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml":            `<workbook xmlns="` + main + `" xmlns:r="` + office + `"><sheets><sheet name="Claims" sheetId="1" r:id="a"/></sheets></workbook>`,
		"xl/styles.xml":              `<styleSheet xmlns="` + main + `"><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/worksheets/sheet1.xml":   `<worksheet xmlns="` + main + `"><sheetData>` + rows.String() + `</sheetData></worksheet>`,
	} {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = part.Write([]byte(content))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return file(t, "claims.xlsx", out.String()), claims, incurred
}

// click waits for the visible button with a label, and presses it.
func (b *tab) click(label string) {
	b.t.Helper()
	b.text("button", func(got string) bool { return strings.Contains("\n"+got+"\n", "\n"+label+"\n") })
	b.value(fmt.Sprintf(`[...document.querySelectorAll("button")].find((e) => e.checkVisibility() && e.innerText === %q).click()`, label))
}

func TestBrowserUploadsAWorkbookAndUndoesIt(t *testing.T) {
	t.Parallel()
	monitor := start(t, "monitor", "serve", "--data", t.TempDir(), "--postgres", testrig.Postgres(t), "--read-token", readToken, "--write-token", writeToken)
	workbook, claims, incurred := claimsWorkbook(t)
	b := browse(t, monitor, "")
	b.lands("Sign in")
	b.press("#token", readToken+kb.Enter)
	b.lands("Portfolios")
	read := func(path string) string {
		status, body := call(t, http.DefaultClient, monitor.url+"/api/v1/"+path, "", "Authorization", "Bearer "+readToken)
		require.Equal(t, http.StatusOK, status)
		return body
	}

	const preview = `[aria-label="What would change"]`
	b.sees(".drop", "Drop a file")
	b.do(chromedp.SetUploadFiles(chromedp.CSS(".drop input"), []string{workbook}))
	b.sees(preview, "Name the portfolio")
	b.press("[name=portfolio]", "motor\t500000\t1000000\t")
	b.sees(preview, "needs the write token")
	b.press(preview+" input[type=password]", writeToken+"\t")
	b.sees(preview, "Settle this first")
	b.sees(".columns", "Incurred")
	b.press("[name=column-4]", "A") // For "Amount".
	b.sees(preview, "Apply to motor")
	assert.Equal(t, "ref,occurred,time,amount,", b.value(`[...document.querySelectorAll(".columns select")].map((e) => e.value)`))
	// The premium is for the 730 days from the first claim to the last.
	surplus := 500000 + 1000000*730/365.25 - float64(incurred)
	figures := strings.ReplaceAll(b.sees(preview+" .value", "+"), ",", "")
	assert.Equal(t, []string{fmt.Sprint(claims), "0", "0", fmt.Sprintf("+%.2f", surplus)}, strings.Fields(figures))
	assert.JSONEq(t, `{"portfolios":[]}`, read("portfolios"), "a preview writes nothing")

	b.click("Apply to motor")
	b.sees(`[aria-label="Applied"]`, "See the forecast")
	b.press(`[aria-label="Applied"] a`, kb.Enter)
	safe := b.sees(`[aria-label="Are we safe?"]`, "Net of a reserve")
	assert.Contains(t, strings.ReplaceAll(safe, ",", ""), fmt.Sprintf("Booked: %.2f", surplus))
	b.sees(`[aria-label="Are we safe?"]`, "Covered")
	b.press(`.views a[href$="/reserves"]`, kb.Enter)
	b.sees(`[aria-label="Reserve"]`, "90% interval")
	b.sees(".triangle", "2024 Q4")
	b.click("Months")
	b.sees(".triangle", "Dec 2024")

	b.click("Archive")
	b.click("Yes, archive it")
	b.sees(".notice", "Archived.")
	assert.JSONEq(t, `{"portfolios":[]}`, read("portfolios"))
	b.press(`nav a[href="#/"]`, kb.Enter)
	b.sees("summary", "1 archived portfolio")
	b.press("summary", kb.Enter)
	b.press("details a", kb.Enter)
	b.click("Bring back")
	b.sees(".archive", "Archive")
	assert.Contains(t, read("portfolios"), `"motor"`)

	b.press(`nav a[href="#/upload"]`, kb.Enter)
	b.click("Undo")
	b.click("Undo the upload")
	b.sees(`[aria-label="Past uploads"] tbody`, "Undone")
	b.press(`nav a[href="#/"]`, kb.Enter)
	b.text(`[data-key="motor"] [data-label="Surplus"]`, func(got string) bool { return got == "0" })

	// A dropped file is taken on any page, and a doubt about its dates is settled there.
	b.value(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File(["date,amount\n03/04/2025,10\n05/06/2025,20\n"], "few.csv"));
		document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
	})()`)
	b.sees(preview, "Name the portfolio")
	b.press("[name=portfolio]", "few\t")
	b.sees(preview, "Settle this first")
	b.press(".upload .stack > .fields select:has([value=day_first])", kb.ArrowDown)
	assert.Contains(t, b.sees(preview, "Apply to few"), "−30.00")
	b.excuse("status of 400")
	b.excuse("status of 403")
}
