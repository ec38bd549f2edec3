package web

import (
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

// reportOf gives a report, and its words with single spaces between them.
func (r *rig) reportOf(name, query string) (html, words string) {
	r.t.Helper()
	response := r.do(http.MethodGet, "/api/v1/portfolios/"+name+"/report"+query, nil)
	require.Equal(r.t, http.StatusOK, response.Code, response.Body.String())
	assert.Contains(r.t, response.Header().Get("Content-Security-Policy"), "default-src 'none'; style-src 'unsafe-inline'")
	html = response.Body.String()
	assert.NotRegexp(r.t, `<script|src=|href="[^d]|url\(|ZgotmplZ|NaN|%!`, html)
	return html, strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(html, " ")), " ")
}

// dailyClaims are of 100 each, on the days from first to last, counted from 1 January 2021.
func dailyClaims(first, last int) string {
	var lines strings.Builder
	for day := first; day <= last; day++ {
		fmt.Fprintf(&lines, `{"id":"%d","type":"claim","amount":100,"time":%q}`+"\n", day, time.Date(2021, 1, day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
	}
	return lines.String()
}

// steadyStart earns 110 a day.
const steadyStart = `{"id":"c","type":"capital","amount":50000,"time":"2021-01-01"}
{"id":"p","type":"premium_rate","amount":40177.5,"time":"2021-01-01"}
`

func TestTheReportAccountsForThePeriodAndAnInjectionHidesNoFall(t *testing.T) {
	r := newRig(t, quickSettings)
	r.post("?portfolio=book", steadyStart+dailyClaims(2, 365))
	r.assessed("book", 366)
	_, words := r.reportOf("book", "")
	assert.Contains(t, words, "The surplus covers the one-year capital")
	assert.Contains(t, words, "There is no earlier assessment")
	assert.Contains(t, words, "There is too little history to say")
	assert.Contains(t, words, "No reserve is held")
	assert.Regexp(t, `A single loss, before reinsurance [\d,]+ A rise in the rate of claims [\d.]+% A rise in the size of claims [\d.]+%`, words)

	r.post("?portfolio=book", dailyClaims(366, 731)+`{"id":"in","type":"capital","amount":400000,"time":"2022-12-26"}
{"id":"fire","type":"claim","amount":500000,"time":"2022-12-27"}`)
	r.assessed("book", 734)
	r.await("book", func(p *postgres.Portfolio) bool { return p.Firing > 0 })
	_, words = r.reportOf("book", "?period=10d")
	assert.Contains(t, words, "short of the one-year capital")
	assert.Contains(t, words, "At 22 Dec 2022 57,200 Premium earned, net 1,100 Claims, net −501,000 Capital paid in, less paid out 400,000 At 1 Jan 2023 −42,700")
	assert.Contains(t, words, "Since the assessment of 31 Dec 2021, the chance of ruin within 1 year went from")
	assert.Contains(t, words, "-insolvent 27 Dec 2022 still firing")
	// The fire comes 361 days after the forecast, each of which gained 10.
	assert.Regexp(t, `Deepest fall 31 Dec 2021 \S+ −496,32\d \S+ 496,390 `, words)
	assert.Contains(t, words, "in 1 of 1 year tested")
	assert.Contains(t, words, "probably too optimistic")
}

func TestTheReportOfABookWithNoForecastSaysWhyAndKeepsTextAsText(t *testing.T) {
	r := newRig(t, `
portfolios: {young: {description: "<b>Fire</b> & {{.Name}}"}}
rules: [{name: low, measure: surplus, below: -1000}]`)
	r.post("?portfolio=young", claimText("a", `"amount":1`))
	r.post("?portfolio=void", `{"id":"a","type":"void","ref":"b"}`)
	r.assessed("young", 1)
	r.await("void", func(*postgres.Portfolio) bool { return true })
	for _, name := range []string{"young", "void"} {
		_, words := r.reportOf(name, "")
		assert.Regexp(t, `Solvency is not known: \w+`, words)
		assert.Contains(t, words, "Solvency ratio not known 1 ")
		assert.Contains(t, words, "the rules on the forecast have no figure to watch")
		assert.NotContains(t, words, "covers")
	}
	html, _ := r.reportOf("young", "")
	assert.Contains(t, html, "&lt;b&gt;Fire&lt;/b&gt; &amp; {{.Name}}")
	assert.Equal(t, "period", decoded[problem](t, r.do(http.MethodGet, "/api/v1/portfolios/young/report?period=0", nil), http.StatusBadRequest).Field)
	decoded[problem](t, r.do(http.MethodGet, "/api/v1/portfolios/unknown/report", nil), http.StatusNotFound)
}

func TestTheReportOfAGroupShowsItsLinesTheirCoverAndItsScenarios(t *testing.T) {
	r := newRig(t, `
defaults: {law: exponential, horizons: [1y], currency: DKK}
portfolios:
  fire: {reinsurance: [{layer: 5000xs1000, reinstatements: 1, price: 365.25}]}
groups:
  company:
    members: [fire, motor]
    floor: 20000
    scenarios: {storm: {loss: 1000000}}
rules: [{name: thin, measure: surplus, below: 60000, portfolios: [motor]}]`)
	r.post("?portfolio=fire", steadyStart+dailyClaims(2, 365)+`{"id":"big","type":"claim","amount":4000,"time":"2021-12-27"}`)
	r.post("?portfolio=motor", steadyStart+dailyClaims(2, 365))
	r.assessed("company", 733)

	_, words := r.reportOf("company", "?period=10d")
	assert.Contains(t, words, "Premium earned, net DKK 2,190 Claims, net −DKK 3,000 Capital paid in, less paid out DKK 0")
	parts := regexp.MustCompile(`fire DKK \S+ DKK \S+ (\d+)% motor DKK \S+ DKK \S+ (\d+)% Floor DKK 20,000 within the shares`).FindStringSubmatch(words)
	require.Len(t, parts, 3, words)
	fire, _ := strconv.Atoi(parts[1])
	assert.Equal(t, strconv.Itoa(100-fire), parts[2], "the lines' parts add up")
	assert.Regexp(t, `fire has \d+ warnings? of its own`, words)
	assert.Contains(t, words, "Layer of DKK 5,000 over DKK 1,000 DKK 3,000 DKK 7,000 1 Jan 2022")
	assert.Contains(t, words, "fire DKK 3,000 DKK 10 DKK 3,000 DKK 364 ")
	assert.Contains(t, words, "storm a loss of DKK 1 million")
	assert.Contains(t, words, "the solvency ratio is already under 1")
	assert.Contains(t, words, "still firing motor: ")

	_, words = r.reportOf("fire", "?period=10d")
	assert.Contains(t, words, "Premium earned, net DKK 1,090 Claims, net −DKK 2,000")
	assert.Contains(t, words, "This is a part of company")
}
