package web

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/postgres"
	"github.com/ruinwatch/ruinwatch/internal/surplus"
	"github.com/ruinwatch/ruinwatch/internal/testrig/events"
)

// directClaims sums every claim of a log, and keeps the largest that start at or after an instant.
func directClaims(log []event.Event, since event.Instant, most int) (lines []string) {
	byRef := map[string]event.Event{}
	for _, step := range surplus.Steps(log) {
		if step.Type != event.Claim {
			continue
		}
		key := cmp.Or(step.Ref, step.ID)
		first, seen := byRef[key]
		total := first.Amount.Add(step.Amount)
		if !seen || step.Time == first.Time && step.ID < first.ID {
			first = step.Event
		}
		first.Amount = total
		byRef[key] = first
	}
	var claims []event.Event
	for _, c := range byRef {
		if c.Time >= since && c.Amount.IsPositive() {
			claims = append(claims, c)
		}
	}
	slices.SortFunc(claims, func(a, b event.Event) int {
		return cmp.Or(b.Amount.Cmp(a.Amount), cmp.Compare(b.Time, a.Time), cmp.Compare(a.ID, b.ID))
	})
	for _, c := range claims[:min(most, len(claims))] {
		lines = append(lines, fmt.Sprint(c.ID, c.Ref, c.Time, c.Amount))
	}
	return lines
}

func TestLargestClaimsAreThoseOfTheWholeLog(t *testing.T) {
	r := newRig(t, quickSettings)
	log := events.Random(rand.New(rand.NewPCG(1, 2)), "p", 7000)
	r.append(log)
	r.assessed("p", len(log))
	for query, shortened := range map[string]bool{"": false, "&from=2017-12-20": false, "&from=2015-01-01": true} {
		got := get[postgres.RecentClaims](r, "portfolios/p/claims?limit=100"+query)
		assert.Equal(t, shortened, got.Shortened, query)
		var lines []string
		for _, c := range got.Claims {
			lines = append(lines, fmt.Sprint(c.ID, *cmp.Or(c.Ref, new("")), c.Time, c.Amount))
		}
		require.NotEmpty(t, lines)
		assert.Equal(t, directClaims(log, got.Since, 100), lines, query)
	}
	clock := get[struct{ Clock event.Instant }](r, "portfolios/p").Clock
	assert.Equal(t, clock.AddYears(-1), get[postgres.RecentClaims](r, "portfolios/p/claims").Since)

	crowd := make([]event.Event, 5001)
	for i := range crowd {
		crowd[i] = event.Event{Portfolio: "crowd", ID: strconv.Itoa(i), Type: event.Claim, Time: events.Start, Amount: decimal.NewFromInt(1)}
	}
	r.append(crowd)
	r.assessed("crowd", len(crowd))
	assert.Equal(t, postgres.RecentClaims{Shortened: true, Claims: []postgres.Claim{}}, get[postgres.RecentClaims](r, "portfolios/crowd/claims"))
}

func TestPagesOfThePathJoinToTheLedgersOwn(t *testing.T) {
	r := newRig(t, quickSettings)
	log := events.Random(rand.New(rand.NewPCG(3, 4)), "p", 700)
	r.append(log)
	r.assessed("p", len(log))
	var ledger surplus.Ledger
	var want []surplus.Point
	for _, step := range surplus.Steps(log) {
		if stretch, moved := ledger.Apply(&step); moved {
			want = append(want, stretch.Ends()[0], stretch.Ends()[1])
		}
	}
	want = slices.Compact(append(want, surplus.Point{Time: ledger.Clock, Surplus: ledger.Open().End}))

	follow := func(query string, limit int) (points []surplus.Point) {
		for cursor := new(""); cursor != nil; {
			page := get[struct {
				Points []surplus.Point
				Next   *string
			}](r, fmt.Sprintf("portfolios/p/path/exact?limit=%d&cursor=%s%s", limit, *cursor, query))
			require.LessOrEqual(t, len(page.Points), limit)
			points, cursor = append(points, page.Points...), page.Next
			require.LessOrEqual(t, len(points), len(want))
		}
		return points
	}
	assert.Equal(t, want, follow("", 1000))
	assert.Equal(t, want, follow("", 37))
	end := want[40].Time
	assert.Equal(t, slices.DeleteFunc(slices.Clone(want), func(p surplus.Point) bool { return p.Time > end }), follow("&to="+end.String(), 2))

	for _, route := range []string{"path", "path/exact"} {
		rows, header := r.table("portfolios/p/" + route + "?format=csv")
		assert.Equal(t, "attachment; filename=p-surplus.csv", header.Get("Content-Disposition"))
		require.Len(t, rows, len(want))
		for i, row := range rows {
			require.Equal(t, want[i].Time.String()+" "+strconv.FormatFloat(want[i].Surplus, 'f', -1, 64), row["time"]+" "+row["surplus"])
		}
	}

	alerts := get[struct{ Alerts []alert.Alert }](r, "alerts?portfolio=p&state=resolved").Alerts
	require.Greater(t, len(alerts), 1)
	first, header := r.table("alerts?portfolio=p&state=resolved&format=csv&limit=1")
	assert.Equal(t, "'-insolvent", first[0]["rule"])
	assert.Equal(t, strconv.FormatFloat(float64(alerts[0].Value), 'f', -1, 64), first[0]["value"])
	next, _, _ := strings.Cut(strings.TrimPrefix(header.Get("Link"), "<"), ">")
	second, _ := r.table("alerts" + next)
	assert.Equal(t, alerts[1].Since.String(), second[0]["since"])
}

func TestAssessmentsArePagedAndCharted(t *testing.T) {
	r := newRig(t, quickSettings)
	r.grow("p", 300, 5)
	r.grow("other", 10, 1)
	r.await("p", hasInterval)
	type past struct {
		ID int64
		estimators.Assessment
	}
	type page struct {
		Assessments []past
		Next        *string
	}
	var all []past
	var counts []int64
	for cursor := new(""); cursor != nil && len(all) < 10; {
		got := get[page](r, "portfolios/p/assessments?limit=2&cursor="+*cursor)
		all, cursor = append(all, got.Assessments...), got.Next
	}
	for i := range all {
		counts = append(counts, all[i].Events)
	}
	require.Equal(t, []int64{302, 242, 182, 122, 62}, counts)
	latest := all[0]
	assert.Equal(t, latest, get[past](r, fmt.Sprint("portfolios/p/assessments/", latest.ID)))
	decoded[problem](t, r.do(http.MethodGet, fmt.Sprint("/api/v1/portfolios/other/assessments/", latest.ID), nil), http.StatusNotFound)

	briefs := get[page](r, fmt.Sprintf("portfolios/p/assessments?brief=true&from=%s&to=%s", event.At(*all[2].AsOf), event.At(*all[1].AsOf))).Assessments
	require.Len(t, briefs, 2)
	assert.Equal(t, all[1].Ultimate.Ruin, briefs[0].Ultimate.Ruin)
	assert.Nil(t, briefs[0].Fit)

	series := get[struct{ Series []seriesEntry }](r, "portfolios/p/series").Series
	require.Len(t, series, 5)
	year := latest.Horizons[0]
	assert.Equal(t, seriesHorizon{1, year.Ruin, doubt{&[2]*float64{&year.Interval[0], &year.Interval[1]}, year.RuinAveraged, new(latest.Errors["horizons.0.ruin"])}},
		series[4].Horizons[0])
	assert.Equal(t, &latest.Ultimate.Interval[1], series[4].Interval[1])
	rows, _ := r.table("portfolios/p/series?format=csv")
	for heading, want := range map[string]float64{
		"ruin_1y": *year.Ruin, "ruin_1y_high": year.Interval[1], "ruin_ultimate_low": latest.Ultimate.Interval[0],
		"solvency_ratio": *latest.Forecast.SolvencyRatio, "one_year_capital": *latest.Forecast.OneYearCapital,
		"forecast_ruin_1y": *latest.Forecast.Horizons[0].Ruin, "forecast_capital_needed_1y": *latest.Forecast.Horizons[0].CapitalNeeded,
	} {
		got, err := strconv.ParseFloat(rows[4][heading], 64)
		require.NoError(t, err, heading)
		assert.InDelta(t, want, got, 0, heading)
	}
}
