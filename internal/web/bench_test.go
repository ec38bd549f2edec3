package web

import (
	"flag"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

var largeBook = flag.Int("large-book", 1_000_000, "events in the larger book of BenchmarkPortfolioPage")

// pageRequests are what the dashboard asks for when it opens a portfolio.
var pageRequests = []struct{ name, method, path string }{
	{"portfolio", http.MethodGet, "portfolios/p"},
	{"path", http.MethodGet, "portfolios/p/path"},
	{"series", http.MethodGet, "portfolios/p/series"},
	{"claims", http.MethodGet, "portfolios/p/claims"},
	{"curves", http.MethodGet, "portfolios/p/curves"},
	{"change", http.MethodGet, "portfolios/p/change?since=2020-12-01"},
	{"what-if", http.MethodPost, "portfolios/p/what-if"},
	{"rules", http.MethodGet, "rules?portfolio=p"},
	{"alerts", http.MethodGet, "alerts?portfolio=p"},
	{"firing", http.MethodGet, "alerts?portfolio=p&state=firing"},
}

// BenchmarkPortfolioPage times those requests, one after another, for 10,000 events and for a large book, each in a database of
// its own and with the default settings. Each load follows a new claim's assessment, so that no answer is a remembered one.
func BenchmarkPortfolioPage(b *testing.B) {
	sizes := [2]int{10_000, *largeBook}
	var books [2]*rig
	var times [2]map[string][]time.Duration
	for i, size := range sizes {
		books[i], times[i] = newRig(b, ""), map[string][]time.Duration{}
		books[i].grow("p", size, 10)
	}
	added := 0
	for b.Loop() {
		added++
		for i, r := range books {
			r.append([]event.Event{{
				Portfolio: "p", ID: "more-" + strconv.Itoa(added), Type: event.Claim,
				Time: events.Start.AddYears(6) + event.Instant(added), Amount: decimal.NewFromInt(1000),
			}})
			r.assessed("p", sizes[i]+2+added)
			r.await("p", hasInterval)
			var page time.Duration
			for _, request := range pageRequests {
				started := time.Now()
				response := r.do(request.method, "/api/v1/"+request.path, strings.NewReader(""), "Content-Type", "application/json")
				took := time.Since(started)
				require.Equal(b, http.StatusOK, response.Code, request.path)
				times[i][request.name], page = append(times[i][request.name], took), page+took
			}
			times[i]["page"] = append(times[i]["page"], page)
		}
	}
	median := func(book int, name string) float64 {
		return 1000 * slices.Sorted(slices.Values(times[book][name]))[added/2].Seconds()
	}
	for name := range times[0] {
		b.ReportMetric(median(0, name), name+"-small-ms")
		b.ReportMetric(median(1, name), name+"-large-ms")
	}
	b.ReportMetric(median(1, "page")/median(0, "page"), "page-large/small")
	b.ReportMetric(0, "ns/op")
}
