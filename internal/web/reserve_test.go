package web

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

// A loss of 100 happens each day from 1 January 2023, and is reported 40 days later.
func TestTheReserveComesWithItsTriangleAndRunOff(t *testing.T) {
	r := newRig(t, quickSettings)
	report, count := time.Date(2023, 2, 10, 0, 0, 0, 0, time.UTC), 0
	reportUntil := func(last string) *estimators.Reserve {
		var lines []string
		for ; report.Format(time.DateOnly) <= last; report, count = report.AddDate(0, 0, 1), count+1 {
			lines = append(lines, fmt.Sprintf(`{"id":"%d","type":"claim","amount":100,"time":%q,"occurred":%q}`,
				count, report.Format(time.DateOnly), report.AddDate(0, 0, -40).Format(time.DateOnly)))
		}
		require.Equal(t, http.StatusOK, r.post("?portfolio=late", strings.Join(lines, "\n")).Code)
		r.assessed("late", count)
		return get[struct{ Assessment estimators.Assessment }](r, "portfolios/late").Assessment.Reserve
	}
	held := reportUntil("2023-12-31")
	reportUntil("2024-02-15") // Too early to stand for the end of that month, or of its quarter.
	current := reportUntil("2024-04-10")

	got := get[reserves](r, "portfolios/late/reserve?grain=3mo")
	assert.Equal(t, current, got.Reserve)
	assert.Equal(t, []float64{5000, 9000, 9000, 9000, 9000, 9000}, got.Triangle.Rows[0])
	assert.Equal(t, []runOff{{"2023-12-31", time.Date(2023, 12, 31, 0, 0, 0, 0, time.UTC), *held.Total, 4000}}, got.RunOff)

	_, operations := documented(t)
	answersAsDocumented(t, operations["GET /api/v1/portfolios/{name}/reserve"], r.do(http.MethodGet, "/api/v1/portfolios/late/reserve?grain=1y", nil), "a reserve")

	r.post("?portfolio=plain", claimText("a", `"amount":1`))
	r.assessed("plain", 1)
	none := get[reserves](r, "portfolios/plain/reserve")
	assert.Nil(t, none.Reserve)
	assert.Nil(t, none.Triangle)
	assert.Equal(t, estimators.NoLossDates, none.Notes["reserve"])
}
