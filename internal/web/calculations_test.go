package web

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/scenario"
	"github.com/ruinwatch/ruinwatch/internal/metrics"
)

func (r *rig) ask(path, body string) *httptest.ResponseRecorder {
	return r.do(http.MethodPost, "/api/v1/"+path, strings.NewReader(body), "Content-Type", "application/json")
}

func TestCalculationsStartFromTheStoredAssessments(t *testing.T) {
	r := newRig(t, quickSettings)
	r.grow("fire", 300, 3)
	live := get[struct{ Assessment estimators.Assessment }](r, "portfolios/fire").Assessment

	c := decoded[scenario.Comparison](t, r.ask("portfolios/fire/what-if", `{"add_capital": -20000}`), http.StatusOK)
	assert.Equal(t, live.Ultimate.Ruin, c.Before.Ultimate.Ruin)
	same := decoded[estimators.Assessment](t, r.ask("calc", fmt.Sprintf(`{"claims": %q, "rate": %v, "premium": %v, "surplus": %v, "horizon": ["12mo"]}`,
		*live.Model.Claims, *live.Model.Rate, *live.Model.Premium, *live.Model.Surplus-20000)), http.StatusOK)
	assert.Equal(t, same.Horizons[0].Ruin, c.After.Horizons[0].Ruin)

	curves := get[scenario.Curves](r, "portfolios/fire/curves")
	assert.Equal(t, live.Model.Surplus, curves.Fan.Quantiles[0].Surplus[0])
	shares := curves.Tail.Observed.Share
	assert.InDelta(t, 1/float64(live.Fit.Claims), shares[len(shares)-1], 1e-12)

	last := get[explained](r, "portfolios/fire/change")
	assert.Equal(t, live.Ultimate.Ruin, last.Ultimate.After)
	earlier := get[explained](r, fmt.Sprint("portfolios/fire/change?to=", last.From.ID))
	whole := get[explained](r, "portfolios/fire/change?since=1950-01-01")
	assert.Less(t, earlier.From.ID, last.From.ID)
	assert.Equal(t, earlier.From, whole.From)
	assert.InDelta(t, *earlier.Ultimate.Change+*last.Ultimate.Change, *whole.Ultimate.Change, 1e-12)
	assert.Equal(t, last, get[explained](r, "portfolios/fire/change?since="+last.From.AsOf.Format("2006-01-02T15:04:05.999999Z")))
	assert.Equal(t, whole, get[explained](r, fmt.Sprintf("portfolios/fire/change?from=%d&to=%d", whole.From.ID, whole.To.ID)))

	r.grow("new", 3, 1)
	assert.Contains(t, decoded[problem](t, r.ask("portfolios/new/what-if", `{}`), http.StatusConflict).Message, "too few claims")
	assert.Contains(t, get[scenario.Curves](r, "portfolios/new/curves").Notes["fan"], "too few claims")
	assert.Contains(t, get[explained](r, "portfolios/new/change").Notes["ultimate.parts"], "too few claims")
	ofAnother := r.do(http.MethodGet, fmt.Sprint("/api/v1/portfolios/new/change?from=", last.To.ID), nil)
	assert.Equal(t, "from", decoded[problem](t, ofAnother, http.StatusNotFound).Field)
	decoded[problem](t, r.ask("portfolios/absent/what-if", `{}`), http.StatusNotFound)
}

func TestAMistakenCalculationNamesItsField(t *testing.T) {
	mux := http.NewServeMux()
	r := &rig{Server: &Server{Log: slog.New(slog.DiscardHandler)}, t: t, handler: mux}
	r.Mount(mux)
	file := filepath.Join(t.TempDir(), "claims.csv")
	require.NoError(t, os.WriteFile(file, []byte("amount\n1\n2\n"), 0o600))

	const book = `{"claims": "exponential:mean=1", "rate": 1, "premium": 2, "surplus": 3, `
	for rest, field := range map[string]string{
		`"claims": "empirical:file=` + file + `"`: "claims", `"claims": null`: "claims", `"claims": 5`: "claims",
		`"rate": 0`: "rate", `"rate": "many"`: "rate", `"waits": "exponential:mean=1"`: "rate", `"rate": 1e999`: "rate",
		`"premium": -1`: "premium", `"premium": null, "loading": -2`: "loading", `"surplus": 1e99`: "surplus",
		`"interest": 3`: "interest", `"share": 60`: "share", `"limit": 0`: "limit", `"target": 1`: "target", `"rat": 1`: "rat",
		`"horizon": ["soon"]`: "horizon", `"horizon": [0]`: "horizon", `"horizon": 1`: "horizon",
		`"horizon": [` + strings.Repeat("1,", maxCalcItems) + `1]`: "horizon",
		`"by_claim": 1.5`: "by_claim", `"band": "5"`: "band", `"deficit": [-1]`: "deficit", `"surplus_before": -1`: "surplus_before",
		`"longer_than": "90d", "interest": 0.1`: "longer_than",
	} {
		refusal := decoded[problem](t, r.ask("calc", book+rest+"}"), http.StatusBadRequest)
		assert.Equal(t, field, refusal.Field, rest)
		assert.Contains(t, refusal.Message, field, rest)
		assert.NotContains(t, refusal.Message, "--", "no flag is named over HTTP")
	}
	decoded[problem](t, r.ask("calc", book+`"share": 1} {}`), http.StatusBadRequest)
	decoded[problem](t, r.ask("calc", strings.Repeat(" ", maxObjectBytes)+"{}"), http.StatusRequestEntityTooLarge)
	decoded[problem](t, r.do(http.MethodPost, "/api/v1/calc", strings.NewReader("{}")), http.StatusUnsupportedMediaType)
}

func TestALaneBoundsItsWorkAndOutlivesAPanic(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newLane(slog.New(slog.DiscardHandler))
		status := func(_ any, err error) int {
			var refusal *problem
			require.ErrorAs(t, err, &refusal)
			return refusal.Status
		}
		assert.Equal(t, http.StatusInternalServerError, status(l.run(t.Context(), "", func() (any, error) { panic("a fault") })))

		release, statuses := make(chan struct{}), make(chan int)
		ctx, leave := context.WithCancel(t.Context())
		for range cap(l.admitted) + 1 {
			go func() { statuses <- status(l.run(ctx, "", func() (any, error) { <-release; return 0, nil })) }()
		}
		assert.Equal(t, http.StatusTooManyRequests, <-statuses)
		leave()
		for range cap(l.admitted) {
			assert.Equal(t, http.StatusServiceUnavailable, <-statuses)
		}
		assert.Len(t, l.admitted, cap(l.running), "only the calculations that had started keep their places")
		close(release)

		for _, value := range []int{1, 2} {
			result, err := l.run(t.Context(), "key", func() (any, error) { return value, nil })
			require.NoError(t, err)
			assert.Equal(t, 1, result)
		}
	})
}

func TestTheBoardsQuestionsAreAnsweredLive(t *testing.T) {
	r := newRig(t, quickSettings+"\nportfolios: {fire: {scenarios: {Big one: {loss: 20000}}}}\n")
	r.grow("fire", 300, 1)
	live := get[struct{ Assessment estimators.Assessment }](r, "portfolios/fire").Assessment
	c := decoded[scenario.Comparison](t, r.ask("portfolios/fire/what-if", `{"loss": 20000}`), http.StatusOK)
	assert.Equal(t, c.After.Forecast.SolvencyRatio, live.Scenarios["Big one"].SolvencyRatio)

	gatherer, scraped := &metrics.Portfolios{Store: r.Store, Beside: prometheus.NewRegistry()}, httptest.NewRecorder()
	promhttp.HandlerFor(gatherer, promhttp.HandlerOpts{}).ServeHTTP(scraped, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	assert.Contains(t, scraped.Body.String(), fmt.Sprintf(`ruinwatch_scenario_ruin_probability{portfolio="fire",scenario="Big one"} %v`, *live.Scenarios["Big one"].Ruin))

	assert.Equal(t, *scenario.ReverseStress(&live), get[scenario.Stress](r, "portfolios/fire/stress"))
	assert.InDelta(t, 500, get[scenario.RetentionCurve](r, "portfolios/fire/retention?cover=500").Cover, 0)
	for _, cover := range []string{"0", "x", "NaN", "Inf"} {
		assert.Equal(t, "cover", decoded[problem](t, r.do(http.MethodGet, "/api/v1/portfolios/fire/retention?cover="+cover, nil), http.StatusBadRequest).Field)
	}
	decoded[problem](t, r.do(http.MethodGet, "/api/v1/portfolios/absent/stress", nil), http.StatusNotFound)
}
