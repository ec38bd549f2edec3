package e2e

import (
	"encoding/json"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// assertDashboardFindsData runs each query of the Grafana dashboard. Prometheus has the sound portfolio
// "fire", and "sunk", which is below zero and too young for a forecast.
func assertDashboardFindsData(t *testing.T, prometheus *process) {
	t.Helper()
	text, err := os.ReadFile("../deploy/grafana-dashboard.json")
	require.NoError(t, err)
	var dashboard struct {
		Templating struct {
			List []struct{ Name, Query, AllValue string }
		}
		Panels []struct {
			Title   string
			Targets []struct{ Expr, LegendFormat string }
		}
	}
	require.NoError(t, json.Unmarshal(text, &dashboard))
	require.Len(t, dashboard.Templating.List, 2)
	portfolio := dashboard.Templating.List[1]
	listing := regexp.MustCompile(`^label_values\((\w+), (\w+)\)$`).FindStringSubmatch(portfolio.Query)
	require.NotNil(t, listing, portfolio.Query)
	until(prometheus, "/api/v1/label/"+listing[2]+"/values?match[]="+listing[1], func(a *struct{ Data []string }) bool {
		return slices.Equal(a.Data, []string{"fire", "sunk"})
	})

	type answer struct {
		Data struct {
			Result []struct {
				Metric map[string]string
				Value  [2]any
			}
		}
	}
	variables := strings.NewReplacer("$"+portfolio.Name, portfolio.AllValue, "$__rate_interval", "1m")
	queries := map[string]string{}
	for _, panel := range dashboard.Panels {
		require.Len(t, panel.Targets, 1, panel.Title)
		target := panel.Targets[0]
		queries[panel.Title] = variables.Replace(target.Expr)
		got := until(prometheus, "/api/v1/query?query="+url.QueryEscape(queries[panel.Title]), func(a *answer) bool {
			return len(a.Data.Result) > 0 && a.Data.Result[0].Value[1] != "NaN"
		})
		for _, label := range regexp.MustCompile(`{{(\w+)}}`).FindAllStringSubmatch(target.LegendFormat, -1) {
			assert.Contains(t, got.Data.Result[0].Metric, label[1], panel.Title)
		}
	}
	assert.Len(t, queries, strings.Count(string(text), `"expr"`), "some query was not run")
	for _, title := range []string{"Portfolios below zero", "Portfolios without a solvency ratio"} {
		assert.InDelta(t, 1, sample(prometheus, queries[title]), 0, title)
	}
}
