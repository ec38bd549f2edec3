package web

import (
	"bytes"
	"fmt"
	"mime"
	"net/http"

	"github.com/ruinwatch/ruinwatch/internal/sheet"
)

// maxDownloadRows is the size of a page in CSV, where few readers look for the next one.
const maxDownloadRows = 50_000

// A download is an answer that is sent as a CSV file.
type download struct {
	sheet.Table
	name string
	next *string // the cursor of the next page
}

func newDownload(name string, header ...string) *download {
	return &download{Table: sheet.Table{Header: header}, name: name}
}

// csv tells whether the caller asked for a download.
func (r *request) csv() bool {
	return param(r, "format", false, func(text string) (bool, error) {
		if text != "json" && text != "csv" {
			return false, fmt.Errorf("%.30q is neither json nor csv", text)
		}
		return text == "csv", nil
	})
}

// rows is the size of a page of a list that can be downloaded.
func (r *request) rows(least int64) int {
	most := int64(maxPage)
	if r.csv() {
		most = maxDownloadRows
	}
	return int(r.integer("limit", most, least, most))
}

// points is the size of a chart. A download is as fine as it may be.
func (r *request) points(fallback, least int64) int {
	if r.csv() {
		fallback = maxChartPoints
	}
	return int(r.integer("points", fallback, least, maxChartPoints))
}

func (d *download) send(w http.ResponseWriter, r *http.Request) {
	var body bytes.Buffer
	if err := d.WriteCSV(&body); err != nil {
		writeJSON(w, http.StatusInternalServerError, problem{Message: "the answer cannot be written as CSV: " + err.Error()})
		return
	}
	if d.next != nil {
		query := r.URL.Query()
		query.Set("cursor", *d.next)
		w.Header().Set("Link", "<?"+query.Encode()+`>; rel="next"`)
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": d.name + ".csv"}))
	_, _ = body.WriteTo(w) // The caller has gone if this fails.
}
